"""A turn for a mail. It answers no question: it is screened, STOP and HELP work, and the rest is passed on.

We answer only what a person wrote, and only so often, so that two machines never talk to each other.
"""

from dataclasses import replace
from datetime import timedelta

import sqlalchemy as sa

from bot import reachability
from bot.channels.mail.outgoing import find_sent
from bot.channels.mail.replies import Author, IncomingMail
from bot.conversation import Conversation
from bot.turn import arrivals, quotes
from bot.turn.concerns import raise_concerns
from bot.turn.responses import Response
from flows.commands import read_command
from flows.hearing import replies_to_the_team
from flows.reading.meanings import is_courtesy
from flows.risk import sounds_dangerous
from flows.state import Concern, Context, Reading, Reply, Standing, Step
from flows.step_builder import StepBuilder
from flows.vocabulary import Command
from storage.tables import Address, AddressState, Message, Purpose, Respondent

_MOST_CRISIS_MAILS, _A_DAY = 3, timedelta(days=1)
_CONSENT = (Command.STOP, Command.START)
_messages = Message.table.c


def take_mail(conversation: Conversation, mail: IncomingMail, message: Message) -> Reading:
    tx, study = conversation.tx, conversation.setup.study
    answered, lately = find_sent(tx, mail.answers), _lately_sent(conversation)
    writer = _writer(conversation, answered)
    ours = [*filter(None, [answered]), *lately]
    subjects = {*(each.extras.get("subject", "") for each in ours), *map(study.title.text, study.languages)}
    body = quotes.own_words(mail.text, [each.text for each in ours], subjects)
    subject = quotes.own_subject(mail.subject, subjects)
    written = "\n\n".join(filter(None, (subject, body.written)))
    everything = "\n\n".join(filter(None, (written, quotes.without(body.headings, subjects))))
    is_dangerous = sounds_dangerous(everything, study.safety.risk_phrases)
    tx.change(message, text=everything if is_dangerous else written, respondent_id=writer and writer.id)

    is_team = not conversation.users and any(member.email == mail.sender for member in study.team)
    is_about_an_alert = answered is not None and answered.purpose is Purpose.TEAM
    if mail.author is not Author.PERSON and (is_about_an_alert or (is_team and mail.author is Author.AUTOMATIC_REPLY)):
        tx.change(message, note=Reading.OTHER)  # an alert about it would bring another such mail
        return Reading.OTHER

    may_answer = mail.author is Author.PERSON and not is_team
    if may_answer:
        reachability.mark_reachable(tx, conversation.address)
    context = conversation.context(writer)
    # A stranger's address may be forged, as in spam, and so only danger is answered there.
    may_assure = context.may_assure and may_answer and context.standing is Standing.KNOWN
    builder = StepBuilder(replace(context, may_assure=may_assure), Step(conversation.chat, None))
    command, rest = (None, written) if is_team else _command(context, mail, subject, body.written)
    if command is Command.START and not builder.chat.stopped:  # they may be asking for the questions
        command, rest = None, written
    if is_dangerous or command is Command.HELP:
        crises = sum(each.purpose is Purpose.CRISIS and tx.now - each.at < _A_DAY for each in lately)
        concern = Concern.RISK_PHRASE if is_dangerous else Concern.HELP
        builder.crisis(concern, silently=not may_answer or crises >= _MOST_CRISIS_MAILS)
    if command in _CONSENT:
        _stop_or_start(conversation, builder, mail, answered, is_stop=command is Command.STOP)
    if _needs_a_reader(builder, mail, command, rest):
        builder.pass_on(silently=command is not None)
    step = builder.step
    step.reading = Reading.COMMAND if command else Reading.PASSED_ON if step.concerns else Reading.OTHER
    _save(conversation, builder, mail, message, writer)
    return step.reading


