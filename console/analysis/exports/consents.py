"""Who signed which version of each consent, and when."""

from collections.abc import Iterator

import sqlalchemy as sa

from console.analysis.exports.cells import Row, local_time
from scheduler.protocol.trial_rules import ATTESTED
from storage.tables import Consent, Participant, SignedDocument
from storage.transaction import Transaction

COLUMNS = "participant site step signer name version given_on recorded_by document state replaced_at"


def consent_rows(tx: Transaction, with_text: bool = False, only: Participant | None = None) -> Iterator[Row]:
    """The signer is given by their role, and by name only `with_text`."""
    yield COLUMNS.split()
    participants, consents = Participant.table.c, Consent.table.c
    has_document = sa.exists().where(SignedDocument.table.c.consent_id == consents.id).label("has_document")
    query = sa.select(*participants["study_id", "site", "timezone"], Consent.table, has_document)
    query = query.join_from(Participant.table, Consent.table).order_by(participants.study_id, consents.id)
    for row in tx.connection.execute(query.where(participants.id == only.id) if only else query):
        signer = None if row.kind == ATTESTED else row.signer
        who = (row.study_id, row.site, row.kind, signer, row.given_by if with_text else None)
        what = (row.version, str(row.given_on), row.recorded_by, int(row.has_document))
        yield (*who, *what, "replaced" if row.withdrawn_at else "current", local_time(row.withdrawn_at, row.timezone))
