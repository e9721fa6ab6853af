"""The columns and cells around the answers: the participant, each role's assessment, and derived outcomes."""

from collections.abc import Collection, Iterator
from enum import StrEnum

from console.analysis.exports.arms import Arms
from console.analysis.exports.cases import Case
from console.analysis.exports.dataset.columns import YES_NO, Cells, Column, Type, present
from console.analysis.exports.protocol import in_words
from console.analysis.exports.visits import MIXED, Visit
from instruments.scoring import show_value
from scheduler.protocol.study import Study
from scheduler.records.assessments import Ending
from storage.tables import AssessmentState, ExitKind, ParticipantStatus

MODES = {
    "sms": "SMS",
    "telegram": "Telegram",
    "web": "Web form",
    "team": "Entered by the team",
    MIXED: "More than one",
}
_REASONS = {
    Ending.DECLINED: "An item was declined",
    Ending.WITHHELD: "An instrument could not be asked in chat",
    Ending.NO_RESPONSE: "No response",
    Ending.NOT_OFFERED: "It could never be offered",
    Ending.OPTED_OUT: "The respondent stopped the messages",
    Ending.UNREACHABLE: "The respondent could not be reached",
    Ending.PAUSED: "The family was paused",
    Ending.ALREADY_PAST: "It had closed before it was planned",
    Ending.WITHDRAWN: "They had left the study",
    Ending.NO_LONGER_PLANNED: "No longer planned",
    Ending.LOCKED: "The data were locked",
}


def reason_in_words(reason: str) -> str:
    return next((words for ending, words in _REASONS.items() if ending == reason), in_words(reason))


def participant_columns(
    study: Study, arms: Arms, arm_names: Collection[str], strata: Collection[str], with_text: bool
) -> Iterator[Column]:
    yield Column(":participant", "Study id")
    yield Column(":timepoint", "Timepoint")
    yield Column(":occurrence", "The number of the event that it follows", Type.NUMBER, note="1 unless it repeats")
    if arms is not Arms.POOLED:
        yield Column(":arm", "Arm, masked" if arms is Arms.MASKED else "Arm", labels={each: each for each in arm_names})
    if arms is Arms.UNBLINDED:
        note = "Whoever has the case, or had it last. The same in every export"
        yield Column(":therapist", "Therapist, by a pseudonym", note=note, gives_way=True)
    yield Column(":site", "Site")
    yield Column(":entry_age", "Age in whole years at the first event", Type.NUMBER)
    yield Column(":randomised_on", "Day of randomisation", Type.DATE)
    yield Column(":status", "The participant's status now", labels=_spelled(ParticipantStatus))
    yield Column(":exit", "How the participant left the study", labels=_spelled(ExitKind))
    yield Column(":exit_on", "Day of leaving", Type.DATE)
    yield Column(":exit_step", "The intake step at which they left")
    if with_text:
        yield Column(":exit_reason", "Why they left")
    yield from (Column(f"{name}:", in_words(name), note="From the roster") for name in _attributes(study, with_text))
    yield from (Column(f"stratum:{name}", f"Stratum: {name}", note="As it was at allocation") for name in strata)


def participant_cells(study: Study, case: Case, with_text: bool) -> Cells:
    participant, gone = case.participant, case.exit
    cells: dict[str, object] = {
        ":participant": participant.study_id,
        ":arm": case.arm,
        ":therapist": case.therapist,
        ":site": participant.site,
        ":entry_age": show_value(case.values.get("entry_age")),
        ":randomised_on": case.randomised_on,
        ":status": participant.status,
    }
    if gone:
        cells |= {":exit": gone.kind, ":exit_on": gone.day, ":exit_step": gone.step}
        cells[":exit_reason"] = gone.reason if with_text else None
    cells |= {f"{name}:": participant.attributes.get(name) for name in _attributes(study, with_text)}
    return present(cells | {f"stratum:{name}": level for name, level in case.strata.items()})


def role_columns(role: str, windows: Collection[str]) -> Iterator[Column]:
    who, reasons = in_words(role), {each.value: reason_in_words(each) for each in Ending}
    unplanned = "Empty where nothing was planned for this role"
    yield Column(f"{role}:state", f"{who}: state of the assessment", labels=_spelled(AssessmentState), note=unplanned)
    yield Column(f"{role}:reason", f"{who}: why it ended without every answer", labels=reasons)
    yield Column(f"{role}:due", f"{who}: due day", Type.DATE)
    yield Column(f"{role}:answered_on", f"{who}: day of the last answer", Type.DATE)
    yield Column(f"{role}:days_from_due", f"{who}: days from the due day to the last answer", Type.NUMBER)
    for name in sorted(windows):
        yield Column(f"{role}:in_{name}", f"{who}: last answer within the window '{name}'", Type.NUMBER, YES_NO)
    yield Column(f"{role}:mode", f"{who}: how the answers came", labels=MODES)
    yield Column(f"{role}:respondent", f"{who}: who answered", Type.NUMBER, note="Changes when a person is replaced")


def role_cells(visit: Visit) -> Cells:
    assessment = visit.assessment
    facts = {"state": assessment.state, "reason": assessment.reason, "due": assessment.due, "mode": visit.mode}
    last = {"answered_on": visit.answered_on, "days_from_due": visit.days_from_due, "respondent": visit.respondent_id}
    flags = {f"in_{name}": int(is_in) for name, is_in in visit.in_windows.items()}
    return present(
        {f"{assessment.role}:{name}": value for each in (facts, last, flags) for name, value in each.items()}
    )


def outcome_columns(study: Study, unblinded: bool) -> Iterator[Column]:
    shown = {key.rpartition(".")[2] for key, _, _ in study.outcomes() if unblinded or key not in study.unblinding}
    for name, derived in ((name, each) for name, each in study.derived.items() if name in shown):
        note = f"{'How often ' * bool(derived.count)}{derived.expression.source}"
        note += f", for any item of {' '.join(derived.any_item)}" * bool(derived.any_item)
        note += f". At {', '.join(derived.at)}" if derived.at else ". The same in all of a participant's rows"
        yield Column(f"{name}:=", in_words(name), Type.NUMBER, note=f"{note}. True is 1, and false 0")


def outcome_cells(study: Study, case: Case, timepoint: str) -> Cells:
    keys = {name: f"{timepoint}.{name}" if derived.at else name for name, derived in study.derived.items()}
    return present({f"{name}:=": show_value(case.values.get(key)) for name, key in keys.items()})


def _attributes(study: Study, with_text: bool) -> list[str]:
    """One whose values the study does not list may hold anything. A therapist is a name, and tells the arm."""
    listed = (name for name, values in study.attributes.items() if values or with_text)
    return [name for name in dict.fromkeys(["sex", *listed]) if name not in ("site", "therapist")]


def _spelled(codes: type[StrEnum]) -> dict[str, str]:
    return {str(code): in_words(code) for code in codes}
