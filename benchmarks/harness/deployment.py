"""A study folder with its database, and the real `checkback` commands on it."""

import secrets
from collections.abc import AsyncIterator
from contextlib import AbstractAsyncContextManager, asynccontextmanager
from pathlib import Path
from typing import IO, Any

import sqlalchemy as sa

from benchmarks.harness import history
from benchmarks.harness.carriers import Carriers, stand_in
from benchmarks.harness.people import People
from benchmarks.harness.processes import CHECKBACK, Server, free_port, serving, time_command
from benchmarks.harness.study import chat_of, write_roster, write_study
from scheduler.protocol.addresses import TELEGRAM
from scheduler.records.contacts import set_contact
from scheduler.records.people import respondents_of
from scheduler.timing.clock import Clock
from storage.cipher import Cipher
from storage.database import Database
from storage.engines import sqlite_url
from storage.tables import Assessment, StoredAnswer

_assessments, _answers = Assessment.table.c, StoredAnswer.table.c


class Deployment:
    def __init__(self, folder: Path, carriers: Carriers, database_url: str, key: str) -> None:
        self.folder, self.carriers = folder, carriers
        self.settings = carriers.settings() | {"CHECKBACK_SECRET_KEY": key, "CHECKBACK_DATABASE_URL": database_url}
        self.database = Database(database_url, Cipher(key), Clock().now)

    async def command(self, *words: str, output: IO[Any] | None = None) -> float:
        return await time_command([*CHECKBACK, "-C", str(self.folder), *words], self.settings, output)

    def serve(self) -> AbstractAsyncContextManager[Server]:
        port = free_port()
        words = [*CHECKBACK, "-C", str(self.folder), "serve", "--port", str(port)]
        settings = self.settings | {"CHECKBACK_PUBLIC_URL": f"http://127.0.0.1:{port}"}
        return serving(words, settings, port, self.folder / f"serve-{port}.log")

    async def enrol(self, talkers: int = 0, crowd: int = 0) -> float:
        """Talkers are on Telegram, and the crowd on SMS. Returns the seconds that the command took."""
        seconds = await self.command("enrol", str(write_roster(self.folder, talkers, crowd)))
        self.link_chats(talkers)
        return seconds

    def add_history(self, multiplied: int = 1) -> None:
        with self.database.write() as tx:
            history.add_history(tx)
            if multiplied > 1:
                history.multiply(tx, multiplied)
        self.database.compact()

    def link_chats(self, participants: int) -> None:
        with self.database.write() as tx:
            for number in range(1, participants + 1):
                set_contact(tx, respondents_of(tx, number)["parent"], TELEGRAM, chat_of(number))
                tx.forget()

    async def begin_talking(self, talkers: int, *nodes: Server) -> People:
        people = People(self.carriers, talkers, [node.url for node in nodes])
        await people.hear_invitations()
        await people.warm_up()
        return people

    def stored_answers(self) -> list[tuple[str, int, str]]:
        query = sa.select(_assessments.participant_id, _answers.item, _answers.code)
        query = query.join_from(Assessment.table, StoredAnswer.table).where(_answers.channel == TELEGRAM)
        with self.database.read() as tx:
            return [(chat_of(number), int(item[1:]), code) for number, item, code in tx.connection.execute(query)]

    def count(self, *conditions: sa.ColumnElement[bool]) -> int:
        with self.database.read() as tx:
            return tx.connection.scalar(sa.select(sa.func.count()).where(*conditions)) or 0


@asynccontextmanager
async def deployed(folder: Path, database_url: str | None = None) -> AsyncIterator[Deployment]:
    """With the made-up study, unless the folder already holds one."""
    if not (folder / "study.yaml").exists():
        write_study(folder)
    async with stand_in() as carriers:
        url = database_url or sqlite_url(folder / "checkback.db")
        deployment = Deployment(folder, carriers, url, secrets.token_hex(32))
        with deployment.database:
            yield deployment
