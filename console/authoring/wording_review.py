"""What `check` has to say about the wording of the questions: what is not used, and what makes an SMS dearer."""

from collections.abc import Iterator

from flows.sms import costly_characters, plain_typography
from instruments.language_codes import kin
from instruments.loading import is_in_library
from instruments.supply import Slot
from scheduler.protocol.study import Study

_FEW = 3
_A_SLIP = 6  # more than this many costly characters is another script
_HALF_AS_MANY = "so an SMS holds 70 characters instead of 160"


def overruled_texts(study: Study) -> list[str]:
    """A sheet wins over the study's own files, and a translator's sheet holds a copy of every original text.

    So an edit of the file would otherwise do nothing, in silence. A library text can only be reworded in a sheet.
    """
    sent = _languages_sent(study)
    found = (
        f"{line}: {slot.name} in '{language}' is not used, because {slot.where[language]} has other words for it. "
        "Empty that cell to use the file's, or make the two alike. Mend any translation beside it."
        for file in study.files.values()
        for slot in file.slots
        for language, line in slot.overruled.items()
        if language.partition(" ")[0] in sent and not is_in_library(line)
    )
    return list(dict.fromkeys(found))


def costly_wording(study: Study) -> Iterator[str]:
    """A slip is pointed at. Letters that the language needs everywhere get one line, so that it buries nothing."""
    slots = [slot for name in study.asked_of_families for slot in study.files[name].slots]
    for language in _languages_sent(study):
        texts = dict(_texts_in(language, slots))
        costly = {place: found for place, text in texts.items() if (found := costly_characters(plain_typography(text)))}
        characters = sorted({character for found in costly.values() for character in found})
        if len(costly) <= _FEW:
            slips = ((place, found) for place, found in costly.items() if len(found) <= _A_SLIP)
            yield from (f"{place} has {' '.join(found)}, {_HALF_AS_MANY}." for place, found in slips)
        elif len(characters) <= _A_SLIP:
            yield f"{_first_of(list(costly))} have some of {' '.join(characters)}, {_HALF_AS_MANY}."
        curly = [place for place, text in texts.items() if place not in costly and text != plain_typography(text)]
        subjects = [f"{place} has" for place in curly] if len(curly) <= _FEW else [f"{_first_of(curly)} have"]
        yield from (f"{subject} curly quotes or long dashes. By SMS they are sent straight." for subject in subjects)


def _texts_in(language: str, slots: list[Slot]) -> Iterator[tuple[str, str]]:
    """Each with its place. Braces are in the SMS alphabet, so fields can stay in."""
    for slot in slots:
        for key, text in slot.texts.items():
            if key.partition(" ")[0] == language:
                yield f"{slot.where[key]}: {slot.name} in '{key}'", text


def _first_of(places: list[str]) -> str:
    return f"{places[0]} and {len(places) - 1} more texts"


def _languages_sent(study: Study) -> list[str]:
    """With the language that each region falls back on."""
    return list(dict.fromkeys(each for language in study.languages for each in kin(language)))
