"""What made-up people do with an open question: answer it, mistype, skip, or go back."""

from dataclasses import replace

from console.simulation.made_up_answers import Made, make_up, number_shown
from console.simulation.rehearsal.evidence import Given, Occasion
from console.simulation.rehearsal.families import Person
from console.simulation.rehearsal.forms import form_for
from console.simulation.rehearsal.phones import Phone
from console.simulation.rehearsal.prompts import Prompt
from console.simulation.rehearsal.screens import Recogniser
from console.simulation.rehearsal.typing_habits import SLIPS, last_question, typed
from flows.language import among
from instruments.items import Item, Kind
from instruments.schema import Instrument
from storage.transaction import Transaction

MISTYPED, SKIPPED, WENT_BACK, ASKED_FOR_HELP = "Mistyped", "Skipped", "Went back", "Texted HELP"
PAUSED, WALKED_AWAY, NOT_UNDERSTOOD = "Texted LATER", "Stopped halfway", "Gave a proper answer that was not understood"
CONFIRMED = "Hedged, and confirmed our guess"
_GUESS = "Did you mean {answer}? Reply yes or no."
_CHANCES = {MISTYPED: 0.02, SKIPPED: 0.005, WENT_BACK: 0.005, PAUSED: 0.002, WALKED_AWAY: 0.001, ASKED_FOR_HELP: 0.0001}
_ANY = sum(_CHANCES.values())
_SLIPS_AGAIN, _INSISTS = 0.08, 0.2
_NOT_TAKEN = (
    "Sorry, we did not understand that.",
    "The question is still open. You can answer it, or text SKIP.",
    "We will ask someone from the study team to get in touch.",
    "Your best guess helps us a lot. If you would rather not say, text SKIP again.",
)


class Answering:
    """Decides what a made-up person sends to an open question."""

    def __init__(self, phone: Phone) -> None:
        self._phone, self._stage = phone, phone.stage
        self._refusals = Recogniser(phone.stage.study.languages, _NOT_TAKEN)
        self._guesses = Recogniser(phone.stage.study.languages, (_GUESS,))
        self._last: Given | None = None  # until the response shows whether it was taken
        self._put_back: Given | None = None  # until they confirm it
        self._last_habit: str | None = None
        self._gone_back: set[Occasion] = set()

    def hear(self, text: str) -> None:
        """An answer that is met with an apology, or a skip with a plea, is known not to count."""
        given, self._last = self._last, None
        self._put_back = given if given and self._guesses.sees(text) else self._put_back
        if given and (given is self._put_back or self._refusals.sees(text)):
            answers = self._stage.evidence.given
            del answers[next(index for index in range(len(answers) - 1, -1, -1) if answers[index] is given)]
            self._gone_back |= {given.occasion} if given.after_back else set()
            if given is self._put_back:
                return
            self._last_habit = SKIPPED if given.option is None and given.value is None else NOT_UNDERSTOOD
            self._stage.habits[NOT_UNDERSTOOD] += self._last_habit == NOT_UNDERSTOOD

    def reply(self, tx: Transaction, person: Person, prompt: Prompt, instrument: Instrument, item: Item) -> None:
        put_back, self._put_back = self._put_back, None
        if prompt.is_guess:
            self._confirm(tx, put_back)
            return
        with_care, self._last = self._last_habit == NOT_UNDERSTOOD, None
        habit = self._habit(person, prompt, instrument, item)
        self._last_habit = None if habit == SKIPPED else habit
        if habit:
            self._stage.habits[habit] += 1
        if habit in (None, SKIPPED):
            made = None if habit else self._made(tx, person, prompt.occasion, instrument, item)
            given = self._note(tx, prompt.occasion, item, made, person.family.row["language"])
            self._give(tx, person, given, item, with_care)
        elif habit != WALKED_AWAY:
            self._gone_back |= {prompt.occasion} if habit == WENT_BACK else set()
            words = {WENT_BACK: "BACK", PAUSED: "LATER", ASKED_FOR_HELP: "HELP"}
            self._phone.write(tx, words.get(habit or "") or person.family.random.choice(SLIPS))

    def _confirm(self, tx: Transaction, given: Given | None) -> None:
        """A guess at what was only a slip is turned down."""
        if given:
            self._stage.habits[CONFIRMED] += 1
            self._gone_back.discard(given.occasion)
            self._stage.evidence.given.append(replace(given, at=tx.now))
        self._phone.write(tx, "yes" if given else "no")

    def _habit(self, person: Person, prompt: Prompt, instrument: Instrument, item: Item) -> str | None:
        family, luck = person.family, person.family.random.random()
        if self._last_habit == SKIPPED:  # a declined item would keep them out of a trial that wants a complete baseline
            return SKIPPED if luck < _INSISTS and family.is_in else None
        if self._last_habit == MISTYPED and luck < _SLIPS_AGAIN:
            habit = MISTYPED
        elif luck < _ANY and self._last_habit is None:
            habit = family.random.choices(list(_CHANCES), list(_CHANCES.values()))[0]
        else:
            return None
        is_screened = (prompt.occasion.timepoint, person.role, instrument.id) in family.settled
        return None if (habit == MISTYPED and item.kind is Kind.TEXT) or (habit == SKIPPED and is_screened) else habit

    def _made(self, tx: Transaction, person: Person, occasion: Occasion, instrument: Instrument, item: Item) -> Made:
        family, key = person.family, (occasion, instrument.id)
        level = self._stage.effect.level(tx, family, occasion, instrument)
        if key not in person.forms:
            person.forms = {key: form_for(family, occasion, instrument, level)}
        is_free = not instrument.alerts and (occasion.timepoint, person.role, instrument.id) not in family.settled
        if occasion in self._gone_back and is_free:
            return make_up(item, family.random, level)
        return person.forms[key][item.id]

    def _note(self, tx: Transaction, occasion: Occasion, item: Item, made: Made | None, language: str) -> Given:
        given = Given(occasion, tx.now, *last_question(self._phone.screen), after_back=occasion in self._gone_back)
        if made and item.options:
            given.option, given.place = number_shown(item, made, language), int(made.typed)
        elif made:
            given.value = made.typed
        self._gone_back.discard(occasion)
        self._stage.evidence.given.append(given)
        self._last = given
        return given

    def _give(self, tx: Transaction, person: Person, given: Given, item: Item, with_care: bool) -> None:
        random, buttons = person.family.random, self._phone.buttons
        if buttons and item.kind is Kind.CHOICE and given.place and random.random() < 0.9:
            self._phone.tap(tx, buttons[given.place - 1])
        elif button := next((each for each in buttons if item.kind is Kind.RANGE and each.label == given.value), None):
            self._phone.tap(tx, button)
        else:
            language = among(self._stage.study.languages, person.family.row["language"])
            self._phone.write(tx, typed(given, language, random, with_care), random.random())
