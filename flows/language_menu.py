"""The LANGUAGE command. It leaves the phase alone, so the conversation goes on where it was."""

from dataclasses import replace

from flows.language import language_name
from flows.reading.replies import read_option
from flows.state import Form, Phase, Reading, Reply
from flows.step_builder import StepBuilder
from flows.vocabulary import vocabulary


def show(builder: StepBuilder) -> None:
    builder.change(choosing_language=True)
    builder.prompt(builder.language_menu(), new=True)


def is_chosen(builder: StepBuilder, reply: Reply) -> bool:
    return builder.chat.choosing_language and _read(builder, reply.text) is not None


def choose(builder: StepBuilder, reply: Reply) -> None:
    language = _read(builder, reply.text) if reply.form in (Form.TEXT, Form.BUTTON) else None
    if language is None:
        builder.not_understood()
        return
    builder.understood(Reading.COMMAND)
    builder.change(choosing_language=False)
    builder.step.language = language
    builder.context = replace(builder.context, language=language)
    builder.say(builder.voice.say("We will write in English."))
    if builder.chat.phase not in (Phase.IDLE, Phase.CLOSED):
        builder.carry_on()


def _read(builder: StepBuilder, text: str) -> str | None:
    """A language may be named in itself, in the current one or in English, or by its code."""
    languages, known = builder.context.languages, vocabulary(builder.context.language)
    spellings = [
        [language_name(each, named_in) for each in languages] for named_in in (None, builder.context.language, "en")
    ]
    for names in (*spellings, list(languages)):
        if (index := read_option(text, names, known)) is not None:
            return languages[index]
    return None
