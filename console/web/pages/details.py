"""A participant's details as a form, to add one or to change one, and the sheet that the family takes home."""

from dataclasses import dataclass

from console.accounts import acts
from console.accounts.access import Right
from console.views import handouts
from console.views.people import people_of
from console.web.calls import Call, Go, Result, Show, case_path, get, post
from console.web.rendering import words
from flows.catalogue import language_name
from instruments.spreadsheets import column_name
from scheduler.protocol.addresses import EMAIL, SMS
from scheduler.protocol.study import CHILD, STAFF, Study
from scheduler.protocol.study_names import attributes_used
from storage.tables import Participant, User, UserRole
from trial import access
from trial.registration import FieldError


@dataclass(frozen=True)
class Field:
    name: str
    label: str
    kind: str = "text"
    hint: str = ""
    choices: tuple[tuple[str, str], ...] = ()


def new(call: Call) -> Result:
    return Show(
        "details.html",
        {"groups": _fields(call, None), "stored": {"site": call.access.viewer.site}, "participant": None},
    )


def add(call: Call) -> Result:
    call.required("name", "Give the child's name. The messages use the first name.")
    study_id, result = acts.register(call.access, _cells(call, None), anyway=bool(call.text("anyway")))
    next_page = case_path(study_id, "intake") if call.study.intake.steps else case_path(study_id)
    return Go(next_page, " ".join([f"{study_id} is added.", *result.notes]).replace(f"{study_id}: the", "The"))


def edit(call: Call) -> Result:
    participant = call.participant(Right.FAMILIES)
    call.access.note_look("participant viewed", participant.study_id)
    return Show(
        "details.html",
        {"groups": _fields(call, participant), "stored": _stored(call, participant), "participant": participant},
    )


def save(call: Call) -> Result:
    """Only what was changed on the page is written, so a colleague's change in the meantime stands."""
    participant = call.participant(Right.FAMILIES)
    cells = {name: text for name, text in _cells(call, participant).items() if text != call.text(f"was.{name}")}
    stored = _stored(call, participant)
    changed = {name: stored.get(name, "") for name in cells if f"was.{name}" in call.form}
    whose = (f"{role}_name" for role in call.study.roles if any(name.startswith(f"{role}_") for name in cells))
    changed |= {name: stored.get(name, "") for name in whose if f"was.{name}" in call.form}
    if stale := {name: now for name, now in changed.items() if now not in (call.text(f"was.{name}"), call.text(name))}:
        call.form.update({name: now for name, now in stale.items() if name not in cells})
        call.form.update({f"was.{name}": now for name, now in stale.items()})
        remedy = "Check the page, and save again to keep what it shows."
        raise FieldError(
            {name: f"a colleague has just changed this to '{now}'. {remedy}" for name, now in stale.items()}
        )
    result = acts.update(call.access, participant.study_id, cells, call.text("reason"), bool(call.text("anyway")))
    return Go(case_path(participant.study_id), " ".join(result.notes) or "Nothing was changed.")


def sheet(call: Call) -> Result:
    participant, study = call.participant(Right.FAMILIES), call.study
    _, *rows = handouts.handouts(call.tx, study, call.actor, call.site.bot_name(call.tx), participant.study_id)
    people, slips = people_of(call.access, participant), []
    for _, role, code, url in (row for row in rows if row[1] in study.roles_asked):
        respondent = people[str(role)].respondent
        sender = call.site.sms_sender if SMS in study.roles[str(role)].channels else ""
        slip = {"respondent": respondent, "code": code, "url": url} | handouts.slip_wording(
            study, participant, respondent
        )
        slips.append(slip | {"sms": f"SMSTO:{sender}:{code}" if sender.startswith("+") else "", "sender": sender})
    return Show("sheet.html", {"participant": participant, "slips": slips})


def renew(call: Call) -> Result:
    study_id = call.participant(Right.FAMILIES).study_id
    access.renew(call.tx, call.study, call.actor, study_id)
    return Go(
        case_path(study_id, "sheet"),
        "The old codes, links, Telegram chats and web passwords no longer work. Hand these over.",
    )


