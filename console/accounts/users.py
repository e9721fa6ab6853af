"""Adds, changes and ends accounts. Nobody but its owner ever knows an account's password."""

import re
from collections.abc import Sequence

import pyotp

from console.accounts import passes, signing_in
from console.accounts.access import RIGHTS, SCOPES
from instruments.mistakes import InputError, suggest
from storage import audit
from storage.audit import SYSTEM, Actor
from storage.tables import PassKind, User, UserRole
from storage.transaction import Transaction
from trial.registration import FieldError

_NAME = re.compile(r"[^\W_][\w.@-]{1,59}")


def add_user(tx: Transaction, actor: Actor, name: str, role: UserRole, site: str = "") -> str:
    """Returns the secret of the link with which they set the account up."""
    name = name.strip().casefold()
    if not _NAME.fullmatch(name) or name == SYSTEM.name:
        raise FieldError({"name": "Use 2 to 60 letters, digits, dots and dashes, such as a.berg."})
    user = User(name, role, tx.now, _site_for(role, site), totp_secret=pyotp.random_base32())
    if not tx.add_if_new(user):
        raise FieldError({"name": f"'{name}' is taken. Choose another name, or reset that account."})
    audit.record(tx, actor, "account added", user=name, role=role, site=user.site)
    return passes.issue(tx, user, PassKind.SETUP)


def find_user(tx: Transaction, name: str) -> User:
    if user := tx.first(User, lock=True, name=name.casefold()):
        return user
    raise InputError(f"There is no account '{name}'. {suggest(name, [each.name for each in tx.all(User)])}")


def change_role(tx: Transaction, actor: Actor, user: User, role: UserRole, site: str = "") -> None:
    if before := tx.change(user, role=role, site=_site_for(role, site)):
        audit.record(tx, actor, "account changed", user=user.name, role=role, site=user.site, before=before)


def reset(tx: Transaction, actor: Actor, user: User) -> str:
    """For a forgotten password or a lost phone. It also brings a disabled account back."""
    passes.revoke_all(tx, user)
    signing_in.forgive(tx, user.name)
    tx.change(user, password="", totp_secret=pyotp.random_base32(), totp_step=0, disabled_at=None)
    audit.record(tx, actor, "account reset", user=user.name)
    return passes.issue(tx, user, PassKind.SETUP)


def disable(tx: Transaction, actor: Actor, user: User) -> None:
    """The row stays, so that the name in the audit trail is never somebody else's."""
    passes.revoke_all(tx, user)
    tx.change(user, disabled_at=tx.now)
    audit.record(tx, actor, "account disabled", user=user.name)


def add_token(tx: Transaction, actor: Actor, user: User, label: str, scopes: Sequence[str]) -> str:
    allowed = [scope for scope, right in SCOPES.items() if right in RIGHTS[user.role]]
    allowed = [scope for scope in allowed if user.role is not UserRole.MONITOR or scope in ("alerts:read", "scores")]
    if not label.strip():
        raise FieldError({"label": "Say which system will use it."})
    if user.disabled_at:
        raise InputError(f"{user.name} is disabled. Reset the account first.")
    if not scopes or not set(scopes) <= set(allowed):
        raise FieldError({"scopes": f"A token of {user.name} ({user.role}) can have these: {', '.join(allowed)}."})
    audit.record(tx, actor, "token added", user=user.name, label=label, scopes=list(scopes))
    return passes.issue(tx, user, PassKind.API, label.strip(), scopes)


def state_of(user: User) -> str:
    return "disabled" if user.disabled_at else "active" if user.password else "not set up"


def _site_for(role: UserRole, site: str) -> str:
    if site.strip() and role not in (UserRole.COORDINATOR, UserRole.MONITOR):
        raise FieldError({"site": "Only a coordinator or a monitor can be held to one site. Leave it empty."})
    return site.strip()
