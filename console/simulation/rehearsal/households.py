"""The people at one phone: whether and when they pick it up."""

from datetime import datetime, timedelta
from functools import partial
from zoneinfo import ZoneInfo

from console.simulation.rehearsal.answering import Answering
from console.simulation.rehearsal.evidence import Line, Occasion
from console.simulation.rehearsal.families import Person
from console.simulation.rehearsal.phones import Phone
from console.simulation.rehearsal.prompts import Prompt
from console.simulation.rehearsal.typing_habits import ASIDES
from flows.state import Button
from storage.tables import Purpose
from storage.transaction import Transaction

IGNORED, OPTED_OUT, CAME_BACK = "Ignored an invitation or a reminder", "Texted STOP", "Texted START"
DAWDLED, CHOSE, THANKED = "Left a question for a while", "Chose from a list", "Said thanks"
AGREED, WROTE = "Said ok after LATER", "Wrote to the team instead"
_AGREES, _THANKS, _WRITES = 0.5, 0.1, 0.02
_IGNORES_ALL, _IGNORES_ALL_AT_INTAKE = 0.08, 0.015
_GOES_STRAIGHT_ON, _COMES_BACK, _DAWDLES = 0.75, 0.4, 0.004
_BEDTIME, _MORNING = 23, 7


class Household:
    """The made-up people who share one phone."""

    def __init__(self, phone: Phone) -> None:
        self.phone = phone
        self.people: dict[tuple[str, str], Person] = {}  # by study id and role
        self.prompt: Prompt | None = None
        self._answering, self._stage = Answering(phone), phone.stage
        self._has_stopped = False
        self._zone = ZoneInfo(phone.stage.study.timezone)
        self._least_wait = max(3, int(phone.stage.study.chat.repeat_guard.length.total_seconds()) + 2)

    def hear(self, line: Line, buttons: tuple[Button, ...], prompt: Prompt | None) -> None:
        self.phone.show(line, buttons)
        self._answering.hear(line.text)
        if self._has_stopped:
            return
        if prompt is None and self.prompt and line.purpose == Purpose.REPLY:
            return  # we told them that a double was set aside, and the question stands
        self.drop()
        if prompt is None:
            self._thank(line)
            return
        if (person := self.people.get((prompt.occasion.participant, prompt.occasion.role))) is None:
            self._stage.evidence.misdirected.append(prompt.occasion)
            return
        self.prompt = prompt
        if prompt.item:
            self._in_a_moment(line.at, person, prompt)
        elif line.purpose in (Purpose.INVITATION, Purpose.REMINDER):
            self._consider(line.at, person, prompt)
        elif person.family.random.random() < _GOES_STRAIGHT_ON:
            is_a_break = self.phone.lines[-2].text == "LATER"
            if is_a_break and person.family.random.random() < _AGREES:
                self._stage.habits[AGREED] += 1
                self.phone.add_soon(line.at + timedelta(seconds=self._least_wait), "ok")
            (self._later if is_a_break else self._in_a_moment)(line.at, person, prompt)

    def drop(self, occasion: Occasion | None = None) -> None:
        """They will not reply to what is on the screen, or not if it is about `occasion`."""
        if self.prompt and occasion in (None, self.prompt.occasion):
            self.prompt = None
            self.phone.forget()

    def nudge(self, now: datetime, person: Person) -> None:
        """The team has phoned."""
        if self.prompt and self.people[self.prompt.occasion.participant, self.prompt.occasion.role] is person:
            self._later(now, person, self.prompt)

    def _consider(self, now: datetime, person: Person, prompt: Prompt) -> None:
        random = person.family.random
        chance = _IGNORES_ALL if person.family.is_in else _IGNORES_ALL_AT_INTAKE
        ignores_all = person.ignores.setdefault(prompt.occasion, random.random() < chance)
        person.stops_at = person.stops_at and person.stops_at - 1
        if person.stops_at == 0:
            person.stops_at = None
            self.phone.plan(self._some_time_after(now, person), partial(self._stop, person))
        elif random.random() < _WRITES:
            self._stage.habits[WROTE] += 1
            self.phone.plan(self._some_time_after(now, person), partial(self._write, random.choice(ASIDES)))
        elif ignores_all or random.random() > person.keenness:
            self._stage.habits[IGNORED] += 1
        else:
            self._later(now, person, prompt)

    def _in_a_moment(self, now: datetime, person: Person, prompt: Prompt) -> None:
        luck = person.family.random.random()
        if luck < _DAWDLES:
            self._stage.habits[DAWDLED] += 1
            self._later(now, person, prompt)
        else:
            wait = timedelta(seconds=self._least_wait + int(36 * luck * luck))
            self.phone.plan(now + wait, partial(self._reply, person, prompt))

    def _later(self, now: datetime, person: Person, prompt: Prompt) -> None:
        self.phone.plan(self._some_time_after(now, person), partial(self._reply, person, prompt))

    def _some_time_after(self, now: datetime, person: Person) -> datetime:
        """Mostly within the hour, often later, and not while they sleep."""
        minutes = min(person.family.random.lognormvariate(3.6, 1.4), 48 * 60)
        moment = now + timedelta(seconds=self._least_wait + int(60 * minutes))
        hour = moment.astimezone(self._zone).hour
        return moment if _MORNING <= hour < _BEDTIME else moment + timedelta(hours=(_MORNING - hour) % 24)

    def _reply(self, person: Person, prompt: Prompt, tx: Transaction) -> None:
        self.prompt = None
        if prompt.instrument and prompt.item:
            self._answering.reply(tx, person, prompt, prompt.instrument, prompt.item)
        elif self.phone.buttons and not prompt.code:
            self.phone.tap(tx, self.phone.buttons[self._choice(person, prompt) - 1])
        else:
            self.phone.write(tx, prompt.code or str(self._choice(person, prompt)))

    def _choice(self, person: Person, prompt: Prompt) -> int:
        self._stage.habits[CHOSE] += prompt.choices > 1
        return person.family.random.randint(1, prompt.choices)

    def _write(self, text: str, tx: Transaction) -> None:
        self.prompt = None
        self.phone.write(tx, text)

    def _thank(self, line: Line) -> None:
        is_the_end = line.purpose == Purpose.REPLY and line.text.endswith("!") and bool(self.people)
        if is_the_end and next(iter(self.people.values())).family.random.random() < _THANKS:
            self._stage.habits[THANKED] += 1
            self.phone.add_soon(line.at + timedelta(seconds=self._least_wait), "thanks")

    def _stop(self, person: Person, tx: Transaction) -> None:
        self._stage.habits[OPTED_OUT] += 1
        self._has_stopped, self.prompt = True, None
        self.phone.write(tx, "STOP")
        if person.family.random.random() < _COMES_BACK:
            self.phone.plan(tx.now + timedelta(days=person.family.random.randint(2, 20)), self._start)

    def _start(self, tx: Transaction) -> None:
        self._stage.habits[CAME_BACK] += 1
        self._has_stopped = False
        self.phone.write(tx, "START")