def _lately_sent(conversation: Conversation) -> list[Message]:
    is_to_them = (_messages.address_id == conversation.address.id, _messages.purpose != Purpose.INCOMING)
    query = sa.select(_messages.id).where(*is_to_them).order_by(_messages.id.desc()).limit(50)
    return [conversation.tx.get(Message, number) for number in conversation.tx.connection.scalars(query).all()]


def _writer(conversation: Conversation, answered: Message | None) -> Respondent | None:
    """People reply from other addresses than the one that we write to. The mail that they answer says who they are."""
    everyone = conversation.present or [respondent for _, respondent in conversation.users]
    written_to = answered.respondent_id if answered else None
    if not everyone and written_to:
        return conversation.tx.get(Respondent, written_to)
    return next((each for each in everyone if each.id == written_to), next(iter(everyone), None))


def _command(context: Context, mail: IncomingMail, subject: str, body: str) -> tuple[Command | None, str]:
    """The command that the subject or the first line is, and what else they wrote.

    A mail program's own Unsubscribe button sends a STOP that is marked as automatic.
    """
    first_line, _, below = body.partition("\n")
    in_subject, in_body = (read_command(text, context.language, context.languages) for text in (subject, first_line))
    if mail.author is not Author.PERSON:
        return Command.STOP if in_subject is Command.STOP else None, body
    # A gateway may put its warning above the first line, and HELP must be heard all the same.
    lines = (line for line in [subject, *body.splitlines()] if not line.startswith(">"))
    if any(read_command(line, context.language, context.languages) is Command.HELP for line in lines):
        return Command.HELP, body
    if in_body in _CONSENT and in_subject in (in_body, None):
        return in_body, f"{'' if in_subject else subject}\n{below}".strip()
    if in_subject in _CONSENT and not in_body:
        return in_subject, body
    return None, f"{subject}\n{body}".strip()


def _stop_or_start(
    conversation: Conversation, builder: StepBuilder, mail: IncomingMail, answered: Message | None, is_stop: bool
) -> None:
    """A STOP is also for the mailbox that their mail was forwarded from."""
    tx, here = conversation.tx, conversation.address
    if is_stop and answered and answered.address_id != here.id and answered.purpose is not Purpose.TEAM:
        original = replace(conversation, address=tx.get(Address, answered.address_id, lock=True))
        if not arrivals.is_overtaken(original, mail):
            reachability.opt_out(tx, original.address, mail.at)
    if arrivals.is_overtaken(conversation, mail) or (here.state is AddressState.OPTED_OUT) == is_stop:
        return
    (reachability.opt_out if is_stop else reachability.opt_in)(tx, here, mail.at)
    builder.change(stopped=is_stop)
    if mail.author is Author.PERSON and builder.context.standing is Standing.KNOWN:
        voice = builder.voice
        builder.say(voice.say("We will not e-mail you again.") if is_stop else voice.say("Welcome back."))


def _needs_a_reader(builder: StepBuilder, mail: IncomingMail, command: Command | None, rest: str) -> bool:
    if mail.author is Author.AUTOMATIC_REPLY or command is Command.HELP:
        return False
    if mail.attached:
        return True
    if not rest:
        return command is None
    context = builder.context
    return replies_to_the_team(context, builder.chat, Reply(rest)) or not is_courtesy(rest, context.language)


def _save(
    conversation: Conversation, builder: StepBuilder, mail: IncomingMail, message: Message, writer: Respondent | None
) -> None:
    step, response = builder.step, Response(conversation, mail.at)
    conversation.tx.change(message, note=step.reading)
    response.add(step, builder.context, None, writer, raise_concerns(conversation, step, message, writer, None))
    # Only somebody who has had the crisis text is left in peace for a while. Other mail holds up no invitation.
    rests_from = {"active_at": conversation.tx.now} if step.chat.resting and step.concerns else {}
    conversation.save(step.chat, **rests_from, **arrivals.tally(conversation), **response.queue())
