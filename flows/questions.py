"""A question as it is shown, and what its buttons mean."""

from collections.abc import Sequence
from datetime import date

from flows.answer_sheet import AnswerSheet, Key, Question
from flows.reading.replies import NOT_APPLICABLE, choose
from flows.state import Button, Context, Prompt
from instruments.answers import Answer, answered
from instruments.items import Item, Kind
from instruments.numbering import has_own_numbers, listing, without_number

SKIP, DONE, DOES_NOT_APPLY, BACK = "skip", "done", "na", "back"
BREAK_EVERY = 20
MOST_RANGE_BUTTONS = 24
LONGEST_QUOTE = 200
_EXAMPLE_DAY = date(2020, 12, 25)


def labels(context: Context, item: Item) -> list[str]:
    fields = context.fields
    shown = [option.text.fill(context.language, fields) for option in item.options]
    return [*shown, context.voice.say("Does not apply")] if shown and item.not_applicable else shown


def option_lines(context: Context, item: Item) -> list[str]:
    return [each.line for each in listing(labels(context, item))]


def shows_own_numbers(context: Context, item: Item) -> bool:
    return has_own_numbers(labels(context, item))


def ask(
    context: Context, sheet: AnswerSheet, question: Question, resuming: bool = False, introduce: bool = True
) -> Prompt:
    item, total = question.item, len(sheet)
    introductions, text = worded(context, sheet, question, resuming)
    lines = introductions if introduce else []
    lines.append(text if item.kind is Kind.LINK else f"({question.number}/{total}) {text}")
    lines += option_lines(context, item)
    lines += _how_to_answer(context, item)
    is_answered = sheet.has_answer(question)
    if is_answered:
        lines.append(context.voice.say("SKIP keeps the answer that was given."))
    if introduce and question.number % BREAK_EVERY == 0 and total - question.number >= BREAK_EVERY // 2:
        lines.append(context.voice.say("Need a break? Text LATER."))
    return Prompt("\n".join(lines), _buttons(context, item, is_answered) if context.has_buttons else ())


def worded(context: Context, sheet: AnswerSheet, question: Question, resuming: bool) -> tuple[list[str], str]:
    """What is read before the question, and the question."""
    item, fields = question.item, context.fields | _quoted_answers(context, sheet, question)
    introductions = [wording.fill(context.language, fields) for wording in sheet.introductions(question, resuming)]
    return introductions, " ".join(
        wording.fill(context.language, fields) for wording in (item.stem, item.text) if wording
    )


def _quoted_answers(context: Context, sheet: AnswerSheet, question: Question) -> dict[str, str]:
    instrument = question.instrument
    quoted = (instrument.by_id[name] for name in instrument.fields if name in instrument.by_id)
    return {
        item.id: as_said(
            context, item, None if sheet.is_hidden(Key(instrument.id, item.id)) else sheet.of(instrument).get(item.id)
        )
        for item in quoted
        if item.kind is not Kind.LINK
    }


def as_said(context: Context, item: Item, answer: Answer | None) -> str:
    if answer is None or answer.value is None:
        return "..."
    chosen = [option for option in item.options if option.value in answer.value.split()]
    said = " ".join((", ".join(o.text.fill(context.language, context.fields) for o in chosen) or answer.value).split())
    return said if len(said) <= LONGEST_QUOTE else f"{said[:LONGEST_QUOTE]}..."


def numbered(options: Sequence[str]) -> list[str]:
    """One of our own lists."""
    return [each.line for each in listing(options, by_place=True)]


def button_answer(context: Context, item: Item, value: str) -> Answer | None:
    """A button's data need not match any button that we sent, so it is checked like any reply."""
    if value == DOES_NOT_APPLY and item.not_applicable:
        return NOT_APPLICABLE
    if item.kind is Kind.RANGE:
        return answered(value) if value in item.codes else None
    index = option_index(context, item, value)
    return None if index is None else choose(item, [index])


def option_index(context: Context, item: Item, value: str) -> int | None:
    return {str(index + 1): index for index in range(len(labels(context, item)))}.get(value)


def picked_so_far(context: Context, item: Item, picked: Sequence[int]) -> Prompt:
    chosen = ", ".join(labels(context, item)[index] for index in picked) or "-"
    text = context.voice.say("Chosen: {options}. Tap more, or Done.", options=chosen)
    return Prompt(text, _buttons(context, item))


def anchors(context: Context, item: Item) -> list[str]:
    shown = ((point, label.fill(context.language, context.fields)) for point, label in sorted(item.labels.items()))
    return [f"{point} = {words}" for point, label in shown if (words := without_number(label, point))]


def _how_to_answer(context: Context, item: Item) -> list[str]:
    lines = [*anchors(context, item), _form_of_answer(context, item)]
    if item.not_applicable and not item.options:
        lines.append(context.voice.say("NA = does not apply"))
    return [line for line in lines if line]


def _form_of_answer(context: Context, item: Item) -> str:
    voice = context.voice
    match item.kind:
        case Kind.CHOICE | Kind.LINK:
            return ""
        case Kind.MULTIPLE:
            return voice.say("Pick one or more.")
        case Kind.RANGE:
            return voice.say("Reply {low} to {high}.", low=item.range[0], high=item.range[1])
        case Kind.NUMBER if item.min is not None and item.max is not None:
            return voice.say("Reply {low} to {high}.", low=item.min, high=item.max)
        case Kind.NUMBER:
            return voice.say("Reply a number.")
        case Kind.DATE:
            example = _EXAMPLE_DAY.strftime("%m/%d/%Y" if context.month_first else "%d/%m/%Y")
            return voice.say("Like {date}", date=example)
        case Kind.TEXT:
            return voice.say("Write, or SKIP.") if item.optional else ""


def _buttons(context: Context, item: Item, is_answered: bool = False) -> tuple[Button, ...]:
    buttons = [Button(label, str(number)) for number, label in enumerate(labels(context, item), 1)]
    if item.kind is Kind.RANGE and len(item.codes) <= MOST_RANGE_BUTTONS:
        buttons = [Button(code, code) for code in item.codes]
    if item.kind is Kind.MULTIPLE:
        buttons.append(Button(context.voice.say("Done"), DONE))
    if is_answered:
        buttons.append(Button(context.voice.say("Keep the answer"), SKIP))
    elif item.optional and item.kind is not Kind.MULTIPLE:
        buttons.append(Button(context.voice.say("Skip"), SKIP))
    if item.not_applicable and not item.options:
        buttons.append(Button(context.voice.say("Does not apply"), DOES_NOT_APPLY))
    return tuple(buttons)
