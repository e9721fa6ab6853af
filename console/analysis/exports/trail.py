"""The audit trail as a table."""

import json
from collections.abc import Iterator

import sqlalchemy as sa

from console.analysis.exports.cells import Row, local_time
from storage.tables import AuditEntry
from storage.transaction import Transaction


def trail(tx: Transaction, timezone: str, with_text: bool) -> Iterator[Row]:
    yield ("entry", "at", "actor", "action", "participant", "reason", "details", "seal", "through")
    query = sa.select(AuditEntry.table).order_by(AuditEntry.table.c.id)
    for entry in tx.connection.execute(query.execution_options(yield_per=1000)):
        details = dict(entry.detail or {}) if with_text else {}
        text = (details.pop("reason", ""), json.dumps(details, ensure_ascii=False) if details else "")
        yield (
            entry.id,
            local_time(entry.at, timezone),
            entry.actor,
            entry.action,
            entry.study_id,
            *text,
            entry.seal.hex()[:16],
            (entry.detail or {}).get("through", ""),
        )
