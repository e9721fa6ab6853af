"""Mistakes in a study's plain messages."""

from instruments.checks import Findings
from instruments.documents import Place
from instruments.mistakes import suggest
from instruments.wording import Wording
from scheduler.protocol.study import STAFF, StudyFile
from scheduler.protocol.timepoints import Timepoint

FIELDS = ("date", "time", "child")
_LONGEST = 1000  # with the title and our own lines, it still goes as one text


def tell_mistakes(study: StudyFile) -> Findings:
    seen: set[tuple[str, str]] = set()
    for index, timepoint in enumerate(study.timepoints):
        here: Place = ("timepoints", index)
        for number, tell in enumerate(timepoint.tell):
            yield from _recipients(study, (*here, "tell", number, "to"), tell.to)
            yield from _text(study, (*here, "tell", number, "text"), timepoint, tell.text)
        for role in timepoint.roles_told:
            for name, _ in timepoint.occasions():
                if (name, role) in seen:
                    yield (*here, "id"), f"there are two timepoints called '{name}'. Rename or remove one."
                seen.add((name, role))
            if sum(max(map(len, tell.text.texts.values())) for tell in timepoint.tell if role in tell.to) > _LONGEST:
                yield (*here, "tell"), f"the {role} would be told over {_LONGEST} characters at once. Shorten it."


def _recipients(study: StudyFile, place: Place, roles: tuple[str, ...]) -> Findings:
    for role in roles:
        if role not in study.roles:
            yield place, f"there is no role '{role}'. {suggest(role, study.roles)}"
        elif role == STAFF:
            yield place, f"the role '{STAFF}' is never messaged. Take it out."


def _text(study: StudyFile, place: Place, timepoint: Timepoint, text: Wording) -> Findings:
    for language in text.gaps(study.languages):
        example = ", ".join(f'{each}: "..."' for each in study.languages)
        yield place, f"the message has no text in '{language}'. Write {{{example}}}, or use a wording sheet."
    for field in sorted(text.fields().difference(FIELDS)):
        yield place, f"a message cannot use {{{field}}}. It can use {{date}}, {{time}} and {{child}}."
    if "time" in text.fields() and timepoint.after not in study.events_with_time:
        yield (
            place,
            f"{{time}} needs an event with a time, and '{timepoint.after}' is not in 'events_with_time'.",
        )
    if text.has_age_bands:
        yield place, "a message has no age bands. Write one for each age, with a condition such as 'if: age < 8'."
    for language in text.texts:
        if set(text.fill(language, dict.fromkeys(text.fields(), ""))) & {"{", "}"}:
            yield place, "a brace is left open, and would be sent as it is. Write a field like {time}."
