"""The way in: each step, consents with their documents, approval and randomising."""

import base64

from console.accounts.access import Right, Unknown
from console.web.calls import Call, Download, Go, Result, Show, case_path, get, post
from console.web.pages.case import heading
from instruments.mistakes import InputError
from scheduler.protocol.stages import Stage
from storage import audit
from storage.tables import Assessment, Consent, Decision, Draw, Participant, SignedDocument, Verdict
from trial import allocation, intake
from trial.registration import FieldError

_ENDINGS = {"application/pdf": "pdf", "image/png": "png", "image/jpeg": "jpg"}
_INTAKE = "/participants/{id}/intake"


def steps(call: Call) -> Result:
    tx, participant = call.tx, call.participant(Right.FAMILIES)
    top, consents = heading(call, participant), tx.all(Consent, participant_id=participant.id)
    values: dict[str, object] = {
        "consents": consents,
        "documented": {each.id for each in consents if tx.first(SignedDocument, consent_id=each.id)},
        "decisions": tx.all(Decision, participant_id=participant.id),
        "awaited": _awaited(call, participant, top["stage"]),
        "draw": tx.first(Draw, study_id=participant.study_id),
    }
    if call.study.randomisation and not (top["stage"].step or top["stage"].is_randomised):
        try:
            values["strata"] = allocation.strata_if_ready(tx, call.study, participant)
        except InputError as error:
            values["obstacle"] = str(error)
    return Show("intake.html", top | values)


def consent(call: Call) -> Result:
    participant, document = call.participant(Right.FAMILIES), call.files.get("document")
    step = next((each for each in call.study.intake.steps if each.id == call.text("step")), None)
    name, version = call.required("name", "Say who gave it."), call.required("version", "Give the form's version.")
    if step and step.document and document is None:
        raise FieldError({"document": "Choose the signed form, as a PDF or a photo."})
    signers = tuple(call.form.getall("signers", ()))
    given = intake.Signature(
        call.text("step"), signers, name, version, call.day("on"), document.content if document else None
    )
    intake.record_consent(call.tx, call.study, call.actor, participant, given)
    return Go(case_path(participant.study_id, "intake"), "The consent is recorded.")


def document(call: Call) -> Result:
    participant = call.participant(Right.FAMILIES)
    held = call.tx.first(Consent, id=int(call.path["number"]), participant_id=participant.id)
    if held is None or (signed := call.tx.first(SignedDocument, consent_id=held.id)) is None:
        raise Unknown
    audit.record(call.tx, call.actor, "signed document read", participant.study_id, step=held.kind)
    name = f"{participant.study_id}-{held.kind}.{_ENDINGS[signed.media_type]}"
    return Download(base64.b64decode(signed.content), signed.media_type, name)


def decide(call: Call) -> Result:
    participant = call.participant(Right.FAMILIES)
    if (verdict := call.text("verdict")) not in tuple(Verdict):
        raise InputError("Press one of the buttons.")
    if verdict == Verdict.RETURNED:
        call.required("reason", "Say what must be mended.")
    intake.decide(call.tx, call.study, call.actor, participant, Verdict(verdict))
    return Go(case_path(participant.study_id, "intake"), f"The inclusion is {verdict}.")


def randomise(call: Call) -> Result:
    participant = call.participant(Right.FAMILIES)
    call.required("checked", "Tick this first. A draw cannot be undone.")
    draw = allocation.randomise(call.tx, call.study, call.actor, participant)
    return Go(case_path(participant.study_id), f"Randomised, as draw {draw.number}. The timetable has started.")


def _awaited(call: Call, participant: Participant, stage: Stage) -> list[Assessment]:
    """The assessments that the step in hand waits for."""
    wanted = {tuple(name.split(".")[:2]) for name in stage.lacking}
    return [each for each in call.access.assessments(participant) if (each.timepoint, each.role) in wanted]


ROUTES = [
    get(_INTAKE, Right.FAMILIES, steps),
    post(f"{_INTAKE}/consents", Right.FAMILIES, consent, again=steps),
    get(f"{_INTAKE}/consents/{{number:[0-9]{{1,9}}}}", Right.FAMILIES, document),
    post(
        f"{_INTAKE}/decision",
        Right.FAMILIES,
        decide,
        again=steps,
        needs_code=lambda form: form.get("verdict") == Verdict.APPROVED,
    ),
    post(f"{_INTAKE}/randomise", Right.FAMILIES, randomise, again=steps),
]
