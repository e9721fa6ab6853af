"""A form that is sent twice acts once.

Each page carries a random `once`. The same page sent with the same values is the same act; with other values it is a
new one, as after the browser's Back button and a correction.
"""

import hashlib
from collections.abc import Mapping
from datetime import timedelta

from multidict import MultiDict

from console.web.calls import Call, Download, Go, Handler, Result, Upload
from storage.tables import Submission
from storage.transaction import Transaction

_REMEMBERED_FOR = timedelta(days=1)


def digest_of(path: str, form: MultiDict[str], files: Mapping[str, Upload]) -> str:
    """Empty for a request that came from no page of ours."""
    uploads = [(name, hashlib.sha256(each.content).hexdigest()) for name, each in files.items()]
    return hashlib.sha256(ascii((path, [*form.items()], uploads)).encode()).hexdigest() if form.get("once") else ""


def was_sent(tx: Transaction, digest: str) -> bool:
    return tx.first(Submission, digest=tx.seal("form", digest)) is not None


def act_once(handler: Handler, digest: str, call: Call) -> Result:
    """The row is added first: on PostgreSQL, a second click then waits for the first to finish."""
    tx, table = call.tx, Submission.table
    mine = Submission(tx.seal("form", digest), tx.now, ["/", "That was already done."])
    if not tx.add_if_new(mine):
        return Go(*tx.all(Submission, digest=mine.digest)[0].outcome)
    result = handler(call)
    if isinstance(result, Go):
        tx.change(mine, outcome=[result.path, result.news])
    elif isinstance(result, Download):  # asking for a file again is no second act
        tx.delete(mine)
    tx.connection.execute(table.delete().where(table.c.at < tx.now - _REMEMBERED_FOR))
    return result
