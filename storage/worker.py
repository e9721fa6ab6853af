"""Runs transactions for the event loop, on one thread. Jobs that wait together share a commit."""

import asyncio
import queue
import threading
import time
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, TypeVar

import sqlalchemy as sa

from storage import audit
from storage.database import Database
from storage.engines import KeptConnection, explain, is_read_only
from storage.tables import Vault
from storage.transaction import Transaction

T = TypeVar("T")
# The store is at fault, and not the job. psycopg calls a read-only database an internal error.
STORE_FAILURES = (sa.exc.OperationalError, sa.exc.InterfaceError, sa.exc.InternalError)
_STALLED_AFTER_SECONDS = 45
_MOST_SHARING = 64
_ATTEMPTS = 4
_DEADLOCK, _SERIALISATION = "40P01", "40001"


@dataclass
class _Job:
    work: Callable[[Transaction], Any]
    future: asyncio.Future[Any]


class StorageWorker:
    """Runs the event loop's transactions on one thread.

    A job may be run again after a rollback, so it must change nothing but the database.
    """

    def __init__(self, database: Database) -> None:
        self.database = database
        self.failure: str | None = None  # why the latest write failed, until one succeeds
        self._busy_since: float | None = None
        self._jobs: queue.SimpleQueue[_Job | None] = queue.SimpleQueue()
        # On PostgreSQL a shared transaction would hold many addresses' locks, and deadlock with other nodes.
        self._most_sharing = _MOST_SHARING if database.is_sqlite else 1
        self._writer, self._peeker = KeptConnection(database.engine), KeptConnection(database.engine, read_only=True)
        self._thread = threading.Thread(target=self._serve, name="storage", daemon=True)
        self._thread.start()

    @property
    def fault(self) -> str | None:
        """Why nothing can be stored just now."""
        since = self._busy_since
        if since is not None and time.monotonic() - since > _STALLED_AFTER_SECONDS:
            return self.failure or "a write is not getting through. Another program may be holding a lock"
        return self.failure

    def run(self, work: Callable[[Transaction], T]) -> asyncio.Future[T]:
        """Resolves once the work is committed."""
        job = _Job(work, asyncio.get_running_loop().create_future())
        self._jobs.put(job)
        return job.future

    async def read(self, work: Callable[[Transaction], T]) -> T:
        """For a look that changes nothing. It takes no lock, and does not wait for the writers."""

        def look() -> T:
            with self.database.read() as tx:
                return work(tx)

        try:
            return await asyncio.to_thread(look)
        except sa.exc.OperationalError as error:
            if not error.connection_invalidated:
                self.failure = explain(error)
                raise
        return await self.read(work)  # the pool has dropped its dead connections, so this is a fresh one

    async def peek(self, work: Callable[[Transaction], T]) -> T:
        """Like `read`, for a few indexed rows. SQLite's readers never wait, so there it is not worth a thread."""
        if not self.database.is_sqlite:
            return await self.read(work)
        await asyncio.sleep(0)
        try:
            with self._peeker.begin() as connection:
                return work(self.database.transaction(connection))
        except sa.exc.OperationalError as error:
            self.failure = explain(error)
            raise

    async def probe(self) -> None:
        """Tries a real write, and sets or clears `failure`. A commit that changes nothing works on a full disk."""
        try:
            await self.run(touch)
        except sa.exc.DBAPIError as error:  # whatever it is: rights can be taken away, and files can be damaged
            self.failure = explain(error)
            raise
        self.failure = None

    async def close(self) -> None:
        self._jobs.put(None)
        await asyncio.to_thread(self._thread.join)
        self._peeker.close()

    def _serve(self) -> None:
        while True:
            waiting = [self._jobs.get()]
            while waiting[-1] and len(waiting) < self._most_sharing and not self._jobs.empty():
                waiting.append(self._jobs.get())
            self._busy_since = time.monotonic()
            self._run_together([job for job in waiting if job])
            self._busy_since = None
            if waiting[-1] is None:
                self._writer.close()
                return

    def _run_together(self, jobs: list[_Job]) -> None:
        if len(jobs) > 1:
            try:
                self._commit(jobs)
                return
            except Exception:  # one of them is at fault, and must not spoil the others
                pass
        for job in jobs:
            self._run_alone(job)

    def _run_alone(self, job: _Job) -> None:
        for attempt in range(1, _ATTEMPTS + 1):
            try:
                self._commit([job])
                return
            except Exception as error:
                if attempt == _ATTEMPTS or not _worth_another_try(error):
                    if isinstance(error, STORE_FAILURES):
                        self.failure = explain(error)
                    job.future.get_loop().call_soon_threadsafe(_fail, job, error)
                    return

    def _commit(self, jobs: list[_Job]) -> None:
        with self._writer.begin() as connection:
            if not self.database.is_sqlite:  # on SQLite, the serving lock keeps the key from changing
                self.database.check_key(connection)
            results = [_do(job, self.database.transaction(connection)) for job in jobs]
        jobs[0].future.get_loop().call_soon_threadsafe(_succeed, jobs, results)


def touch(tx: Transaction) -> None:
    """A real write that changes nothing."""
    [vault] = tx.all(Vault, lock=True)
    tx.connection.execute(Vault.table.update().values(pepper=vault.pepper))


def _do(job: _Job, tx: Transaction) -> Any:
    result = job.work(tx)
    audit.flush(tx)
    return result


def _worth_another_try(error: Exception) -> bool:
    """A lost connection is retried only if a statement met it. Lost in the commit, the outcome is unknown."""
    if not isinstance(error, sa.exc.DBAPIError):
        return False
    lost_early = error.connection_invalidated and error.statement is not None
    return lost_early or is_read_only(error) or getattr(error.orig, "sqlstate", None) in (_DEADLOCK, _SERIALISATION)


def _succeed(jobs: list[_Job], results: list[Any]) -> None:
    for job, result in zip(jobs, results, strict=True):
        if not job.future.done():
            job.future.set_result(result)


def _fail(job: _Job, error: Exception) -> None:
    if not job.future.done():
        job.future.set_exception(error)
