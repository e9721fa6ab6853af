"""The team's accounts, their sessions and their API tokens."""

from console.accounts import passes, users
from console.accounts.access import SCOPES, Right, Unknown
from console.web.calls import Call, Go, Result, Show, get, post
from instruments.mistakes import InputError
from storage import audit
from storage.tables import Pass, PassKind, User, UserRole
from trial.registration import FieldError


def everyone(call: Call) -> Result:
    rows = [(user, users.state_of(user), passes.held_by(call.tx, user, PassKind.SESSION)) for user in call.tx.all(User)]
    return Show("accounts.html", {"rows": rows, "roles": list(UserRole), "sites": call.access.sites})


def add(call: Call) -> Result:
    return _link(
        call, call.text("name"), users.add_user(call.tx, call.actor, call.text("name"), _role(call), call.text("site"))
    )


def one(call: Call) -> Result:
    user = _user(call)
    held = {
        name: passes.held_by(call.tx, user, kind)
        for name, kind in (("sessions", PassKind.SESSION), ("tokens", PassKind.API))
    }
    values = {
        "user": user,
        "state": users.state_of(user),
        "session": call.session,
        "roles": list(UserRole),
        "scopes": list(SCOPES),
    }
    return Show("account.html", values | held)


def change(call: Call) -> Result:
    user, wish = _user(call), call.text("do")
    if user.name == call.access.viewer.name:
        raise InputError("Ask another admin to change your own account, or use `checkback user`.")
    if wish == "reset":
        return _link(call, user.name, users.reset(call.tx, call.actor, user))
    if wish == "disable":
        users.disable(call.tx, call.actor, user)
    else:
        users.change_role(call.tx, call.actor, user, _role(call), call.text("site"))
    return Go("/accounts", "Saved. It holds from now on.")


def add_token(call: Call) -> Result:
    secret = users.add_token(call.tx, call.actor, _user(call), call.text("label"), call.form.getall("scopes", ()))
    return Show(
        "secret.html",
        {"heading": "The API token", "secret": secret, "advice": "It lasts a year. Send it as a bearer token."},
    )


def revoke(call: Call) -> Result:
    user = _user(call)
    if held := call.tx.first(Pass, id=int(call.path["held"]), user_id=user.id):
        call.tx.delete(held)
        audit.record(call.tx, call.actor, f"{held.kind} revoked", user=user.name, label=held.label)
    return Go(f"/accounts/{user.id}" if "user" in call.path else "/me", "It has ended.")


def sign_out(call: Call) -> Result:
    for held in call.tx.all(Pass, id=call.session):
        call.tx.delete(held)
    return Go("/")


def _user(call: Call) -> User:
    """Their own, unless the path names another."""
    if "user" in call.path:
        call.access.viewer.require(Right.ADMIN)
    found = (
        call.tx.first(User, id=int(call.path["user"]))
        if "user" in call.path
        else call.tx.first(User, name=call.access.viewer.name)
    )
    if found is None:
        raise Unknown
    return found


def _role(call: Call) -> UserRole:
    if call.text("role") not in tuple(UserRole):
        raise FieldError({"role": "Choose a role."})
    return UserRole(call.text("role"))


def _link(call: Call, name: str, secret: str) -> Show:
    advice = (
        "Give it to them only. It works once, within three days: they choose a password, and add an authenticator app."
    )
    link = f"{call.site.setup.public_url or call.origin}/set-up/{secret}"
    return Show("secret.html", {"heading": f"The set-up link for {name}", "secret": link, "advice": advice})


_ACCOUNT, _HELD = "/accounts/{user:[0-9]{1,9}}", "passes/{held:[0-9]{1,9}}"
ROUTES = [
    get("/me", Right.OWN_ACCOUNT, one),
    post(f"/me/{_HELD}", Right.OWN_ACCOUNT, revoke, again=one),
    post("/sign-out", Right.OWN_ACCOUNT, sign_out, again=one),
    get("/accounts", Right.ADMIN, everyone),
    post("/accounts", Right.ADMIN, add, again=everyone),
    get(_ACCOUNT, Right.ADMIN, one),
    post(_ACCOUNT, Right.ADMIN, change, again=one),
    post(f"{_ACCOUNT}/tokens", Right.ADMIN, add_token, again=one),
    post(f"{_ACCOUNT}/{_HELD}", Right.ADMIN, revoke, again=one),
]
