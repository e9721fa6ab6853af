"""A whole study on a real database, with a clock that tests move and chats that read as transcripts."""

import re
from collections import Counter, deque
from datetime import timedelta

from bot.channels.base import Fate, Outcome
from console.analysis.exports.tables import Export
from console.simulation.sandbox import MemoryChannel, Sandbox
from scheduler.protocol.loading import load_study
from scheduler.records.links import telegram_link
from scheduler.records.people import find_participant, respondents_of
from scheduler.timing.clock import MovableClock
from storage.audit import Actor
from storage.cipher import Cipher
from storage.database import Database
from tests.support.folders import CHILD, KEY, PARENT, TEACHER, TEAM, family, local
from trial.enrolment import enrol
from trial.roster import read_roster

TESTER = Actor("tester", "a test")
TYPING = timedelta(seconds=40)


class FaultyChannel(MemoryChannel):
    """Each entry of `faults` is the outcome of one send. `refusing` holds addresses that always fail."""

    def __init__(self, name, handsets):
        super().__init__(name, handsets)
        self.faults, self.refusing = deque(), {}

    async def send(self, message):
        fate = self.refusing.get(message.to) or (self.faults.popleft() if self.faults else Fate.DELIVERED)
        return await super().send(message) if fate is Fate.DELIVERED else Outcome(fate, "a test fault")


class Store:
    """The study's data, without a running service."""

    def __init__(self, folder, url, key=KEY):
        self.folder, self.url = folder, url
        self.clock = MovableClock(local("2027-02-01 12:00"))
        self.database = Database(url, Cipher(key), self.clock.now)

    @property
    def study(self):
        return load_study(self.folder.path)

    def do(self, use_case, *arguments):
        with self.database.write() as tx:
            return use_case(tx, *arguments)

    def enrol(self, *rows):
        study = self.study
        return self.do(enrol, study, TESTER, read_roster(self.folder.roster(*rows or [family()]), study))

    def respondent(self, role, study_id="H1"):
        return self.do(lambda tx: respondents_of(tx, find_participant(tx, study_id).id)[role])

    def link(self, role="parent", study_id="H1"):
        return self.do(telegram_link, self.respondent(role, study_id)).token

    def export(self, table, with_text=True, unblinded=False, **where):
        with self.database.read() as tx:
            header, *rows = Export(tx, "Europe/Copenhagen", with_text, unblinded).rows(table)
        found = [dict(zip(header, row, strict=True)) for row in rows]
        return [row for row in found if all(row[name] == value for name, value in where.items())]

    def answers(self, **where):
        """By item: the value, or else the status."""
        rows = self.export("answers", **where)
        assert len({row["item"] for row in rows}) == len(rows), rows
        return {row["item"]: row["value"] or row["status"] for row in rows}

    def alerts(self, *columns, **where):
        return [
            tuple(row[name] for name in columns or ("kind", "role", "state")) for row in self.export("alerts", **where)
        ]

    def state(self, timepoint="week_2", role="parent", participant="H1"):
        [row] = self.export("timetable", timepoint=timepoint, role=role, participant=participant)
        return f"{row['state']}: {row['reason']}" if row["reason"] else row["state"]


class World(Store):
    def __init__(self, folder, url, key=KEY):
        super().__init__(folder, url, key)
        self.people = {"child": CHILD, "parent": PARENT, "teacher": TEACHER, "team": TEAM, "stranger": "+4520300099"}
        self.people |= {"telegram": "7000000001", "other_chat": "7000000002"}
        self.public_url = self.sandbox = None
        self._is_running = False
        self._read, self._watched = Counter(), set()

    async def start(self, at=None):
        """Starts the service, or starts it again with the files as they are now. `at` makes an outage."""
        before = self.sandbox
        await self.stop()
        self.clock.move_to(local(at) if at else self.clock.now() + timedelta(seconds=1))
        self.sandbox = Sandbox(self.study, self.database, self.clock, FaultyChannel, self.public_url)
        self.sandbox.handsets.update(before.handsets if before else {})
        self._is_running = True
        await self.sandbox.service.prepare()

    async def stop(self):
        if self._is_running:
            self._is_running = False
            await self.sandbox.service.stop()

    def received(self, who):
        return [bubble for bubble in self.sandbox.handsets[self.people[who]] if bubble.is_ours]

    async def play(self, transcript):
        """Plays a transcript. Whoever appears in one must get exactly the messages that it shows.

        at 2027-02-15 09:00     time passes, with the service running
        parent > 2              somebody writes, 40 seconds later; with >> at once
        parent * Start          taps a button
        parent < Was Alma ...   gets a message; ... stands for anything
        parent quiet            has got nothing more
        """
        if self.sandbox is None:
            await self.start()
        await self.sandbox.service.catch_up()
        for line in filter(None, map(str.strip, transcript.splitlines())):
            who, sign, text = [*line.split(" ", 2), ""][:3]
            if who == "at":
                self._expect_quiet(line)
                await self.sandbox.run_until(local(f"{sign} {text}"))
                continue
            self._watched.add(who)
            if sign == "<":
                self._expect(who, text)
            else:
                self._expect_quiet(line)
                await self._act(who, sign, text)
        self._expect_quiet("the end")

    def skip_unread(self):
        self._read = Counter({who: len(self.received(who)) for who in self.people})

    async def _act(self, who, sign, text):
        address = self.people[who]
        if sign in (">", "*"):
            self.clock.move_to(self.clock.now() + TYPING)
        if sign == "*":
            buttons = [button for bubble in self.received(who) for button in bubble.buttons if button.label == text]
            await self.sandbox.tap(address, buttons[-1])
        elif sign != "quiet":
            assert sign in (">", ">>"), sign
            await self.sandbox.write("sms" if address.startswith("+") else "telegram", address, text)

    def _expect(self, who, wanted):
        unread = self.received(who)[self._read[who] :]
        assert unread, f"{who} got nothing, instead of: {wanted}"
        self._read[who] += 1
        got = " ".join(f"{unread[0].subject} {'[chart] ' if unread[0].chart else ''}{unread[0].text}".split())
        assert re.fullmatch(".*".join(re.escape(part.strip()) for part in wanted.split("...")), got), (
            f"{who} got: {got}\nnot: {wanted}"
        )

    def _expect_quiet(self, before):
        for who in self._watched:
            unread = self.received(who)[self._read[who] :]
            assert not unread, f"before {before!r}, {who} also got: {[(str(b.at), b.text) for b in unread]}"
