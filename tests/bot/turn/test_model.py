"""Made-up people share phones, dawdle, repeat themselves and cross our messages, while the team changes things.

They know only what their screens showed. Each text that they mean as an answer is written down with who they thought
they were, about whom, and which question they saw. Every stored answer must be one of those.
"""

import asyncio
import itertools
import re
import tempfile
from collections import Counter
from contextlib import asynccontextmanager, suppress
from datetime import timedelta
from pathlib import Path

from hypothesis import given, settings
from hypothesis import strategies as st

from bot.channels.base import Fate, Outcome
from bot.channels.sms.inbound import as_incoming
from bot.notes import write_to
from console.simulation.sandbox import Bubble
from instruments.mistakes import InputError
from scheduler.timing.participation import pause, resume
from storage.engines import sqlite_url
from storage.tables import Assessment, Message, Participant, StoredAnswer
from tests.support.folders import PARENT, TEACHER, StudyFolder, family
from tests.support.world import TESTER, World
from trial.events import record_event

ROLES = {"Jonas": "parent", "Ms Holt": "teacher"}
# How each question is known on a screen, and the code that each number beside it stands for.
QUESTIONS = {
    "How big": ("q1", ["1", "2", "3"]),
    "tired": ("tired", ["0", "1", "2"]),
    "wake": ("woke", ["1", "0"]),
    "How many": ("times", ["1", "2", "3"]),
    "calm": ("calm", ["0", "1", "2"]),
    "remarks": ("remark", []),
}
_ids = itertools.count()


class Holder:
    """Whoever has one phone in their hand."""

    def __init__(self, trial, number):
        self.trial, self.number = trial, number
        self.read = 0
        self.who = self.question = None
        self.choices = 0  # how many things the last message that they read offered to begin

    def look(self):
        screen = [each.text for each in self.trial.world.sandbox.handsets[self.number] if each.is_ours]
        for text in screen[self.read :]:
            self._take_in(text)
        self.read = len(screen)

    def _take_in(self, text):
        if named := re.search(r"For (.+?) to answer(?:, about (\w+))?\.", text):
            self.who = (ROLES[named[1]], named[2]) if named[2] else ("child", named[1])
        if heading := re.search(r"^\(\d+/\d+\) .*", text, re.MULTILINE):
            self.question = next(found for words, found in QUESTIONS.items() if words in heading[0])
            self.choices = 0
        elif re.search("[Rr]eply 1", text):
            self.question, self.choices = None, len(re.findall(r"^\d ", text, re.MULTILINE)) or 1
        elif "Thank you!" in text or "closed" in text or "no questions" in text:
            self.question, self.choices = None, 0

    async def send(self, *texts, meant=None, wait=20):
        """Several texts leave the phone together. Only the first is meant as anything."""
        world, batch = self.trial.world, []
        await world.sandbox.run_until(world.clock.now() + timedelta(seconds=wait))
        for text in texts:
            batch.append(as_incoming(self.number, f"in{next(_ids)}", text, world.clock.now()))
            world.sandbox.handsets[self.number].append(Bubble(text, world.clock.now(), is_ours=False))
        self.trial.meant[batch[0].external_id] = meant
        await world.sandbox.service.receive(batch)
        await world.sandbox.service.catch_up()

    def reply(self, luck):
        """What they would send to what they last read, and what they would mean by it."""
        if self.question is None:
            return str(luck % max(self.choices, 1) + 1), None
        item, codes = self.question
        return (str(luck % len(codes) + 1), (*self.who, item, codes[luck % len(codes)])) if codes else ("skip", None)

    async def answer(self, luck):
        self.look()
        await self.answer_without_looking(luck)

    async def answer_without_looking(self, luck):
        """An invitation, a reminder or a note may have come since they last looked."""
        text, meant = self.reply(luck)
        await self.send(text, meant=meant)
        self.look()

    async def answer_twice(self, luck):
        self.look()
        text, meant = self.reply(luck)
        await self.send(text, meant=meant)
        await self.send(text, wait=1)
        self.look()

    async def cross_our_reply(self, luck):
        self.look()
        text, meant = self.reply(luck)
        await self.send(text, "3" if text == "2" else "2", meant=meant)
        self.look()

    async def hedge(self, luck):
        self.look()
        text, meant = self.reply(luck)
        if meant:
            await self.send(f"{text}?")
            await self.send("yes" if luck % 3 else "no", meant=meant if luck % 3 else None)
        self.look()

    async def correct(self, luck):
        self.look()
        await self.send(("*2", "back", "switch")[luck % 3])
        self.look()

    async def put_off(self, luck):
        """They agree, put the phone away unread, and send the 1 that they were promised would start."""
        self.look()
        if self.question or self.choices:
            await self.send("later")
            self.look()
            await self.send(("ok", "thanks", "yes")[luck % 3])
            await self.send("1", wait=3600 * (1 + luck))
            self.look()

    async def repeat_on_a_slow_network(self, luck):
        self.look()
        text, meant = self.reply(luck)
        async with self.trial.slow_network():
            await self.send(text, meant=meant)
            await self.send(text, meant=meant)
        self.look()


