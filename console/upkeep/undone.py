"""Names what a restore takes back that must not go unnoticed: draws, withdrawals, erasures, accounts and the lock."""

from dataclasses import dataclass

import sqlalchemy as sa


@dataclass(frozen=True)
class _Loss:
    """Its query reads only what is not encrypted and is in every schema. The first column is what we show."""

    what: str
    query: str
    remedy: str


_LOSSES = (
    _Loss(
        "draws",
        "SELECT study_id, number FROM draws ORDER BY number",
        "Randomise them again in this order, before anybody else, or they may get another arm. "
        "Have the statistician compare the arms with the database that was replaced.",
    ),
    _Loss(
        "withdrawals and other exits",
        "SELECT study_id || ' (' || kind || ')' FROM exits JOIN participants p ON p.id = participant_id ORDER BY 1",
        "Record them again before you start `serve`, or they will be messaged.",
    ),
    _Loss(
        "withdrawals of one respondent",
        "SELECT study_id || ' ' || role FROM respondents r JOIN participants p ON p.id = r.participant_id"
        " WHERE r.status = 'withdrawn' AND p.status <> 'withdrawn' ORDER BY 1",
        "Withdraw them again before you start `serve`.",
    ),
    _Loss(
        "requests to STOP",
        "SELECT DISTINCT study_id || ' ' || role || ' (' || a.channel || ')' FROM contacts c"
        " JOIN addresses a ON a.id = c.address_id JOIN respondents r ON r.id = c.respondent_id"
        " JOIN participants p ON p.id = r.participant_id WHERE a.state = 'opted_out' ORDER BY 1",
        "Only those sent by SMS are fetched again. Pause or withdraw the others.",
    ),
    _Loss(
        "erasures",
        "SELECT study_id, seal FROM audit_entries WHERE action = 'erased' AND study_id <> '' ORDER BY 1",
        "Erase them again.",
    ),
    _Loss(
        "endings of access",
        "SELECT study_id || ' (' || action || ')', seal FROM audit_entries"
        " WHERE action IN ('address unlinked', 'therapist taken off', 'codes and links renewed') ORDER BY 1",
        "Do each again before you start `serve`.",
    ),
    _Loss(
        "disabled accounts",
        "SELECT name FROM users WHERE disabled_at IS NOT NULL ORDER BY 1",
        "Run `checkback user disable` for each before you start `serve`: their passwords and tokens may work again.",
    ),
    _Loss("data locks", "SELECT checksum FROM data_locks WHERE lifted_at IS NULL", "Lock the data again."),
)
_TOKENS = "SELECT name, digest FROM passes JOIN users u ON u.id = user_id WHERE kind = 'api' ORDER BY 1"


def undone(present: sa.Connection, backup: sa.Connection) -> list[str]:
    """A line for each kind of thing that is in `present` and not in `backup`."""
    lines = [
        f"This undoes these {loss.what}: {names}. {loss.remedy}"
        for loss in _LOSSES
        if (names := _only_in(present, backup, loss.query))
    ]
    if names := _only_in(backup, present, _TOKENS):
        lines.append(f"This brings back API tokens that had ended, of: {names}. Revoke them again.")
    return lines


def _only_in(one: sa.Connection, other: sa.Connection, query: str) -> str:
    known = set(map(tuple, other.execute(sa.text(query))))
    return ", ".join(dict.fromkeys(row[0] for row in one.execute(sa.text(query)) if tuple(row) not in known))
