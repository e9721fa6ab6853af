"""Kills the real process at random moments while families answer. `make kills` is the long mode."""

import asyncio
import os
import random
import re
from collections import Counter

from storage.tables import StoredAnswer

KILLS = int(os.environ.get("CHECKBACK_TEST_KILLS", "3"))
FAMILIES = 20 if KILLS < 10 else 40
ITEMS = 12
ROUNDS = max(1, KILLS // 4)  # children per phone, so that there is answering to interrupt until the last kill


def meant(study_id, number):
    """Neighbouring items get different answers, so one filed under the wrong item cannot go unnoticed."""
    return str((int(study_id[1:]) + 3 * number) % 10)


class Family:
    """Answers each message that asks something, once. Like a real SMS, an unacknowledged text is not sent again."""

    def __init__(self, deployment, number, chance):
        self.deployment, self.chance = deployment, chance
        self.on_telegram = number % 2 == 1
        self.address = str(8_000_000_000 + number) if self.on_telegram else f"+452031{number:04}"
        self.children = [f"K{number + FAMILIES * turn}" for turn in range(ROUNDS)]
        self.carrier = deployment.telegram if self.on_telegram else deployment.twilio

    def rows(self):
        phone = "" if self.on_telegram else self.address
        return [self.deployment.family(child, name=child, parent_phone=phone) for child in self.children]

    @property
    def has_finished(self):
        return "That was the last question. Thank you!" in self.carrier.texts(self.address)

    async def answer_everything(self):
        """A note can follow the question, such as that a repeated question's button was old. They look above it."""
        seen = 0
        while not self.has_finished:
            await asyncio.sleep(self.chance.uniform(0.02, 0.4 if KILLS < 10 else 0.2))
            texts = self.carrier.texts(self.address)
            unread, seen = texts[seen:], len(texts)
            if unread:
                is_asked_again = "reply again" in unread[-1] and not self.on_telegram
                asking = [text for text in (texts if is_asked_again else unread) if "Reply " in text]
                await self._reply_to(asking[-1] if asking else "")

    async def _reply_to(self, text):
        question = re.search(r"Item (\d+) about (K\d+)", text)
        if not question and "Reply 1" not in text:
            return
        reply = meant(question[2], int(question[1])) if question else "1"
        if not self.on_telegram:
            await self.carrier.text(self.address, reply)
            return
        if not question:  # an invitation's first button starts, or chooses the first child
            invitation = next(each for each in reversed(self.carrier.inbox[self.address]) if each["text"] == text)
            reply = next(iter(invitation["buttons"]))
        status = await self.carrier.tap(self.address, reply)
        update = self.carrier.tapped[self.address]
        while status != 200:  # as Telegram does
            await asyncio.sleep(0.2)
            status = await self.carrier.deliver(update)


def prepare(deployment, chance):
    items = "".join(f"  - {{id: q{n}, range: [0, 9], text: 'Item {n} about {{child}}'}}\n" for n in range(1, ITEMS + 1))
    (deployment.folder.path / "instruments/nights.yaml").write_text(
        f"id: nights\nversion: 1\ntitle: T\nitems:\n{items}"
    )
    deployment.folder.edit("study.yaml", "      - {instrument: top_problem, of: [parent]}\n", "")
    deployment.folder.edit("study.yaml", "[en, da]", "[en]")
    families = [Family(deployment, number, chance) for number in range(FAMILIES)]
    deployment.enrol(*(row for each in families for row in each.rows()))
    return families


async def link(deployment, families):
    for each in families:
        for child in each.children if each.on_telegram else ():
            assert await deployment.telegram.write(each.address, f"/start {deployment.link('parent', child)}") == 200


async def until_finished(answering, families):
    """However slow the machine is. It fails only when nobody has had a message for longer than any lease."""
    received = None
    while not (await asyncio.wait([answering], timeout=90))[0]:
        before, received = received, [len(each.carrier.inbox[each.address]) for each in families]
        assert received != before, [each.carrier.texts(each.address)[-4:] for each in families if not each.has_finished]
    await answering


async def test_every_answer_is_stored_once_against_the_item_meant_and_every_conversation_ends(deployment):
    chance = random.Random(20270215)
    families = prepare(deployment, chance)
    node = await deployment.serve()
    await node.reports()
    await link(deployment, families)
    answering = asyncio.gather(*(each.answer_everything() for each in families))
    kills_while_answering = 0
    for _ in range(KILLS):
        await asyncio.sleep(chance.uniform(0.05, 1.2))
        kills_while_answering += not answering.done()
        await node.kill()
        await node.start()
        if chance.random() < 0.85:  # now and then it dies while it is still starting
            await node.reports()
    await until_finished(answering, families)

    children = [child for each in families for child in each.children]
    stored = {(row["participant"], row["item"]): row["value"] for row in deployment.export("answers")}
    assert stored == {(child, f"q{n}"): meant(child, n) for child in children for n in range(1, ITEMS + 1)}
    assert len(deployment.do(lambda tx: tx.all(StoredAnswer))) == len(stored), "nothing was written twice"
    assert {row["state"] for row in deployment.export("timetable", timepoint="week_2")} == {"complete"}
    assert kills_while_answering == KILLS
    assert deployment.alerts("summary") == []
    repeats = {}
    for name, carrier in (("SMS", deployment.twilio), ("Telegram", deployment.telegram)):
        asked = Counter(
            found for inbox in carrier.inbox.values() for each in inbox for found in re.findall(r"Item.*", each["text"])
        )
        repeats[name] = asked.total() - len(asked)
    print(f"\n{KILLS} kills, {len(stored)} answers by {FAMILIES} families. Questions that came twice: {repeats}")
    assert repeats["SMS"] == 0
