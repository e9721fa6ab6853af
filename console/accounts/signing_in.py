"""A password and a one-time code, a few tries at a time."""

import hmac
import re
from datetime import timedelta

import pyotp

from console.accounts import passes
from instruments.mistakes import InputError
from storage import audit
from storage.audit import Actor
from storage.tables import FailedAttempt, PassKind, User
from storage.transaction import Transaction
from trial.registration import FieldError

SHORTEST_PASSWORD = 12
MOST_ATTEMPTS, ATTEMPTS_WITHIN = 5, timedelta(minutes=15)
_STEP_SECONDS = 30


def begin_attempt(tx: Transaction, name: str) -> str | None:
    """The hash to check against, or `None` while the name is locked. An unknown name is treated like any other.

    An attempt counts as failed until it has succeeded, so that many sent at once cannot outrun the count.
    """
    attempts, user = FailedAttempt.table, tx.first(User, lock=True, name=name)
    tx.connection.execute(attempts.delete().where(attempts.c.at <= tx.now - ATTEMPTS_WITHIN))
    so_far = len(tx.all(FailedAttempt, subject=_subject(tx, name)))
    if so_far >= MOST_ATTEMPTS:
        return None
    tx.add(FailedAttempt(_subject(tx, name), tx.now))
    return user.password if user and user.disabled_at is None else ""


def sign_in(tx: Transaction, name: str, proven_hash: str, code: str, browser: str) -> str | None:
    """`proven_hash` is the one that their password matched. Returns the session's secret."""
    user = tx.first(User, lock=True, name=name)
    if user is None or user.disabled_at:
        return None
    if not (proven_hash and proven_hash == user.password and _uses_code(tx, user, code)):
        audit.record(tx, Actor(user.name), "sign-in failed")
        return None
    forgive(tx, name)
    audit.record(tx, Actor(user.name), "signed in")
    return passes.issue(tx, user, PassKind.SESSION, browser)


def confirm(tx: Transaction, name: str, code: str) -> str:
    """Checks that the account's owner is at the keyboard, for an act that is signed. Returns why not, if not."""
    if not code.strip():
        return "Type the code that your app shows now."
    if begin_attempt(tx, name) is None:
        return "Too many wrong codes. Try again in a quarter of an hour."
    if not _uses_code(tx, tx.all(User, name=name)[0], code):
        audit.record(tx, Actor(name), "code refused")
        return "That is not the code, or it has been used. Wait for the next one in your app."
    forgive(tx, name)
    return ""


def set_up(tx: Transaction, secret: str, password_hash: str, code: str, browser: str) -> str:
    if (found := passes.find(tx, PassKind.SETUP, secret)) is None:
        raise InputError("This link has been used, or has expired. Ask an admin for a new one.")
    link, user = found
    if not _uses_code(tx, user, code):
        raise FieldError({"code": "That is not the code. Type the one that the app shows now."})
    tx.delete(link)
    tx.change(user, password=password_hash)
    audit.record(tx, Actor(user.name), "account set up")
    return passes.issue(tx, user, PassKind.SESSION, browser)


def require_good_password(password: str, again: str, name: str) -> None:
    if len(password) < SHORTEST_PASSWORD or len(set(password)) < 5 or password.casefold() == name:
        raise FieldError({"password": f"Use at least {SHORTEST_PASSWORD} varied characters. A few words do well."})
    if again != password:
        raise FieldError({"again": "This is not the same as the password above. Type both again."})


def forgive(tx: Transaction, name: str) -> None:
    tx.connection.execute(FailedAttempt.table.delete().where(FailedAttempt.table.c.subject == _subject(tx, name)))


def _uses_code(tx: Transaction, user: User, code: str) -> bool:
    """The phone's clock may be one step out. No code works twice."""
    generator, now = pyotp.HOTP(user.totp_secret), int(tx.now.timestamp()) // _STEP_SECONDS
    for step in (now - 1, now, now + 1):
        if step > user.totp_step and hmac.compare_digest(generator.at(step), re.sub("[^0-9]", "", code)):
            tx.change(user, totp_step=step)
            return True
    return False


def _subject(tx: Transaction, name: str) -> bytes:
    return tx.seal("sign-in", name)
