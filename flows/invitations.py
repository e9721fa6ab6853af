"""Invitations and reminders. They may be read on a locked screen, so they hold no question and no health facts."""

import math
from collections.abc import Sequence

from flows.answer_sheet import AnswerSheet
from flows.state import Button, Choice, Context, Prompt, Subject
from instruments.schema import Instrument

BEGIN, BEGIN_BUTTON = "1", "go"
SECONDS_PER_QUESTION = 15


def invitation(context: Context, sheet: AnswerSheet, welcomed: bool = True, choices: Sequence[Choice] = ()) -> Prompt:
    """With more than one of `choices`, it is a numbered list."""
    voice = context.voice
    lines = _list(context, choices, "") if choices[1:] else [_single(context, sheet, _how_long(context, sheet))]
    if not welcomed:
        lines.append(voice.say("You can text BACK, SKIP, LATER or HELP. This is not an emergency service."))
        if context.web and not _leads_with_link(context, sheet):
            lines.append(voice.say("Text WEB to answer on a web page."))
    return Prompt("\n".join(lines), _buttons(context, choices))


def reminder(
    context: Context, sheet: AnswerSheet, choices: Sequence[Choice], also_waiting: Sequence[str], more: bool
) -> Prompt:
    """`also_waiting` names children with questions on their own phones; `more` says that others follow here."""
    last_day = min(subject_of(each).last_day for each in (context, *(choice.context for choice in choices)))
    until = context.voice.say("Open until {day}.", day=context.voice.day(last_day))
    lines = _list(context, choices, until) if choices[1:] else [_single(context, sheet, until)]
    if more:
        lines.append(context.voice.say("More are waiting after these."))
    if also_waiting:
        lines.append(_waiting_for(context, also_waiting))
    return Prompt("\n".join(lines), _buttons(context, choices))


def numbers_of(choices: Sequence[Choice]) -> tuple[int, ...]:
    """What the conversation must remember of a list, to know what each number stood for."""
    return tuple(subject_of(each.context).assessment for each in choices) if choices[1:] else ()


def links(choices: Sequence[Choice], context: Context) -> str:
    labels = zip(_labels(context, choices), choices, strict=True)
    return "\n".join(f"{label}: {each.context.web.link()}" for label, each in labels if each.context.web)


def whose_turn(context: Context) -> list[str]:
    """What stands above the first question, wherever it could be taken for somebody else's."""
    voice, subject = context.voice, subject_of(context)
    if not subject.is_one_of_several:
        return []
    if subject.about_self:
        who = voice.say("For {child} to answer.", child=subject.child)
    elif subject.respondent:
        who = voice.say("For {name} to answer, about {child}.", name=subject.respondent, child=subject.child)
    else:
        who = voice.say("For you to answer, about {child}.", child=subject.child)
    return [" ".join([who, voice.say("For the others, text SWITCH.")]) if context.choices(True)[1:] else who]


def link_only(context: Context, sheet: AnswerSheet, link: str) -> Prompt:
    """For mail, and for what is too private for this phone. An unconfirmed address is told about nobody."""
    voice = context.voice
    opening = voice.say("We have questions for you.")
    if context.subject:
        until = voice.say("Open until {day}.", day=voice.day(context.subject.last_day))
        opening = f"{_address(context)} {_how_long(context, sheet)} {until}"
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
    return f"{foot_of_a_mail(context)}\n" + context.voice.say("To stop these e-mails: {link}", link=context.stop_link())


def foot_of_a_mail(context: Context) -> str:
    """Nobody is warned off a reply that would be heard."""
    if context.reads_mail:
        return context.voice.say("Contact: {to}", to=context.contact)
    return context.voice.say("Please do not reply to this e-mail. Contact: {to}", to=context.contact)


def subject_of(context: Context) -> Subject:
    if context.subject is None:
        raise ValueError("An assessment cannot be shown to an address that may not know whom it is about.")
    return context.subject


def _address(context: Context) -> str:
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


def _single(context: Context, sheet: AnswerSheet, detail: str) -> str:
    return f"{context.study}: {_address(context)} {detail} {_how_to_begin(context, sheet)}"


def _list(context: Context, choices: Sequence[Choice], until: str) -> list[str]:
    voice, name = context.voice, subject_of(context).respondent
    hello = voice.say("Hi {name}.", name=name) if name and _is_one_persons(choices) else voice.say("Hi.")
    lines = [" ".join(filter(None, (f"{context.study}: {hello}", voice.say("We have questions for you."), until)))]
    for line, each in zip(voice.numbered(_labels(context, choices)), choices, strict=True):
        web = each.context.web if _leads_with_link(*each) else None
        lines.append(f"{line} {web.link()}" if web else line)
    return [*lines, " ".join([voice.say("Reply 1 to start, or another number."), how_to_stop(context)])]


def _labels(context: Context, choices: Sequence[Choice]) -> list[str]:
    voice, labels = context.voice, []
    for subject in (subject_of(each.context) for each in choices):
        if subject.about_self:
            labels.append(voice.say("for {child} to answer", child=subject.child))
        elif _is_one_persons(choices) or not subject.respondent:
            labels.append(voice.say("about {child}", child=subject.child))
        else:
            labels.append(voice.say("for {name}, about {child}", name=subject.respondent, child=subject.child))
    return labels


def _is_one_persons(choices: Sequence[Choice]) -> bool:
    subjects = [subject_of(each.context) for each in choices]
    return len({each.respondent for each in subjects}) == 1 and not any(each.about_self for each in subjects)


def _buttons(context: Context, choices: Sequence[Choice]) -> tuple[Button, ...]:
    """Each names its assessment, so that it still works once a newer invitation has come."""
    if not context.has_buttons:
        return ()
    if not choices[1:]:
        return (Button(context.voice.say("Start"), f"{BEGIN_BUTTON}{subject_of(context).assessment}"),)
    labels = (label[:1].upper() + label[1:] for label in _labels(context, choices))
    return tuple(Button(label, f"{BEGIN_BUTTON}{n}") for label, n in zip(labels, numbers_of(choices), strict=True))
