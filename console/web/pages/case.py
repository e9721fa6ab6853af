"""One child: the overview, the conversation, and the team's everyday acts."""

from datetime import date
from typing import Any

from bot.notes import LONGEST_NOTE, write_to
from console.accounts import acts
from console.accounts.access import Right, Unknown
from console.views import blind, to_do
from console.views.courses import courses_of
from console.views.people import conversation, people_of
from console.views.plain_messages import plain_messages_of
from console.web.calls import Call, Download, Go, Result, Show, about, case_path, get, has_reason, post
from console.web.charts import lay_out
from scheduler.protocol.facts import age_on
from scheduler.records.people import respondents_of, today_for
from scheduler.timing import participation
from storage.tables import Allocation, AssessmentState, Event, Exit, ExitKind, Message, Participant, Respondent
from trial import allocation, events, intake
from trial.access import unlink_address
from trial.exits import record_exit
from trial.registration import FieldError
from trial.roster import read_when

_MESSAGES_PER_PAGE = 100


def heading(call: Call, participant: Participant) -> dict[str, Any]:
    """What every page about a child begins with."""
    call.access.note_look("participant viewed", participant.study_id)
    born, today = participant.date_of_birth, today_for(call.tx, participant)
    return {
        "participant": participant,
        "age": age_on(today, date.fromisoformat(born)) if born else None,
        "today": today,
        "stage": intake.stage(call.tx, call.study, participant),
        "gone": call.tx.first(Exit, participant_id=participant.id),
    }


def overview(call: Call) -> Result:
    access, participant = call.access, call.participant(Right.CASES)
    runs_it = access.viewer.may(Right.FAMILIES)
    allocated = call.tx.first(Allocation, participant_id=participant.id) if runs_it else None
    timetable = [each for each in access.assessments(participant) if each.state is not AssessmentState.CANCELLED]
    occasions: dict[tuple[str, int], dict[str, Any]] = {}
    for each in timetable:
        occasions.setdefault((each.timepoint, each.occurrence), {})[each.role] = each
    recorded = call.tx.all(Event, participant_id=participant.id)
    hidden = call.study.telling_events if allocated and not access.knows_arm(participant) else ()
    values = {
        "alerts": to_do.alerts_about(access, participant),
        "charts": [lay_out(course) for course in courses_of(access, participant)],
        "occasions": occasions,
        "roles": [
            role
            for role in dict.fromkeys([*call.study.roles, *(each.role for each in timetable)])
            if any(each.role == role for each in timetable)
        ],
        "people": people_of(access, participant) if runs_it else {},
        "events": sorted((each for each in recorded if each.name not in hidden), key=lambda each: each.day),
        "told": plain_messages_of(access, participant) if runs_it else [],
        "may_record": access.events(),
        "has_arm": allocated is not None,
        "arm": allocated.arm if allocated and access.knows_arm(participant) else None,
    }
    return Show("case.html", heading(call, participant) | values)


def messages(call: Call) -> Result:
    participant = call.participant(Right.FAMILIES)
    people = people_of(call.access, participant)
    role = call.path.get("role") or next(
        (name for name, each in people.items() if each.addresses), next(iter(people), "")
    )
    theirs = [each.id for each in call.tx.all(Respondent, participant_id=participant.id, role=role)]
    skip = (call.page_number() - 1) * _MESSAGES_PER_PAGE
    said = conversation(call.access, Message.table.c.respondent_id.in_(theirs), _MESSAGES_PER_PAGE, skip)
    paging = {"page": call.page_number(), "has_more": len(said) == _MESSAGES_PER_PAGE, "longest": LONGEST_NOTE}
    return Show(
        "conversation.html", heading(call, participant) | paging | {"people": people, "role": role, "said": said}
    )


def write(call: Call) -> Result:
    participant, role = call.participant(Right.FAMILIES), call.path["role"]
    if (respondent := respondents_of(call.tx, participant.id).get(role)) is None:
        raise Unknown
    with about("text"):
        write_to(call.tx, call.site.setup, call.actor, respondent, call.text("text"))
    return Go(case_path(participant.study_id, "conversation", role), f"It goes to the {role} within their hours.")


def record_event(call: Call) -> Result:
    participant, name = call.participant(Right.CASES), call.required("event", "Choose an event.")
    written = f"{call.required('date', 'Give the day.')} {call.text('time')}".strip()
    with about("date"):
        day = read_when(written, call.study).day
    acts.require_event(call.access, participant.study_id, name)
    _require_sight(call, participant, name)
    if call.text("remove"):
        call.required("reason", "Say why it is taken back.")
        number = _number(call, {}) if call.text("number") else None
        with about("date"):
            events.remove_event(call.tx, call.study, call.actor, participant.study_id, name, written, number)
        return Go(case_path(participant.study_id), "The event is taken back.")
    earlier = {each.number: each.day for each in call.tx.all(Event, participant_id=participant.id, name=name)}
    number = _number(call, earlier)
    if earlier.get(number, day) != day:
        if f"{name}:{number}:{earlier[number]}" not in call.text("seen").split() and "seen" in call.form:
            new = max(earlier) + 1
            raise FieldError(
                {
                    "number": f"a colleague has just recorded number {number} on {earlier[number]}. "
                    f"Give {new} for a new one, or send it again to correct that one."
                }
            )
        call.required("reason", f"This would move it from {earlier[number]}. Say why, or give a new number.")
    moved = acts.record_event(call.access, participant.study_id, name, written, number, call.text("reason"))
    return Go(
        case_path(participant.study_id), f"Recorded. {f'{len(moved)} changes to the timetable.' if moved[1:] else ''}"
    )


