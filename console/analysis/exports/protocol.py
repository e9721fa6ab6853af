"""What the data set and the report read out of a study's files."""

from collections.abc import Iterator
from fractions import Fraction

from instruments.items import Item
from instruments.numbers import round_half_up
from instruments.schema import Instrument
from instruments.wording import Wording
from scheduler.protocol.study import Study

BASELINE = "baseline"
_DAYS_IN = {"day": Fraction(1), "week": Fraction(7), "month": Fraction(1461, 48)}


def timepoint_order(study: Study) -> dict[str, int]:
    return {name: place for place, name in enumerate(dict.fromkeys(name for name, _ in study.occasions))}


def asked(study: Study) -> Iterator[tuple[str, str, Instrument]]:
    """Each timepoint, role and instrument, whatever its conditions."""
    for (name, role), timepoint in study.occasions.items():
        names = study.spelled_out(each for ask in timepoint.ask if role in ask.of for each in ask.instrument)
        yield from ((name, role, study.files[each].instrument) for each in names)


def starting_event(study: Study) -> str:
    """What time in the trial is counted from: the randomisation, or the first event of a study that has none."""
    return study.randomising_event if study.randomising_event in study.events else study.events[0]


def planned_weeks(study: Study) -> dict[str, Fraction]:
    """For each timepoint that the protocol fixes from the start. Whatever can serve as the baseline is week 0."""
    weeks: dict[str, Fraction] = {}
    for timepoint in (each for each in study.timepoints if each.after == starting_event(study)):
        for name, offset in timepoint.occasions():
            weeks.setdefault(name, round_half_up(offset.count * _DAYS_IN.get(offset.unit, Fraction(0)) / 7, 2))
    return weeks | dict.fromkeys(baseline_timepoints(study), Fraction(0))


def baseline_timepoints(study: Study) -> list[str]:
    """Those that can serve as the baseline, the best last. Every other timepoint is a follow-up."""
    last = study.events.index(starting_event(study))
    early = {*study.events[: last + 1], *(step.records for step in study.intake.steps if step.records)}
    found = [name for name, role in study.occasions if name == BASELINE or _falls_on(study, name, role) in early]
    return sorted(dict.fromkeys(found), key=lambda name: name == BASELINE)


def _falls_on(study: Study, name: str, role: str) -> str | None:
    """The event that a timepoint follows with no time between, perhaps by way of other timepoints."""
    timepoint = study.occasions[name, role]
    offset = dict(timepoint.occasions())[name]
    earlier, _, their_role = timepoint.after.partition(".")
    if offset.count and offset.is_calendar:
        return None
    return _falls_on(study, earlier, their_role) if their_role else earlier


def label(study: Study, wording: Wording) -> str:
    """On one line, and in English where the study has it, as the rest of the labels are. Fields stay unfilled."""
    return " ".join(wording.text("en" if "en" in study.languages else study.languages[0]).split())


def code_labels(study: Study, item: Item) -> dict[str, str]:
    ends = {str(point): label(study, text) for point, text in item.labels.items()}
    return ends | {option.value: label(study, option.text) for option in item.options if option.value is not None}


def in_words(name: str) -> str:
    text = name.replace("_", " ")
    return text[:1].upper() + text[1:]
