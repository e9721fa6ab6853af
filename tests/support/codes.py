"""Stands in for an account's authenticator app."""

import pyotp

from console.accounts import users

_SECRET = "A" * 32


def fresh_code(world, name):
    """As if half a minute had passed since the last one was used."""
    world.do(lambda tx: tx.change(users.find_user(tx, name), totp_secret=_SECRET, totp_step=0))
    return pyotp.TOTP(_SECRET).at(world.clock.now())
