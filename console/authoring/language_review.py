"""What `check` has to say about a study's languages, and about its rewording of our messages."""

from collections.abc import Iterator
from dataclasses import replace

from flows import invitations, questions
from flows.answer_sheet import AnswerSheet
from flows.catalogue import catalogue
from flows.commands import read_command
from flows.language import LANGUAGES, language_name, own_words, shipped_as
from flows.message_checks import message_findings
from flows.messages import FIELD, SOURCE_LANGUAGE, registry
from flows.sms import costly_characters, plain_typography, segments
from flows.state import Context, Subject
from flows.vocabulary import Command
from scheduler.protocol.addresses import SMS
from scheduler.protocol.language_gaps import HOW_TO_FILL, lacks_risk_phrases, language_gaps
from scheduler.protocol.study import Study

_FEW = 3
_ANOTHER_SCRIPT = 12  # costly characters


def summary(study: Study) -> Iterator[str]:
    for language in study.languages:
        own = own_words(language)
        if own.messages or own.words:
            counts = f"messages {len(own.messages)}, words to listen for {len(own.words)}"
            yield f"  The study's own {language_name(language, 'en')} ('{language}'): {counts}"


def warnings(study: Study, typical: Subject) -> Iterator[str]:
    for language in filter(lacks_risk_phrases, study.languages):
        yield (
            f"NO RISK PHRASES IN {language_name(language, 'en').upper()} ('{language}'). "
            "A child who writes of suicide, self-harm or abuse in it gets no urgent alert, "
            "and waits until somebody reads the inbox. "
            "Fill in the word row 'risk' of the wording sheet, with a clinician who speaks the language."
        )
    for gap in language_gaps(study):
        yield f"{gap}, so `serve` will not start. {HOW_TO_FILL}"
    for language in study.languages:
        yield from (finding.text for finding in message_findings(language, study.title.text(language)))
        yield from _left_in_english(language)
        context = Context(study.title.text(language), "", "", language, study.languages, typical.due, subject=typical)
        yield from _options_that_are_commands(study, context)
        if any(SMS in role.channels for role in study.roles.values()):
            yield from _costly_characters(language)
            yield from _longer_messages(language)
            yield from _longer_invitations(study, context)


def _left_in_english(language: str) -> Iterator[str]:
    texts = own_words(language).messages.items()
    same = [name for (name, _), own in texts if own.text == registry()[name].text and len(own.text.split()) > 2]
    if same:
        yield f"in '{language}' these messages are still in English: {_some(same)}."


def _options_that_are_commands(study: Study, context: Context) -> Iterator[str]:
    """STOP and HELP come before any answer, so the study's own words for them must be no option's."""
    if not any(own_words(language).words for language in study.languages):
        return
    shipped = [str(each) for each in study.languages if each in LANGUAGES]
    items = (item for name in study.asked_of_families for item in study.files[name].instrument.items)
    for label in dict.fromkeys(label for item in items for label in questions.labels(context, item)):
        command = read_command(label, context.language, study.languages)
        if command in (Command.STOP, Command.HELP) and read_command(label, SOURCE_LANGUAGE, shipped) is not command:
            yield f"whoever types the option '{label}' is taken to mean {command.upper()}. Change that word row."


def _costly_characters(language: str) -> Iterator[str]:
    """Only what our own text did not have already."""
    ours, found = catalogue(str(language)), dict[str, list[str]]()
    for (name, _), own in own_words(language).messages.items():
        message = registry()[name]
        if message.goes_by_sms and not _costly(ours.wording(message)) and (costly := _costly(own.text)):
            found[f"{own.where}: '{name}'"] = costly
    characters = sorted({character for each in found.values() for character in each})
    effect = "so an SMS holds 70 characters instead of 160"
    if len(characters) > _ANOTHER_SCRIPT:
        yield f"'{language}' is written in letters that the SMS alphabet lacks, {effect}."
    elif len(found) > _FEW:
        yield f"{next(iter(found))} and {len(found) - 1} more messages have some of {' '.join(characters)}, {effect}."
    else:
        yield from (f"{place} has {' '.join(costly)}, {effect}." for place, costly in found.items())


def _longer_messages(language: str) -> Iterator[str]:
    ours = catalogue(str(language))
    for (name, _), own in own_words(language).messages.items():
        message = registry()[name]
        before = ours.wording(message) or message.text
        is_comparable = message.goes_by_sms and (shipped_as(language) or not _costly(own.text))
        if is_comparable and (count := _segments(own.text)) > _segments(before):
            yield f"{own.where}: '{name}' takes {count} SMS segments, and ours takes {_segments(before)}. Shorten it."


def _longer_invitations(study: Study, context: Context) -> Iterator[str]:
    """They are made of several messages, and sent most often."""
    if not (own_words(context.language).messages and study.asked_of_families):
        return
    sheet = AnswerSheet((study.files[study.asked_of_families[0]].instrument,), {})
    ours = replace(context, language=shipped_as(context.language) or SOURCE_LANGUAGE, languages=())
    texts = {
        "an invitation": [invitations.invitation(each, sheet).text for each in (context, ours)],
        "a reminder": [invitations.reminder(each, sheet, (), (), False).text for each in (context, ours)],
    }
    for what, (own, before) in texts.items():
        if _segments(own) > _segments(before):
            counts = f"{_segments(own)} SMS segments, and ours in '{ours.language}' takes {_segments(before)}"
            yield f"{what} in '{context.language}' takes {counts}: {' '.join(own.split())}"


def _costly(text: str) -> list[str]:
    return costly_characters(plain_typography(text))


def _segments(text: str) -> int:
    """A field counts as the length of its name."""
    return segments(plain_typography(FIELD.sub(r"\1", text)))


def _some(names: list[str]) -> str:
    return ", ".join(names[:_FEW]) + (f" and {len(names) - _FEW} more" if len(names) > _FEW else "")
