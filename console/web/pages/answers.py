"""One assessment: its answers and scores, entering, correcting and redating them, reopening it, and resending it."""

from dataclasses import dataclass, replace

from bot.conversation import first_name
from console.accounts import acts
from console.accounts.access import Forbidden, Right
from console.views import blind
from console.web.calls import Call, Go, Result, Show, about, case_path, get, post
from console.web.pages.case import heading
from flows.answer_sheet import NOT_ASKED, AnswerSheet, Key, Question
from instruments.answers import Answer, Status
from instruments.codes import possible
from instruments.items import Item, Kind
from instruments.mistakes import InputError
from scheduler.protocol.study import STAFF
from scheduler.records import blinding
from scheduler.records.assessments import load_sheet
from scheduler.records.people import respondents_of
from scheduler.records.scores import child_facts
from storage.tables import Assessment, Participant, StoredAnswer, StoredScore
from trial import entry, interventions
from trial.registration import FieldError

_MOST_CHOICES = 24
_ASSESSMENT = "/participants/{id}/assessments/{number:[0-9]{1,9}}"


@dataclass(frozen=True)
class Line:
    key: str
    item: Item
    introduction: str
    text: str
    hint: str
    choices: dict[str, str]
    code: str
    history: list[StoredAnswer]
    typed: str | None = None  # on a form that came back: what they had changed it to
    is_overtaken: bool = False  # somebody else changed it while the form was open


def show(call: Call) -> Result:
    participant, assessment = _find(call, Right.CASES)
    sheet, changes = _sheet(call, assessment), _changes(call)
    assessment, overtaken = blind.as_seen(call.access, assessment), _overtaken(call, sheet, changes)
    language, fields = _language(call, participant, assessment), _fields(call, participant, assessment, sheet)
    history: dict[Key, list[StoredAnswer]] = {}
    for row in call.tx.all(StoredAnswer, assessment_id=assessment.id):
        history.setdefault(Key(row.instrument, row.item), []).append(row)
    lines: dict[str, list[Line]] = {}
    for question in sheet.questions():
        line = _line(sheet, question, language, fields, history.get(question.key, []))
        line = replace(line, typed=changes.get(line.key), is_overtaken=line.key in overtaken)
        lines.setdefault(question.instrument.id, []).append(line)
    may_enter = call.access.may_enter(assessment)
    values = {
        "assessment": assessment,
        "instruments": sheet.instruments,
        "lines": lines,
        "language": language,
        "fields": fields,
        "scores": call.tx.all(StoredScore, assessment_id=assessment.id),
        "may_enter": may_enter,
        "begun": [(each.id, each.title.text("en")) for each in sheet.instruments if sheet.has_begun(each)],
        "is_editing": may_enter
        and (
            "edit" in call.query
            or call.text("form") == "enter"
            or (assessment.role == STAFF and not assessment.begun_at)
        ),
    }
    return Show("assessment.html", heading(call, participant) | values)


def enter(call: Call) -> Result:
    """Only what was changed on the page is written, so an answer that came by chat in the meantime stands."""
    participant, assessment = _find(call, Right.CASES)
    changes = _changes(call)
    if overtaken := _overtaken(call, _sheet(call, assessment), changes):
        raise FieldError(dict.fromkeys(overtaken, "Somebody changed this while your page was open. Nothing was saved."))
    if emptied := [name for name, code in changes.items() if not code]:
        raise FieldError(dict.fromkeys(emptied, "An answer cannot be removed. Correct it, or mark it as skipped."))
    given = {Key(*name.split(".")): code for name, code in changes.items()}
    entered = acts.enter(call.access, assessment, given, call.day("on"), call.text("reason"))
    news = [f"Saved {entered.changed} {'answer' if entered.changed == 1 else 'answers'}."]
    left = [key for key in entered.left if key.instrument in call.access.instruments(assessment)]
    news += [f"{len(left)} still to answer."] if left else []
    news += (
        ["An answer meets a safety rule, and the team is alerted. No crisis text was sent."] if entered.alerts else []
    )
    return Go(case_path(participant.study_id, "assessments", assessment.id), " ".join(news))


def correct_date(call: Call) -> Result:
    """Of one form, or of all those that the viewer may see."""
    participant, assessment = _find(call, Right.CASES)
    form = call.text("instrument")
    if not call.access.may_enter(assessment) or (form and form not in call.access.instruments(assessment)):
        raise Forbidden
    if (day := call.day("given_on")) is None:
        raise FieldError({"given_on": "Give the day on which the answers were given."})
    call.required("reason", "Say why.")
    keys = [each.key for each in _sheet(call, assessment).questions() if form in ("", each.instrument.id)]
    with about("given_on"):
        moved = entry.correct_date(call.tx, call.study, call.actor, assessment, keys, day)
    news = f"Moved {moved} {'answer' if moved == 1 else 'answers'} to {day}."
    return Go(case_path(participant.study_id, "assessments", assessment.id), news)


