"""Random, expiring tokens: for Telegram, for a chart, for the web form and its visits, and for stopping mail."""

import secrets
from datetime import datetime, timedelta
from typing import Any

from storage.tables import Address, Assessment, Link, Respondent
from storage.transaction import Transaction

TELEGRAM_LINK, CHART_LINK = "telegram link", "chart link"
FORM_LINK, FORM_VISIT, STOP_LINK = "form link", "form visit", "stop link"
LIFETIMES = {
    TELEGRAM_LINK: timedelta(days=60),
    CHART_LINK: timedelta(hours=24),
    FORM_LINK: timedelta(days=14),  # after its assessment has closed, so that a late visitor is told so
    FORM_VISIT: timedelta(minutes=30),  # after the last answer
    STOP_LINK: timedelta(days=366),
}


def add_link(tx: Transaction, kind: str, respondent: Respondent, payload: dict[str, Any] | None = None) -> Link:
    token = secrets.token_urlsafe(15).replace("_", "-")  # a phone may take an underscore for emphasis
    return tx.add(
        Link(kind, respondent.id, tx.cipher.lookup(kind, token), token, tx.now + LIFETIMES[kind], payload or {})
    )


def telegram_link(tx: Transaction, respondent: Respondent) -> Link:
    """The same link each time, until it is used or expires, so that a printed one stays good."""
    return _standing_link(tx, TELEGRAM_LINK, respondent, tx.now)


def form_link(tx: Transaction, respondent: Respondent, assessment: Assessment) -> Link:
    return _standing_link(tx, FORM_LINK, respondent, assessment.closes_at, assessment=assessment.id)


def stop_link(tx: Transaction, respondent: Respondent, mailbox: Address) -> Link:
    return _standing_link(tx, STOP_LINK, respondent, tx.now, address=mailbox.id)


def find_link(tx: Transaction, kind: str, token: str, lock: bool = False) -> Link | None:
    link = tx.first(Link, lock=lock, lookup=tx.cipher.lookup(kind, token))
    return link if link and link.expires_at > tx.now else None


def revoke_links(tx: Transaction, respondent: Respondent) -> None:
    for link in tx.all(Link, respondent_id=respondent.id):
        tx.delete(link)


def end_visits(tx: Transaction, respondent_id: int) -> None:
    """With their charts, and any one-time code on its way. A form's link alone opens nothing, so it stays."""
    for link in tx.all(Link, respondent_id=respondent_id):
        if link.kind in (FORM_VISIT, CHART_LINK):
            tx.delete(link)
        elif link.kind == FORM_LINK:
            tx.change(link, payload=link.payload | {"code": "", "held": {}})


def delete_expired_links(tx: Transaction) -> None:
    tx.connection.execute(Link.table.delete().where(Link.table.c.expires_at <= tx.now))


def _standing_link(tx: Transaction, kind: str, respondent: Respondent, since: datetime, **about: int) -> Link:
    held = (each for each in tx.all(Link, respondent_id=respondent.id, kind=kind) if each.expires_at > tx.now)
    link = next((each for each in held if about.items() <= each.payload.items()), None)
    link = link or add_link(tx, kind, respondent, about)
    tx.change(link, expires_at=since + LIFETIMES[kind])
    return link