def _cells(call: Call, participant: Participant | None) -> dict[str, str]:
    return {
        each.name: call.text(each.name)
        for group in _fields(call, participant).values()
        for each in group
        if each.name in call.form
    }


def _fields(call: Call, participant: Participant | None) -> dict[str, list[Field]]:
    study = call.study
    languages = tuple((code, language_name(code, "en")) for code in study.languages)
    about_child = [
        Field("name", "Name"),
        Field("date_of_birth", "Date of birth", "date"),
        Field("language", "Language", choices=languages),
        Field("top_problem", "Top problem", hint="In the family's words, without names. It is quoted in messages."),
    ]
    groups = {"The participant": about_child, "In the study": _study_fields(call, participant)}
    for role in (role for role in study.roles if role in study.roles_asked and role != STAFF):
        groups[f"Reaching the {role}"] = _role_fields(study, role, languages)
    return groups


def _study_fields(call: Call, participant: Participant | None) -> list[Field]:
    study, users = call.study, call.tx.all(User, role=UserRole.THERAPIST, disabled_at=None)
    therapists = dict.fromkeys(
        filter(None, [*(each.name for each in users), participant.therapist if participant else ""])
    )
    values = {"site": (), **dict.fromkeys(attributes_used(study), ()), **study.attributes}
    fields = [
        Field(name, words(name), choices=tuple((each, words(each)) for each in own)) for name, own in values.items()
    ]
    if therapists and "therapist" not in values:
        fields.append(Field("therapist", "Therapist", choices=tuple((name, name) for name in therapists)))
    if participant is None:
        fields.insert(0, Field("id", "Study id", hint="Leave it empty to get the next one."))
        if not (study.intake.steps or study.randomisation):
            fields.append(Field(study.events[0], words(study.events[0]), "date", "The timetable counts from this day."))
    return fields


def _role_fields(study: Study, role: str, languages: tuple[tuple[str, str], ...]) -> list[Field]:
    helper = study.roles[role].helped_by
    fields = [] if role == CHILD else [Field(f"{role}_name", f"{words(role)}'s name")]
    lent = f"Without one, they answer on the {helper}'s phone." if helper else ""
    fields += [
        Field(f"{role}_phone", f"{words(role)}'s phone", "tel", lent),
        Field(f"{role}_email", f"{words(role)}'s e-mail", "email"),
    ]
    if languages[1:]:
        fields.append(
            Field(f"{role}_language", f"{words(role)}'s language", hint="If it is another.", choices=languages)
        )
    asked = study.spelled_out(
        name for each in study.timepoints for ask in each.ask if role in ask.of for name in ask.instrument
    )
    links = dict.fromkeys(filter(None, (study.files[name].instrument.link for name in asked)))
    return [
        *fields,
        *(Field(column_name(f"{role}_{link}"), f"{words(role)}'s {link.replace('_', ' ')}", "url") for link in links),
    ]


def _stored(call: Call, participant: Participant) -> dict[str, str]:
    own = {
        name: getattr(participant, name) for name in ("name", "date_of_birth", "language", "top_problem", "therapist")
    }
    for role, person in people_of(call.access, participant).items():
        addresses = {each.channel: each.value for each in person.addresses}
        own |= {f"{role}_name": person.respondent.name, f"{role}_language": person.respondent.language or ""}
        own |= {f"{role}_phone": addresses.get(SMS, ""), f"{role}_email": addresses.get(EMAIL, "")}
    return participant.attributes | own


ROUTES = [
    get("/register", Right.FAMILIES, new),
    post("/register", Right.FAMILIES, add, again=new),
    get("/participants/{id}/details", Right.FAMILIES, edit),
    post("/participants/{id}/details", Right.FAMILIES, save, again=edit),
    get("/participants/{id}/sheet", Right.FAMILIES, sheet, writes=True),
    post("/participants/{id}/sheet", Right.FAMILIES, renew, again=edit),
]