def reopen(call: Call) -> Result:
    participant, assessment = _find_unfinished(call)
    if (until := call.day("until")) is None:
        raise FieldError({"until": "Give the last day for answers."})
    call.required("reason", "Say why.")
    with about("until"):
        interventions.reopen(call.tx, call.actor, assessment, until)
    return Go(case_path(participant.study_id, "assessments", assessment.id), f"It is open until {until}.")


def resend(call: Call) -> Result:
    participant, assessment = _find_unfinished(call)
    interventions.resend(call.tx, call.actor, assessment)
    return Go(
        case_path(participant.study_id, "assessments", assessment.id), "The invitation goes again within their hours."
    )


def _find(call: Call, right: Right) -> tuple[Participant, Assessment]:
    participant = call.participant(right)
    return participant, call.access.assessment(participant, int(call.path["number"]))


def _find_unfinished(call: Call) -> tuple[Participant, Assessment]:
    """That it can still be sent, when all that they see of it is answered, would tell them the arm."""
    participant, assessment = _find(call, Right.FAMILIES)
    is_blind = blinding.can_differ(call.study, assessment) and blind.is_blind_to(call.access, participant.id)
    if is_blind and blinding.is_shared_part_done(call.tx, call.study, assessment):
        raise InputError("Every question was reached. To change an answer, correct it instead.")
    return participant, assessment


def _sheet(call: Call, assessment: Assessment) -> AnswerSheet:
    return load_sheet(call.tx, assessment, set(assessment.instruments) - set(call.access.instruments(assessment)))


def _changes(call: Call) -> dict[str, str]:
    """What was changed on the page, by INSTRUMENT.ITEM."""
    names = (name.removeprefix("was.") for name in call.form if name.startswith("was.") and name.count(".") == 2)
    typed = {name: " ".join(call.form.getall(name, ())).replace("\r\n", "\n").strip() for name in names}
    return {name: code for name, code in typed.items() if code.split() != call.text(f"was.{name}").split()}


def _overtaken(call: Call, sheet: AnswerSheet, changes: dict[str, str]) -> list[str]:
    """Those that now hold neither what the page showed nor what was typed. So a form sent twice is not stale."""
    stored = {".".join(each.key): _code(sheet.answer(each)).split() for each in sheet.questions()}
    return [
        name
        for name, code in changes.items()
        if name in stored and stored[name] not in (call.text(f"was.{name}").split(), code.split())
    ]


def _language(call: Call, participant: Participant, assessment: Assessment) -> str:
    """The respondent's, so that it can be read out to them."""
    respondent = respondents_of(call.tx, participant.id).get(assessment.role) if assessment.role != STAFF else None
    return (respondent.chosen_language or respondent.language or participant.language) if respondent else "en"


def _fields(call: Call, participant: Participant, assessment: Assessment, sheet: AnswerSheet) -> dict[str, str]:
    facts = child_facts(call.tx, assessment, *sheet.instruments)
    return facts | {"child": first_name(participant.name), "top_problem": participant.top_problem}


def _line(
    sheet: AnswerSheet, question: Question, language: str, fields: dict[str, str], history: list[StoredAnswer]
) -> Line:
    item = question.item
    quoted = {
        name: each.value
        for name, each in sheet.of(question.instrument).items()
        if name in question.instrument.fields and each.value
    }
    text = " ".join(each.fill(language, fields | quoted) for each in (item.stem, item.text) if each)
    choices = {option.value or "na": option.text.fill(language, fields) for option in item.options}
    if item.kind is Kind.RANGE and len(item.codes) <= _MOST_CHOICES:
        choices = {code: code for code in item.codes}
    if choices and item.not_applicable:
        choices["na"] = "Does not apply"
    hints = [f"{point} = {label.fill(language, fields)}." for point, label in sorted(item.labels.items())]
    hints += [f"Takes {possible(item)}."] if not choices and item.kind in (Kind.NUMBER, Kind.RANGE) else []
    hints += [f"Only if {item.condition.source}."] if item.condition else []
    introduction = item.intro.fill(language, fields) if item.intro else ""
    return Line(
        ".".join(question.key),
        item,
        introduction,
        text,
        " ".join(hints),
        choices,
        _code(sheet.answer(question)),
        history,
    )


def _code(answer: Answer | None) -> str:
    """As `scheduler.entry` reads it."""
    if answer is None or answer == NOT_ASKED:
        return ""
    return "na" if answer.status is Status.NOT_APPLICABLE else answer.value or answer.status


ROUTES = [
    get(_ASSESSMENT, Right.CASES, show),
    post(_ASSESSMENT, Right.CASES, enter, again=show),
    post(f"{_ASSESSMENT}/date", Right.CASES, correct_date, again=show),
    post(f"{_ASSESSMENT}/reopen", Right.FAMILIES, reopen, again=show),
    post(f"{_ASSESSMENT}/resend", Right.FAMILIES, resend, again=show),
]