def pause_or_resume(call: Call) -> Result:
    study_id, is_pause = call.participant(Right.FAMILIES).study_id, call.text("do") == "pause"
    (participation.pause if is_pause else participation.resume)(call.tx, call.actor, study_id)
    return Go(
        case_path(study_id), "Paused. Windows still close, and danger is still heard." if is_pause else "Resumed."
    )


def leave(call: Call) -> Result:
    participant, kind = call.participant(Right.FAMILIES), call.required("kind", "Choose who is leaving, and how.")
    call.required("reason", "Say why, without names.")
    if kind not in tuple(ExitKind):
        stranded = participation.withdraw(
            call.tx, call.study, call.actor, participant.study_id, kind.removeprefix("role:")
        )
        news = [
            "Contact with them has ended.",
            *(f"The {each} answered on that phone, and now has no address." for each in stranded),
        ]
        return Go(case_path(participant.study_id), " ".join(news))
    record_exit(call.tx, call.study, call.actor, participant, ExitKind(kind), call.day("on"))
    return Go(case_path(participant.study_id), "Nothing more will be sent. The answers stay.")


def unlink(call: Call) -> Result:
    participant = call.participant(Right.FAMILIES)
    role, _, kind = call.required("address", "Choose an address.").partition(":")
    holder = respondents_of(call.tx, participant.id).get(role)
    if holder and str(holder.id) not in call.text("people").split():
        raise FieldError({"address": f"The {role} is now {holder.name or 'somebody else'}. Check, and send it again."})
    unlink_address(call.tx, call.study, call.actor, participant.study_id, role, kind)
    return Go(case_path(participant.study_id), f"The {role}'s {kind} is cut off, with their links and visits.")


def reinstate(call: Call) -> Result:
    participant = call.participant(Right.FAMILIES)
    call.required("reason", "Say why.")
    intake.reinstate(call.tx, call.study, call.actor, participant)
    return Go(case_path(participant.study_id), f"{participant.study_id} is back in the study.")


def unblind(call: Call) -> Result:
    participant = call.participant(Right.FAMILIES)
    call.required("reason", "Unblinding needs a reason, for the audit trail.")
    with about("reason"):
        allocation.unblind(call.tx, call.actor, participant)
    return Go(case_path(participant.study_id), "You are now unblinded for this participant. That is on the record.")


def family_copy(call: Call) -> Result:
    from console.analysis.exports.family import export_family

    participant = call.participant(Right.FAMILIES)
    call.required("reason", "Say who asked for it.")
    packed = export_family(call.tx, call.study, call.actor, participant, call.access.knows_arm(participant))
    return Download(packed, "application/zip", f"family-{call.tx.now:%Y-%m-%d}.zip")


def _require_sight(call: Call, participant: Participant, event: str) -> None:
    """Whether it is a first, a next or a correction would tell the arm."""
    has_arm = call.tx.first(Allocation, participant_id=participant.id)
    if has_arm and event.casefold() in call.study.telling_events and blind.is_blind_to(call.access, participant.id):
        raise FieldError(
            {"event": "This event can tell the arm. Unblind yourself first, or leave it to the therapist."}
        )


def _number(call: Call, earlier: dict[int, date]) -> int:
    written = call.text("number")
    if not written and not earlier:
        return 1
    if not (written.isascii() and written.isdigit() and len(written) < 5 and int(written)):
        new = max(earlier, default=0) + 1
        raise FieldError({"number": f"Give {new} for a new one, or an earlier number to correct that one."})
    return int(written)


_CASE = "/participants/{id}"
ROUTES = [
    get(_CASE, Right.CASES, overview),
    get(f"{_CASE}/conversation", Right.FAMILIES, messages),
    get(f"{_CASE}/conversation/{{role}}", Right.FAMILIES, messages),
    post(f"{_CASE}/conversation/{{role}}", Right.FAMILIES, write, again=messages),
    post(f"{_CASE}/events", Right.CASES, record_event, again=overview),
    post(f"{_CASE}/pause", Right.FAMILIES, pause_or_resume, again=overview),
    post(f"{_CASE}/leave", Right.FAMILIES, leave, again=overview),
    post(f"{_CASE}/reinstate", Right.FAMILIES, reinstate, again=overview),
    post(f"{_CASE}/copy", Right.FAMILIES, family_copy, again=overview),
    post(f"{_CASE}/unlink", Right.FAMILIES, unlink, again=overview),
    post(f"{_CASE}/unblind", Right.FAMILIES, unblind, again=overview, needs_code=has_reason),
]
