"""An assessment's answers so far, and the way through its items."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import islice
from typing import NamedTuple

from instruments.answers import Answer, Status, value_of
from instruments.expressions import Value
from instruments.items import Item
from instruments.schema import Instrument
from instruments.wording import Wording

NOT_ASKED = Answer(Status.NOT_ASKED)


class Key(NamedTuple):
    instrument: str
    item: str


class Question(NamedTuple):
    """An item at its place in an assessment."""

    instrument: Instrument
    item: Item
    number: int

    @property
    def key(self) -> Key:
        return Key(self.instrument.id, self.item.id)


@dataclass(frozen=True)
class AnswerSheet:
    """One assessment's answers so far, and the question that it has reached.

    `answers` is by instrument and then by item. BACK moves `position` only: an answer stays until replaced.
    """

    instruments: tuple[Instrument, ...]
    answers: Mapping[str, Mapping[str, Answer]]
    position: Key | None = None
    carried: frozenset[Key] = frozenset()  # answered once, at an earlier assessment: neither asked nor stored again
    # Whether an answer is one that the reader may neither see nor go back to. It is asked only when that matters.
    is_hidden: Callable[[Key], bool] = field(default=lambda key: False, compare=False)

    def questions(self) -> Iterator[Question]:
        return self._onward(0, 0)

    def _from(self, key: Key) -> Iterator[Question]:
        """The question with this key and those after it, or none. It does not walk the earlier ones."""
        for index, instrument in enumerate(self.instruments):
            if instrument.id == key.instrument and key.item in instrument.places and key not in self.carried:
                return self._onward(index, instrument.places[key.item])
        return iter(())

    def _onward(self, index: int, place: int) -> Iterator[Question]:
        earlier = self.instruments[:index]
        number = sum([len(instrument.items) for instrument in earlier]) + place
        if self.carried:
            passed = [(each.id, item.id) for each in self.instruments[: index + 1] for item in each.items][:number]
            number -= len(self.carried.intersection(passed))
        for instrument in self.instruments[index:]:
            for item in instrument.items[place:]:
                if (instrument.id, item.id) not in self.carried:
                    number += 1
                    yield Question(instrument, item, number)
            place = 0

    def __len__(self) -> int:
        return sum(len(instrument.items) for instrument in self.instruments) - len(self.carried)

    def of(self, instrument: Instrument) -> Mapping[str, Answer]:
        return self.answers.get(instrument.id, {})

    def answer(self, question: Question) -> Answer | None:
        return self.of(question.instrument).get(question.item.id)

    def has_answer(self, question: Question) -> bool:
        """Whether they have come back to it, and there is something to keep."""
        answer = self.answer(question)
        return answer is not None and answer.status in (Status.ANSWERED, Status.NOT_APPLICABLE)

    def last_answered(self) -> Question | None:
        return next(
            (each for each in reversed([*self.questions()]) if self.answer(each) not in (None, NOT_ASKED)), None
        )

    @property
    def is_begun(self) -> bool:
        return any(self._was_asked(name, item) for name, answers in self.answers.items() for item in answers)

    def has_begun(self, instrument: Instrument) -> bool:
        return any(self._was_asked(instrument.id, item) for item in self.of(instrument))

    def _was_asked(self, instrument: str, item: str) -> bool:
        return (
            self.answers.get(instrument, {}).get(item, NOT_ASKED) != NOT_ASKED
            and (instrument, item) not in self.carried
        )

    def current(self) -> Question | None:
        """The question at `position`, or else the first one that is still to be answered."""
        return self._current

    @cached_property
    def _current(self) -> Question | None:
        waiting = (each for each in self.questions() if self.answer(each) is None and self.applies(each))
        return (self.position and next(self._from(self.position), None)) or next(waiting, None)

    def previous(self, question: Question) -> Question | None:
        earlier = [each for each in self.questions() if each.number < question.number]
        found = next((each for each in reversed(earlier) if self.answer(each) not in (None, NOT_ASKED)), None)
        return None if found and self.is_hidden(found.key) else found

    def at(self, question: Question | None) -> "AnswerSheet":
        position = question.key if question else None
        return self if position == self.position else replace(self, position=position)

    def with_answer(self, question: Question, answer: Answer) -> "AnswerSheet":
        """Records `answer`, drops what depended on the answer it replaces, and moves on."""
        given = {**self.of(question.instrument), question.item.id: answer}
        sheet = replace(self, answers={**self.answers, question.instrument.id: _settled(question.instrument, given)})
        later = islice(sheet._from(question.key), 1, None)
        following = next((each for each in later if sheet.applies(each)), None)
        return sheet.at(following or sheet.at(None).current())

    def skips_used(self, question: Question) -> int:
        """How many of the instrument's other items were skipped. Optional ones are free."""
        counted = (item for item in question.instrument.items if not item.optional and item is not question.item)
        return sum(self.of(question.instrument).get(item.id) == Answer(Status.SKIPPED) for item in counted)

    def introductions(self, question: Question, resuming: bool) -> list[Wording]:
        """What is read before the question.

        A section's introduction comes with the first of its items that is asked, and again after a break.
        """
        instrument = question.instrument
        section, is_first_asked = question.item.intro, True
        for item in reversed(instrument.items[: instrument.places[question.item.id]]):
            is_first_asked = is_first_asked and not self._was_asked(instrument.id, item.id)
            if not (is_first_asked or resuming):
                break
            if (instrument.id, item.id) not in self.carried:
                section = section or item.intro
        return [wording for wording in (instrument.intro if resuming or is_first_asked else None, section) if wording]

    def applies(self, question: Question) -> bool:
        if (condition := question.item.condition) is None:
            return True
        answers, items = self.of(question.instrument), question.instrument.by_id
        return condition.holds({name: value_of(items[name], answers.get(name)) for name in condition.names})


def _settled(instrument: Instrument, given: Mapping[str, Answer]) -> dict[str, Answer]:
    """`given`, with each item that the conditions now rule out marked as not asked, and the reverse undone."""
    if not instrument.has_conditions:
        return {name: each for name, each in given.items() if each.status is not Status.NOT_ASKED}
    settled: dict[str, Answer] = {}
    values: dict[str, Value] = {}
    reached = True
    for item in instrument.items:
        answer = given.get(item.id)
        if item.condition and not item.condition.holds(values):
            answer = NOT_ASKED if answer or reached else None
        elif answer in (None, NOT_ASKED):
            answer, reached = None, False
        if answer:
            settled[item.id] = answer
        values[item.id] = value_of(item, answer)
    return settled
