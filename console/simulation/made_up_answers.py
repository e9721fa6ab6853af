"""Made-up answers, for the demo and for trying a study out."""

from dataclasses import dataclass
from datetime import timedelta
from fractions import Fraction
from random import Random

from bot.conversation import Conversation, Setup
from console.simulation.sandbox import Sandbox
from flows.answer_sheet import AnswerSheet, Key, Question
from flows.state import Phase
from instruments.answers import answered
from instruments.items import Item, Kind
from instruments.numbering import listing
from instruments.numbers import as_number, show_number
from instruments.scoring import rules_met
from scheduler.records.people import address_for
from storage.transaction import Transaction

TYPING = timedelta(seconds=35)
_WORDS = ("homework", "falling asleep", "arguments at home", "feeling left out", "exams")
_TRIES = 20


@dataclass(frozen=True)
class Made:
    typed: str
    code: str


def make_up(item: Item, random: Random, level: float | None = None, spread: float = 0.18) -> Made:
    """`level`, from 0 to 1, is where among the codes the answer tends to lie."""
    place = random.random() if level is None else min(max(random.gauss(level, spread), 0.0), 0.999)
    if item.kind in (Kind.CHOICE, Kind.MULTIPLE):
        coded = [(number, option.value) for number, option in enumerate(item.options, 1) if option.value is not None]
        number, code = coded[int(place * len(coded))]
        return Made(str(number), code)
    if item.kind is Kind.RANGE:
        code = item.codes[int(place * len(item.codes))]
    elif item.kind is Kind.NUMBER:
        low = Fraction(item.min if item.min is not None else min(0, item.max or 0))
        code = show_number(low + int(place * ((Fraction(item.max) if item.max is not None else low + 40) - low)))
    else:
        code = f"2020-0{random.randint(1, 9)}-15" if item.kind is Kind.DATE else random.choice(_WORDS)
    return Made(code, code)


def counts_down(item: Item) -> bool:
    """Whether its options run from the highest code to the lowest, as Yes before No. A level goes by the list."""
    codes = [as_number(option.value) for option in item.options if option.value is not None]
    return len(codes) > 1 and codes[0] is not None and codes[-1] is not None and codes[0] > codes[-1]


def number_shown(item: Item, made: Made, language: str) -> int:
    """The one beside the chosen option. `made.typed` is its place in the list, which need not be the same."""
    labels = [option.text.text(language) for option in item.options] + ["NA"] * item.not_applicable
    return listing(labels)[int(made.typed) - 1].number


def calm_answer(sheet: AnswerSheet, question: Question, random: Random, level: float | None = None) -> Made:
    """One that meets no safety rule, if there is one to be found."""
    instrument, so_far = question.instrument, sheet.of(question.instrument)
    before = rules_met(instrument, so_far)
    for attempt in range(_TRIES):
        made = make_up(question.item, random, None if attempt else level)
        if rules_met(instrument, {**so_far, question.item.id: answered(made.code)}) <= before:
            break
    return made


def fill_in(sheet: AnswerSheet, random: Random, level: float | None = None) -> dict[Key, str]:
    """Codes for all that is left of a form."""
    codes = {}
    while (question := sheet.at(None).current()) and not question.instrument.link:
        codes[question.key] = calm_answer(sheet, question, random, level).code
        sheet = sheet.with_answer(question, answered(codes[question.key]))
    return codes


async def answer_the_rest(
    sandbox: Sandbox, channel: str, sender: str, random: Random, level: float | None = None
) -> None:
    """Texts as a person would, until nothing is open at this address."""
    service = sandbox.service
    while text := await service.store.run(lambda tx: _next_text(tx, service.setup, channel, sender, random, level)):
        await sandbox.run_until(sandbox.clock.now() + TYPING)
        await sandbox.write(channel, sender, text)


def _next_text(tx: Transaction, setup: Setup, channel: str, sender: str, random: Random, level: float | None) -> str:
    conversation = Conversation(tx, setup, address_for(tx, channel, sender))
    chat, assignment = conversation.chat, conversation.current()
    if assignment is None or chat.stopped or chat.phase in (Phase.IDLE, Phase.CLOSED):
        return ""
    if chat.phase is Phase.CODE:
        return assignment.respondent.code
    question = (sheet := conversation.sheet(assignment)).current()
    is_asked = question and chat.phase is Phase.ASKING and not chat.choosing_language
    if not (question and is_asked):
        return "1"
    made, language = calm_answer(sheet, question, random, level), conversation.context(assignment.respondent).language
    return str(number_shown(question.item, made, language)) if question.item.options else made.typed
