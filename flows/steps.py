"""The conversation: `step` takes the state and a reply, and returns the new state and what to say.

The rules, in the order in which they are applied:

1. Danger is heard in anything that anybody writes.
2. STOP and HELP work in every state.
3. An address that said STOP, or whose people have all withdrawn, gets no other reply.
4. Reactions, edits, old buttons, double sends and early replies are never answers.
5. Other commands come next, and only then does the phase decide what a reply means.
"""

from collections.abc import Callable
from dataclasses import replace

from flows import answering, invitations, language_menu
from flows.answer_sheet import AnswerSheet
from flows.commands import read_command
from flows.replies import read_option
from flows.risk import sounds_dangerous
from flows.state import Chat, Concern, Context, Form, Phase, Reading, Reply, Standing, Step
from flows.step_builder import StepBuilder
from flows.text import bare, words
from flows.vocabulary import Command, vocabulary

_IGNORED = {Form.REACTION: Reading.REACTION, Form.DOUBLE: Reading.DOUBLE, Form.EARLY: Reading.EARLY}
_TYPED = (Form.TEXT, Form.EARLY, Form.DOUBLE, Form.EDIT, Form.MEDIA)


def step(context: Context, chat: Chat, sheet: AnswerSheet | None, reply: Reply) -> Step:
    builder = StepBuilder(context, Step(chat, sheet))
    if reply.form is not Form.DOUBLE and sounds_dangerous(reply.text, context.risk_phrases):
        builder.crisis(Concern.RISK_PHRASE)
    command = _command(context, reply)
    if command is Command.STOP:
        _stop(builder, confirm=reply.carrier_command is None)
    elif command is Command.HELP and reply.form is not Form.DOUBLE:
        _help(builder)
    elif command is Command.START and chat.stopped and reply.form is not Form.EDIT:
        _start_again(builder)
    elif not chat.stopped and context.standing is not Standing.WITHDRAWN:
        _converse(builder, reply, command)
    return builder.step


def offer(context: Context, chat: Chat, sheet: AnswerSheet | None) -> Step:
    """Invites to an assessment, or asks for the code when there is no sheet that may be shown."""
    builder = StepBuilder(context, Step(chat, sheet))
    builder.invite()
    return builder.step


def number_confirmed(context: Context, chat: Chat, sheet: AnswerSheet | None) -> Step:
    builder = StepBuilder(context, Step(chat, sheet))
    builder.understood(Reading.CODE)
    builder.say(builder.voice.say("Thank you, the code is right."))
    _after_welcome(builder)
    return builder.step


def chat_linked(context: Context, chat: Chat, sheet: AnswerSheet | None) -> Step:
    """A Telegram link was opened. Whoever is still a stranger has tried one that is spent."""
    builder = StepBuilder(context, Step(chat, sheet, Reading.LINK))
    if context.standing is Standing.STRANGER:
        builder.say(
            builder.voice.say("This link has been used or has expired. Ask for a new one: {to}", to=context.contact)
        )
    else:
        builder.change(stopped=False, unclear=0)
        connected = builder.voice.say("You are connected.")
        builder.say(f"{context.study}: {connected} {invitations.how_to_stop(context)}")
        _after_welcome(builder)
    return builder.step


def closed_meanwhile(context: Context, chat: Chat) -> Step:
    builder = StepBuilder(context, Step(replace(chat, phase=Phase.CLOSED), None, Reading.LATE))
    if not chat.stopped:
        builder.say(builder.status())
    return builder.step


def _after_welcome(builder: StepBuilder) -> None:
    builder.change(choosing_language=False)
    if builder.chat.phase in (Phase.IDLE, Phase.CLOSED):
        builder.say(builder.voice.say("We will write when there are questions for you."))
    else:
        builder.carry_on()


def _command(context: Context, reply: Reply) -> Command | None:
    if reply.carrier_command:
        return Command(reply.carrier_command)
    command = read_command(reply.text, context.language, context.languages) if reply.form in _TYPED else None
    return None if command is Command.WEB and context.web is None else command


def _stop(builder: StepBuilder, confirm: bool) -> None:
    """The carrier confirms the stop words that it knows, and would refuse our confirmation."""
    if confirm and not builder.chat.stopped:
        builder.say(builder.voice.say("We will not text you again. If you change your mind, text START."))
    builder.understood(Reading.COMMAND)
    builder.change(stopped=True, choosing_language=False)


def _help(builder: StepBuilder) -> None:
    builder.understood(Reading.COMMAND)
    builder.crisis(Concern.HELP)
    if builder.chat.phase is Phase.ASKING and not builder.chat.stopped:
        builder.say(builder.voice.say("You can also text BACK, SKIP, LATER, LANGUAGE or STOP."))
        builder.change(choosing_language=False)
        builder.repeat()


def _start_again(builder: StepBuilder) -> None:
    builder.understood(Reading.COMMAND)
    builder.change(stopped=False)
    if builder.context.standing is not Standing.WITHDRAWN:
        builder.say(builder.voice.say("Welcome back."))
        builder.carry_on()


