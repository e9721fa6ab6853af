"""What a study's languages still lack before families can be written to in them."""

from collections.abc import Iterator

from flows.catalogue import catalogue
from flows.language import own_words, shipped_as
from flows.messages import in_use
from flows.word_lists import RISK, listed_words, open_lists
from instruments.mistakes import InputError
from scheduler.protocol.study import Study

HOW_TO_FILL = "Run `checkback wording export --out wording/sheet.xlsx`, fill the sheet in, and run `checkback check`."
_MOST_NAMED = 5


def missing_messages(language: str) -> list[str]:
    """A language that we ship is ours to keep whole, so it never holds up a study."""
    voice = catalogue(language)
    return [] if shipped_as(language) else [each.id for each in in_use().values() if not voice.wording(each)]


def missing_words(language: str) -> list[str]:
    return [each.id for each in open_lists().values() if each.needed and not listed_words(language, each)]


def lacks_risk_phrases(language: str) -> bool:
    return not shipped_as(language) and not any(word.list == RISK for word in own_words(language).words)


def language_gaps(study: Study) -> Iterator[str]:
    for language in study.languages:
        lacking = {"messages": missing_messages(language), "word rows": missing_words(language)}
        if named := [f"{len(names)} of our {what} ({_some(names)})" for what, names in lacking.items() if names]:
            yield f"'{language}' lacks {' and '.join(named)}"


def require_wording(study: Study) -> None:
    """Refuses to run a study that would send placeholders, or English to somebody who does not read it."""
    gaps = [f"{gap}." for gap in language_gaps(study)]
    if lacking := study.without_wording:
        gaps.append(f"These instruments lack wording, and families would be sent placeholders: {', '.join(lacking)}.")
    if gaps:
        raise InputError(*gaps, HOW_TO_FILL)


def _some(names: list[str]) -> str:
    return ", ".join(names[:_MOST_NAMED]) + (", ..." if len(names) > _MOST_NAMED else "")