class Trial:
    def __init__(self, world):
        self.world, self.meant = world, {}
        self.holders = [Holder(self, PARENT), Holder(self, TEACHER)]

    @asynccontextmanager
    async def slow_network(self):
        channel, held = self.world.sandbox.channels["sms"], []

        async def accept(message):
            held.append(message)
            return Outcome(Fate.ACCEPTED, external_id=f"out{message.id}")

        channel.send = accept
        yield
        del channel.send
        for message in held:
            await self.world.sandbox.service.report(message.id, message.attempt, await channel.send(message))

    async def wait(self, luck):
        await self.world.sandbox.run_until(self.world.clock.now() + timedelta(hours=(0.2, 2, 5, 20, 50)[luck % 5]))

    async def step_in(self, luck):
        world, child = self.world, ("H1", "H2")[luck % 2]
        with suppress(InputError):
            if luck < 2:
                world.do(write_to, world.sandbox.service.setup, TESTER, world.respondent("parent", child), "Hello.")
            elif luck < 4:
                world.do(record_event, world.study, TESTER, child, "randomised", f"2027-02-0{luck}")
            else:
                world.do(pause, TESTER, child)
                await self.wait(0)
                world.do(resume, TESTER, child)
        await world.sandbox.service.catch_up()

    def stored(self, tx):
        for row in tx.all(StoredAnswer, status="answered"):
            assessment = tx.get(Assessment, row.assessment_id)
            child = tx.get(Participant, assessment.participant_id).name.split()[0]
            yield tx.get(Message, row.message_id).external_id, (assessment.role, child, row.item, row.code)


HABITS = [
    *[Holder.answer] * 6,
    *(Holder.answer_without_looking, Holder.answer_twice, Holder.cross_our_reply, Holder.hedge, Holder.correct),
    *(Holder.put_off, Holder.repeat_on_a_slow_network, Trial.wait, Trial.wait, Trial.step_in),
]


async def play(folder, happenings):
    folder.edit("study.yaml", "at: 18 weeks", "at: 2 weeks")
    world = World(folder, sqlite_url(folder.path / "checkback.db"))
    twin = {"child_phone": "", "date_of_birth": "2019-01-01"}
    world.enrol(family(**twin), family("H2", name="Bo Berg", **twin))
    await world.play("at 2027-02-15 09:00")
    trial = Trial(world)
    try:
        for habit, holder, luck in happenings:
            await habit(trial if habit in (Trial.wait, Trial.step_in) else trial.holders[holder], luck)
        stored = world.do(lambda tx: list(trial.stored(tx)))
        assert [each for each in stored if trial.meant.get(each[0]) != each[1]] == [], transcripts(world)
        return stored
    finally:
        await world.stop()
        world.database.close()


def transcripts(world):
    lines = (each for number in (PARENT, TEACHER) for each in world.sandbox.handsets[number])
    return "\n".join(f"{each.at:%d %H:%M:%S} {each.text!r}" for each in lines)


def test_every_stored_answer_is_one_that_this_person_gave_to_this_question():
    seen = Counter()
    happening = st.tuples(st.sampled_from(HABITS), st.sampled_from([0, 0, 1]), st.integers(0, 5))

    @settings(max_examples=25)
    @given(st.lists(happening, min_size=50, max_size=50))
    def holds(happenings):
        with tempfile.TemporaryDirectory() as scratch:
            stored = asyncio.run(play(StudyFolder(Path(scratch) / "study"), happenings))
        seen.update(answer[:2] for _, answer in stored)

    holds()
    assert len(seen) == 6 and seen.total() > 200, f"too little was tried: {seen}"
