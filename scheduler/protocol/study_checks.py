"""Mistakes that span several keys of `study.yaml`, or the study and its instruments."""

from collections.abc import Collection, Iterable, Mapping

from instruments.checks import Findings
from instruments.documents import Place
from instruments.mistakes import suggest
from instruments.schema import Instrument
from instruments.wording import Wording
from scheduler.protocol.addresses import read_phone
from scheduler.protocol.study import StudyFile
from scheduler.protocol.study_names import ROSTER_COLUMNS, name_mistakes
from scheduler.protocol.tell_checks import tell_mistakes
from scheduler.protocol.timepoints import Timepoint
from scheduler.protocol.trial_checks import trial_mistakes


def find_mistakes(study: StudyFile, instruments: Mapping[str, Instrument], on_offer: Collection[str]) -> Findings:
    yield from _people(study)
    yield from _wording(study)
    yield from _timepoints(study, on_offer)
    yield from tell_mistakes(study)
    yield from _groups(study, on_offer)
    yield from _links(study, instruments)
    yield from name_mistakes(study, instruments)
    yield from trial_mistakes(study, instruments)


def _people(study: StudyFile) -> Findings:
    for index, member in enumerate(study.team):
        try:
            if member.phone:
                read_phone(member.phone, study.country)
        except ValueError as error:
            yield ("team", index, "phone"), str(error)
    for name, role in study.roles.items():
        others = [other for other in study.roles if other != name]
        for key, other in (("helped_by", role.helped_by), ("never_shares_with", role.never_shares_with)):
            if other and other not in others:
                yield ("roles", name, key), f"there is no other role '{other}'. {suggest(other, others)}"
        place = ("roles", name, "helped_by")
        if role.helped_by in others and study.roles[role.helped_by].helped_by:
            yield place, f"'{role.helped_by}' is helped by somebody too. Name a role that needs no help."
        if role.helped_by and role.helped_by == role.never_shares_with:
            yield place, "a helper lends their phone, and 'never_shares_with' forbids that. Remove one of the two."
    for event in (event for event in study.events_with_time if event not in study.events):
        yield ("events_with_time",), f"'{event}' is not among 'events'. {suggest(event, study.events)}"
    for index, event in enumerate(study.events):
        if event in ROSTER_COLUMNS or event in study.events[:index]:
            yield ("events", index), f"the name '{event}' is already taken. Choose another."


def _wording(study: StudyFile) -> Findings:
    crisis_texts: dict[Place, Wording] = {("crisis_help",): study.crisis_help}
    crisis_texts |= {("roles", name, "crisis_help"): r.crisis_help for name, r in study.roles.items() if r.crisis_help}
    for place, wording in crisis_texts.items():
        for language in wording.gaps(study.languages):
            yield (
                place,
                f"'crisis_help' has no text in '{language}'. Add '{language}: ...' under it, or to a wording sheet.",
            )
    for place, wording in (crisis_texts | {("title",): study.title}).items():
        if wording.fields():
            yield place, f"'{place[-1]}' may go to strangers, so it cannot use {{child}} or {{top_problem}}."


def _timepoints(study: StudyFile, on_offer: Collection[str]) -> Findings:
    seen: set[tuple[str, str]] = set()
    for index, timepoint in enumerate(study.timepoints):
        here: Place = ("timepoints", index)
        yield from _counting(study, here, timepoint)
        for name, role in ((name, role) for name, _ in timepoint.occasions() for role in timepoint.roles):
            if (name, role) in seen:
                key = "weeks" if len(set(timepoint.weeks)) < len(timepoint.weeks) else "id"
                yield (*here, key), f"there are two timepoints called '{name}'. Rename or remove one."
            seen.add((name, role))
        for number, ask in enumerate(timepoint.ask):
            yield from _instruments((*here, "ask", number, "instrument"), ask.instrument, [*on_offer, *study.batteries])
            for role in ask.of:
                if role not in study.roles:
                    yield (*here, "ask", number, "of"), f"there is no role '{role}'. {suggest(role, study.roles)}"


def _counting(study: StudyFile, here: Place, timepoint: Timepoint) -> Findings:
    after, assessments = timepoint.after, [".".join(key) for key in study.occasions]
    if "." in after and after not in assessments:
        yield (*here, "after"), f"there is no assessment '{after}' (TIMEPOINT.ROLE). {suggest(after, assessments)}"
    elif "." in after and study.first_event(timepoint) is None:
        yield (*here, "after"), "these timepoints count from each other. Count one of them from an event."
    for key in ("at", "early", "late"):
        if not getattr(timepoint, key).is_calendar and after not in study.events_with_time:
            remedy = "To count from an event's time of day, list the event under 'events_with_time'."
            yield (*here, key), f"a timetable counts in days, weeks or months. Use one of those. {remedy}"
    for key, event in (("after", after), ("until", timepoint.until)):
        if event and "." not in event and event not in study.events:
            yield (*here, key), f"'{event}' is not among 'events'. {suggest(event, study.events)}"


def _instruments(place: Place, names: Iterable[str], on_offer: Collection[str]) -> Findings:
    for name in names:
        if name not in on_offer:
            yield place, f"there is no instrument '{name}'. {suggest(name, on_offer)}"


def _groups(study: StudyFile, on_offer: Collection[str]) -> Findings:
    for name, members in study.batteries.items():
        yield from _instruments(("batteries", name), members, on_offer)
        if name in on_offer:
            yield ("batteries", name), f"'{name}' is also an instrument. Give the battery another name."
    for index, adjustment in enumerate(study.adjust):
        yield from _instruments(("adjust", index, "instrument"), adjustment.instrument, [*on_offer, *study.batteries])


def _links(study: StudyFile, instruments: Mapping[str, Instrument]) -> Findings:
    links = {name for name, instrument in instruments.items() if instrument.link}
    for index, timepoint in enumerate(study.timepoints):
        for role in timepoint.roles:
            asked = study.spelled_out(name for ask in timepoint.ask if role in ask.of for name in ask.instrument)
            if links.intersection(asked) and (len(asked) > 1 or not timepoint.until):
                remedy = "Give it a timepoint of its own, with 'until: EVENT' for when it is done."
                yield ("timepoints", index, "ask"), f"a link is answered elsewhere. {remedy}"