def _converse(builder: StepBuilder, reply: Reply, command: Command | None) -> None:
    if reply.form is Form.EARLY and command in (Command.LATER, Command.LANGUAGE, Command.WEB):
        reply = replace(reply, form=Form.TEXT)
    if reply.form in _IGNORED:
        builder.step.reading = _IGNORED[reply.form]
    elif builder.step.is_crisis and not answering.takes_as_it_is(builder, reply):
        _after_crisis(builder)
    elif reply.form is Form.EDIT:
        _edited(builder)
    elif reply.form is Form.OLD_BUTTON and builder.chat.phase in (Phase.ASKING, Phase.OFFERED):
        builder.step.reading = Reading.OLD_BUTTON
    elif command and builder.context.standing is Standing.KNOWN and not answering.is_also_an_option(builder, reply):
        _obey(builder, command)
    elif builder.chat.choosing_language:
        language_menu.choose(builder, reply)
    elif builder.chat.noted and reply.form in (Form.TEXT, Form.MEDIA) and bare(reply.text) != invitations.BEGIN:
        _pass_on(builder)
    else:
        _BY_PHASE[builder.chat.phase](builder, reply)


def _after_crisis(builder: StepBuilder) -> None:
    """The question stays open, but is not pressed on somebody in distress."""
    if builder.chat.phase is Phase.ASKING:
        builder.say(builder.voice.say("The questions can wait until you are ready."))


def _pass_on(builder: StepBuilder) -> None:
    """Only the first of several texts is acknowledged, or two machines could talk for ever."""
    builder.step.concerns.append((Concern.WROTE_BACK, ""))
    if not builder.chat.unclear:
        builder.say(builder.voice.say("Thank you. We have passed this on to the study team."))
        if builder.step.sheet is not None:
            builder.say(builder.voice.say("Reply 1 to carry on."))
    builder.change(unclear=1)


def _edited(builder: StepBuilder) -> None:
    builder.step.reading = Reading.EDIT
    if builder.chat.phase is Phase.ASKING:
        builder.say(builder.voice.say("Editing a message does not change an answer. Text BACK to change one."))
    elif builder.context.standing is Standing.KNOWN:
        builder.say(builder.voice.say("Editing a message does not change an answer."))


def _obey(builder: StepBuilder, command: Command) -> None:
    phase = builder.chat.phase
    is_open = phase is Phase.ASKING and not builder.chat.choosing_language
    builder.understood(Reading.COMMAND)
    builder.change(choosing_language=False)
    if command is Command.LANGUAGE:
        language_menu.show(builder)
    elif command is Command.LATER and builder.step.sheet is not None:
        _later(builder)
    elif command is Command.WEB and builder.context.web:
        builder.say(builder.voice.say("Here is your link: {link}", link=builder.context.web.link()))
        builder.change(phase=Phase.PAUSED if phase is Phase.ASKING else phase)
    elif command is Command.BACK and (is_open or phase is Phase.PAUSED):
        answering.back(builder)
    elif command is Command.SKIP and is_open:
        answering.skip(builder)
    elif command is Command.START and phase is Phase.OFFERED:
        builder.ask(resuming=True)
    else:
        builder.carry_on()


def _later(builder: StepBuilder) -> None:
    voice, last_day = builder.voice, invitations.subject_of(builder.context).last_day
    builder.say(voice.say("No problem. Reply 1 when you are ready. Open until {day}.", day=voice.day(last_day)))
    phase = builder.chat.phase
    builder.change(phase={Phase.ASKING: Phase.PAUSED}.get(phase, phase))


def _idle(builder: StepBuilder, reply: Reply) -> None:
    voice, context = builder.voice, builder.context
    if context.standing is Standing.STRANGER:
        if not builder.chat.unclear:
            builder.say(voice.say("This number sends automatic study messages. Contact: {to}", to=context.contact))
        builder.change(unclear=1)
    elif not _is_only_thanks(builder, reply):
        builder.not_understood(builder.status(), reading=Reading.OTHER)


def _is_only_thanks(builder: StepBuilder, reply: Reply) -> bool:
    return reply.form is Form.TEXT and words(reply.text) in ("", *vocabulary(builder.context.language).thanks)


def _waiting(builder: StepBuilder, reply: Reply) -> None:
    """Thanks for a link are no request to be invited to it again."""
    sheet = builder.step.sheet
    if not (
        sheet is not None and sheet.position and builder.question.instrument.link and _is_only_thanks(builder, reply)
    ):
        _resume(builder, reply)


def _closed(builder: StepBuilder, reply: Reply) -> None:
    builder.not_understood(builder.status(), reading=Reading.LATE)


def _code(builder: StepBuilder, reply: Reply) -> None:
    """A right code never gets here: it is checked against the store first."""
    builder.not_understood(
        builder.voice.say("That is not the code. If you have none, contact {to}.", to=builder.context.contact)
    )


def _offered(builder: StepBuilder, reply: Reply) -> None:
    known = vocabulary(builder.context.language)
    meant = bare(reply.text) if reply.form in (Form.TEXT, Form.BUTTON) else ""
    if meant in known.go_ahead or read_option(meant, [builder.voice.say("Start")], known) == 0:
        builder.understood(Reading.COMMAND)
        builder.ask(resuming=True)
    elif meant in known.no:
        builder.understood(Reading.COMMAND)
        _later(builder)
    else:
        builder.not_understood()


def _resume(builder: StepBuilder, reply: Reply) -> None:
    if reply.form is Form.AUTOMATIC:
        builder.not_understood(silently=True)
    else:
        builder.understood(Reading.OTHER)
        builder.carry_on()


_BY_PHASE: dict[Phase, Callable[[StepBuilder, Reply], None]] = {
    Phase.IDLE: _idle,
    Phase.CLOSED: _closed,
    Phase.WAITING: _waiting,
    Phase.CODE: _code,
    Phase.OFFERED: _offered,
    Phase.ASKING: answering.answer,
    Phase.PAUSED: _resume,
}
