"""Instruments as they were asked, kept in the database so that editing a file cannot change stored answers."""

from collections.abc import Iterable

from instruments.loading import InstrumentFile, from_body
from instruments.schema import Instrument
from storage.tables import Assessment, Definition
from storage.transaction import Transaction

# A digest names its content, so this can never go stale.
_by_digest: dict[str, Instrument] = {}


def keep_definitions(tx: Transaction, files: Iterable[InstrumentFile]) -> None:
    for file in files:
        if tx.first(Definition, digest=file.digest) is None:
            tx.add_if_new(Definition(file.instrument.id, file.instrument.version, file.digest, file.body))


def instruments_of(tx: Transaction, assessment: Assessment) -> tuple[Instrument, ...]:
    for digest in assessment.definitions:
        if digest not in _by_digest:
            _by_digest[digest] = from_body(tx.all(Definition, digest=digest)[0].body)
    return tuple(_by_digest[digest] for digest in assessment.definitions)
