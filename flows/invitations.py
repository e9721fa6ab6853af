"""Invitations and reminders. They may be read on a locked screen, so they hold no question and no health facts."""

import math
from collections.abc import Sequence

from flows.answer_sheet import AnswerSheet
from flows.state import Button, Context, Prompt, Subject
from instruments.schema import Instrument

BEGIN = "1"
SECONDS_PER_QUESTION = 15


def invitation(context: Context, sheet: AnswerSheet, welcomed: bool = True) -> Prompt:
    voice = context.voice
    lines = [f"{context.study}: {_address(context, sheet)} {_how_long(context, sheet)} {_how_to_begin(context, sheet)}"]
    if not welcomed:
        lines.append(voice.say("You can text BACK, SKIP, LATER or HELP. This is not an emergency service."))
        if context.web and not _leads_with_link(context, sheet):
            lines.append(voice.say("Text WEB to answer on a web page."))
    return Prompt("\n".join(lines), _begin_button(context))


def reminder(context: Context, sheet: AnswerSheet, also_waiting: Sequence[str] = (), more: bool = False) -> Prompt:
    """`also_waiting` names children with questions of their own; `more` says that others follow here."""
    voice, subject = context.voice, subject_of(context)
    until = voice.say("Open until {day}.", day=voice.day(subject.last_day))
    lines = [f"{context.study}: {_address(context, sheet)} {until} {_how_to_begin(context, sheet)}"]
    if more:
        lines.append(voice.say("More are waiting after these."))
    if also_waiting:
        lines.append(_waiting_for(context, also_waiting))
    return Prompt("\n".join(lines), _begin_button(context))


def link_only(context: Context, sheet: AnswerSheet, link: str) -> Prompt:
    """For mail, and for what is too private for this phone. An unconfirmed address is told about nobody."""
    voice = context.voice
    opening = voice.say("We have questions for you.")
    if context.subject:
        until = voice.say("Open until {day}.", day=voice.day(context.subject.last_day))
        opening = f"{_address(context, sheet)} {_how_long(context, sheet)} {until}"
    gap = "\n\n" if context.stop_link else "\n"
    return Prompt(
        gap.join(
            [f"{context.study}: {opening}", voice.say("Here is your link: {link}", link=link), how_to_stop(context)]
        )
    )


def helper_reminder(context: Context, children: Sequence[str]) -> Prompt:
    return Prompt(f"{context.study}: {_waiting_for(context, children)} {how_to_stop(context)}")


def code_request(context: Context) -> Prompt:
    request = context.voice.say("Please reply with the 6-digit code we gave you.")
    return Prompt(f"{context.study}: {request} {how_to_stop(context)}")


def how_to_stop(context: Context) -> str:
    if context.stop_link is None:
        return context.voice.say("STOP ends these texts.")
    unread = context.voice.say("Please do not reply to this e-mail. Contact: {to}", to=context.contact)
    return f"{unread}\n" + context.voice.say("To stop these e-mails: {link}", link=context.stop_link())


def subject_of(context: Context) -> Subject:
    if context.subject is None:
        raise ValueError("An assessment cannot be shown to an address that may not know whom it is about.")
    return context.subject


def _address(context: Context, sheet: AnswerSheet) -> str:
    voice, subject = context.voice, subject_of(context)
    if subject.lent_phone:
        return voice.say("These questions are for {child}. Please pass the phone.", child=subject.child)
    hello = voice.say("Hi {name}.", name=subject.respondent) if subject.respondent else voice.say("Hi.")
    if subject.about_self:
        return f"{hello} " + voice.say("We have questions for you.")
    return f"{hello} " + voice.say("We have questions about {child}.", child=subject.child)


def _how_long(context: Context, sheet: AnswerSheet) -> str:
    left = _left(sheet)
    seconds = sum(60 * each.minutes / len(each.items) if each.minutes else SECONDS_PER_QUESTION for each in left)
    return context.voice.say("About {minutes} min.", minutes=math.ceil(round(seconds) / 60))


def _left(sheet: AnswerSheet) -> list[Instrument]:
    """The instrument of each question that is left."""
    current = sheet.current()
    return [each.instrument for each in sheet.questions() if current is None or each.number >= current.number]


def _leads_with_link(context: Context, sheet: AnswerSheet) -> bool:
    return context.web is not None and (context.web.has_private_rest or len(_left(sheet)) >= context.web.lead_from)


def _how_to_begin(context: Context, sheet: AnswerSheet) -> str:
    voice = context.voice
    if context.web and _leads_with_link(context, sheet):
        there = voice.say("It is quickest on the web: {link}", link=context.web.link())
        return f"{there}\n" + voice.say("Or reply 1 to answer here.") + f" {how_to_stop(context)}"
    begin = voice.say("Reply 1 to carry on.") if sheet.is_begun else voice.say("Reply 1 to start.")
    return f"{begin} {how_to_stop(context)}"


def _waiting_for(context: Context, children: Sequence[str]) -> str:
    return context.voice.say("Questions are waiting for {child} to answer.", child=", ".join(children))


def _begin_button(context: Context) -> tuple[Button, ...]:
    return (Button(context.voice.say("Start"), BEGIN),) if context.has_buttons else ()
