"""A likely meaning is put back to the person as a short question of its own, and stored only on a yes."""

from datetime import date

from flows import questions
from flows.reading.meanings import yes_or_no
from flows.reading.replies import NOT_APPLICABLE
from flows.state import Button, Form, Prompt, Reading, Reply
from flows.step_builder import StepBuilder
from instruments.answers import Answer, answered
from instruments.items import Kind

_YES, _NO = "meant", "not meant"
_DOES_NOT_APPLY = "?"  # no code can be this


def put_back(builder: StepBuilder, guess: Answer) -> None:
    voice = builder.voice
    text = voice.say("Did you mean {answer}? Reply yes or no.", answer=_shown(builder, guess))
    buttons = (Button(voice.say("Yes"), _YES), Button(voice.say("No"), _NO))
    builder.step.reading = Reading.UNCLEAR
    builder.prompt(Prompt(text, buttons if builder.context.has_buttons else ()), new=True)
    builder.change(guess=guess.value or _DOES_NOT_APPLY)


def verdict(builder: StepBuilder, reply: Reply) -> bool | None:
    """Their yes or no to the open guess. Anything else is a reply to the question itself."""
    if not builder.chat.guess:
        return None
    if reply.form is Form.BUTTON:
        return {_YES: True, _NO: False}.get(reply.text)
    return yes_or_no(reply.text, builder.context.language) if reply.form is Form.TEXT else None


def guessed(guess: str) -> Answer:
    return NOT_APPLICABLE if guess == _DOES_NOT_APPLY else answered(guess)


def _shown(builder: StepBuilder, guess: Answer) -> str:
    item = builder.question.item
    if guess.value is None:
        return builder.voice.say("Does not apply")
    if item.kind is Kind.DATE:
        return builder.voice.date(date.fromisoformat(guess.value))
    return questions.as_said(builder.context, item, guess)
