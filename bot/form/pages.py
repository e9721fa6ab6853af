"""What each page of the web form shows, in the respondent's language."""

from dataclasses import dataclass, field, replace
from typing import Any

from bot.form import verification
from bot.form.turn import Notice
from bot.form.verification import Refusal
from bot.form.visit import Visit, signature_of
from flows import questions
from flows.answer_sheet import NOT_ASKED, AnswerSheet, Question
from flows.invitations import subject_of
from flows.language import language_name
from flows.state import Context
from instruments.answers import Status
from instruments.items import Item, Kind
from scheduler.records.links import FORM_LINK
from storage.tables import AssessmentState, Link


@dataclass(frozen=True)
class Page:
    template: str
    context: Context
    values: dict[str, Any] = field(default_factory=dict)
    status: int = 200


def page_for(visit: Visit, notice: Notice) -> Page:
    page = _next_page(visit, notice)
    return replace(page, values=page.values | {"notice": notice})


def _next_page(visit: Visit, notice: Notice) -> Page:
    context, assignment = visit.context, visit.assignment
    if notice.get("crisis") or notice.get("chart"):
        return Page("interlude.html", context, {"is_last": assignment is None})
    if assignment is None:
        return _ending(visit, context)
    if visit.proof is None:
        return verify(visit)
    sheet = visit.conversation.sheet(assignment)
    question = sheet.current()
    assert question is not None  # or there would be no assignment
    values = _question(context, sheet, question, notice)
    held = visit.link.payload.get("held", {})
    if held.get("item") == values["key"] and not (values["given"] or question.instrument.private):
        values["given"] = held
    return Page("question.html", context, values | {"writer": signature_of(visit.conversation.tx, visit.respondent.id)})


def verify(visit: Visit, refusal: Refusal | None = None, typed: dict[str, str] | None = None) -> Page:
    values = {"challenge": verification.challenge(visit), "refusal": refusal, "typed": typed or {}}
    return Page(
        "verify.html", visit.context, values | {"shortest": verification.SHORTEST_PASSWORD}, 422 if refusal else 200
    )


def _ending(visit: Visit, context: Context) -> Page:
    assessment = visit.assessment
    is_done = assessment.state is AssessmentState.COMPLETE or assessment.reason in ("declined", "withheld")
    return Page("ending.html", context, {"is_done": is_done, "next": _next_link(visit) if visit.proof else None})


def _next_link(visit: Visit) -> str | None:
    waiting = [assignment.assessment.id for assignment in visit.conversation.waiting()]
    links = visit.conversation.tx.all(Link, respondent_id=visit.respondent.id, kind=FORM_LINK)
    return next((link.token for link in links if link.payload["assessment"] in waiting), None)


def _question(context: Context, sheet: AnswerSheet, question: Question, notice: Notice) -> dict[str, Any]:
    item, key, subject = question.item, ".".join(question.key), subject_of(context)
    introductions, text = questions.worded(context, sheet, question, resuming=notice.get("resuming", False))
    return {
        "key": key,
        "item": item,
        "number": question.number,
        "total": len(sheet),
        "subject": subject,
        "introductions": introductions,
        "text": text,
        "url": subject.facts.get(item.id, "") if item.kind is Kind.LINK else "",
        "labels": questions.labels(context, item),
        "is_scale": item.kind is Kind.RANGE and len(item.codes) <= questions.MOST_RANGE_BUTTONS,
        "anchors": questions.anchors(context, item),
        "ends": item.range if item.kind is Kind.RANGE else (item.min, item.max),
        "has_answer": sheet.has_answer(question),
        "can_go_back": sheet.previous(question) is not None,
        "languages": {code: language_name(code) for code in context.languages if code != context.language},
        "given": notice if notice.get("item") == key else _given(sheet, question),
    }


def _given(sheet: AnswerSheet, question: Question) -> Notice:
    """The answer that they have come back to. A private one is not shown again: the phone may have changed hands."""
    answer, item = sheet.answer(question), question.item
    if answer is None or answer == NOT_ASKED or question.instrument.private:
        return {}
    if answer.status is Status.NOT_APPLICABLE:
        return {"picked": [_not_applicable(item)]}
    codes = (answer.value or "").split()
    return {
        "typed": answer.value or "",
        "picked": [n for n, option in enumerate(item.options) if option.value in codes],
    }


def _not_applicable(item: Item) -> int:
    return next((index for index, option in enumerate(item.options) if option.not_applicable), len(item.options))
