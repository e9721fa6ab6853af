"""The conversation: `step` takes the state and a reply, and returns the new state and what to say.

The rules, in the order in which they are applied:

1. Danger is heard in anything that anybody writes.
2. STOP and HELP work in every state.
3. An address that said STOP, or whose people have all withdrawn, gets no other reply.
4. Reactions, edits, old buttons, double sends and early replies are never answers.
5. Other commands come next, and only then does the phase decide what a reply means.
6. Whatever came of it, a message that needs a reader is passed on. `hearing` says which do.
"""

from collections.abc import Callable
from dataclasses import replace

from flows import answering, guessing, hearing, invitations, language_menu
from flows.answer_sheet import AnswerSheet
from flows.commands import read_command
from flows.hearing import Heard
from flows.reading.meanings import Sense, is_courtesy, yes_or_no
from flows.risk import sounds_dangerous
from flows.state import Chat, Concern, Context, Form, Phase, Reading, Reply, Standing, Step
from flows.step_builder import StepBuilder
from flows.text import bare, tidy
from flows.vocabulary import Command
from instruments.items import Kind

_SET_ASIDE = (Form.REACTION, Form.DOUBLE, Form.EARLY)
_TYPED = (Form.TEXT, Form.EARLY, Form.DOUBLE, Form.EDIT, Form.MEDIA)


def step(context: Context, chat: Chat, sheet: AnswerSheet | None, reply: Reply) -> Step:
    builder = StepBuilder(context, Step(chat, sheet))
    command = command_in(context, reply)
    heard = _hear(builder, reply, command)
    is_answer = answering.is_answer(builder, heard)
    if reply.form not in _SET_ASIDE:
        builder.change(guess="")
    if reply.form is not Form.DOUBLE and sounds_dangerous(reply.text, context.risk_phrases):
        builder.crisis(Concern.RISK_PHRASE, silently=reply.is_looping)
    if command is Command.STOP:
        _stop(builder, confirm=reply.carrier_command is None)
    elif command is Command.HELP and reply.form is not Form.DOUBLE:
        _help(builder)
    elif command is Command.START and chat.stopped and reply.form is not Form.EDIT:
        _start_again(builder)
    elif not chat.stopped and context.standing is not Standing.WITHDRAWN:
        _converse(builder, heard, command, is_answer)
    _note_the_promised_one(builder, chat, reply)
    if heard.is_for_a_person:
        concern = Concern.ANSWER_TO_READ if builder.step.reading is Reading.ANSWER else Concern.TO_READ
        builder.pass_on(
            concern, silently=reply.form in (Form.AUTOMATIC, Form.REACTION) or builder.step.reading is Reading.COMMAND
        )
    return builder.step


def overhear(context: Context, step: Step) -> None:
    """Adds to a step the words that came beside a code, a tap or an earlier text, for a person to read."""
    StepBuilder(context, step).pass_on()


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
        welcome = f"{context.study}: {connected} {invitations.how_to_stop(context)}"
        builder.say(welcome)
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
    elif builder.chat.resting:
        builder.let_rest()
    else:
        builder.carry_on()


def _hear(builder: StepBuilder, reply: Reply, command: Command | None) -> Heard:
    meaning = answering.meaning_here(builder, reply)
    if (verdict := guessing.verdict(builder, reply)) is not None:
        return Heard(reply, meaning, is_for_a_person=False, guess=builder.chat.guess if verdict else "")
    if hearing.replies_to_the_team(builder.context, builder.chat, reply):
        return Heard(reply, meaning, is_for_a_person=True)
    is_used = bool(command) or answering.takes_any_text(builder, reply) or language_menu.is_chosen(builder, reply)
    if is_used and reply.form is not Form.MEDIA:
        return Heard(reply, meaning, is_for_a_person=False)
    is_telling = meaning is not None and builder.question.item.kind is not Kind.TEXT
    needs_a_reader = hearing.needs_a_reader(builder.context, builder.chat, reply, meaning if is_telling else None)
    return Heard(reply, meaning, needs_a_reader)


def command_in(context: Context, reply: Reply) -> Command | None:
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
    if not builder.chat.stopped:
        builder.let_rest()


def _start_again(builder: StepBuilder) -> None:
    builder.understood(Reading.COMMAND)
    builder.change(stopped=False)
    if builder.context.standing is not Standing.WITHDRAWN:
        builder.say(builder.voice.say("Welcome back."))
        builder.carry_on()


def _converse(builder: StepBuilder, heard: Heard, command: Command | None, is_answer: bool) -> None:
    reply = heard.reply
    if reply.form is Form.EARLY and command in (Command.LATER, Command.LANGUAGE, Command.WEB):
        reply = replace(reply, form=Form.TEXT)
    if reply.form in _SET_ASIDE:
        _set_aside(builder, heard)
    elif builder.step.concerns and not is_answer:
        builder.step.reading = Reading.PASSED_ON
        if builder.step.is_crisis:
            builder.let_rest()
    elif reply.form is Form.EDIT:
        _edited(builder)
    elif reply.form is Form.OLD_BUTTON and builder.chat.phase in (Phase.ASKING, Phase.OFFERED):
        _old_button(builder)
    elif command and builder.context.standing is Standing.KNOWN and not answering.is_also_an_option(builder, reply):
        _obey(builder, command, reply)
    elif is_answer:
        answering.answer(builder, heard)
    elif heard.is_for_a_person and reply.form is not Form.AUTOMATIC and not _is_the_promised_one(builder, reply):
        _for_a_person(builder, heard)
    elif builder.chat.choosing_language:
        language_menu.choose(builder, reply)
    elif builder.chat.resting and builder.chat.phase not in (Phase.IDLE, Phase.CLOSED, Phase.CODE):
        _resting(builder, reply)
    elif builder.chat.phase is Phase.ASKING:
        answering.answer(builder, heard)
    else:
        _BY_PHASE[builder.chat.phase](builder, reply)


def _is_the_promised_one(builder: StepBuilder, reply: Reply) -> bool:
    """An invitation's 1 still starts, although the team has written since and is shown it too."""
    return builder.chat.phase is Phase.OFFERED and not builder.chat.resting and bare(reply.text) == invitations.BEGIN


def _for_a_person(builder: StepBuilder, heard: Heard) -> None:
    """It may be a cry for help that no phrase caught, so it is never met with an apology or with the question."""
    voice, context, chat = builder.voice, builder.context, builder.chat
    builder.step.reading = Reading.PASSED_ON
    if chat.phase is Phase.ASKING and not (chat.resting or chat.choosing_language):
        is_likely = heard.meaning is not None and heard.meaning.sense is Sense.LIKELY
        (answering.answer if is_likely else answering.leave_open)(builder, heard)
    elif chat.phase is Phase.CLOSED and not chat.unclear:
        builder.not_understood(builder.status(), reading=Reading.LATE)
    elif chat.resting and bare(heard.reply.text) == invitations.BEGIN and builder.step.sheet is not None:
        builder.say(voice.say("If you want the questions, text START."))
    elif chat.resting or not context.may_assure:
        return
    elif context.standing is Standing.STRANGER:
        _greet_stranger(builder)
    elif chat.phase is Phase.CODE:
        builder.say(voice.say("Please reply with the 6-digit code we gave you."))
    elif chat.phase in (Phase.OFFERED, Phase.PAUSED) and builder.step.sheet is not None:
        begin = voice.say("Reply 1 to carry on.") if builder.sheet.is_begun else voice.say("Reply 1 to start.")
        builder.say(voice.say("Reply 1 to start, or another number.") if chat.choices else begin)


def _resting(builder: StepBuilder, reply: Reply) -> None:
    is_tap = reply.form is Form.BUTTON and builder.chat.phase is Phase.OFFERED
    if is_tap or (reply.form is Form.TEXT and hearing.asks_to_go_on(builder.context, reply.text, firmly=True)):
        builder.understood(Reading.COMMAND)
        builder.go_on()
    elif reply.form is Form.TEXT and not _is_only_thanks(builder, reply) and not builder.chat.unclear:
        builder.change(unclear=1)
        builder.let_rest()


def _set_aside(builder: StepBuilder, heard: Heard) -> None:
    voice, reply = builder.voice, heard.reply
    was_meant_to_count = (
        bool(reply.text) and not heard.is_for_a_person and not is_courtesy(reply.text, builder.context.language)
    )
    if reply.form is Form.REACTION:
        builder.set_aside(Reading.REACTION)
    elif reply.form is Form.EARLY:
        why = voice.say("That crossed with our last message, so we did not count it. Please reply again.")
        builder.set_aside(Reading.EARLY, why * was_meant_to_count)
    else:
        why = voice.say("That came twice, so we counted it once. If it was for our last message, send it again.")
        builder.set_aside(Reading.DOUBLE, why * (was_meant_to_count and not builder.chat.unclear))


def _old_button(builder: StepBuilder) -> None:
    if builder.chat.phase is Phase.ASKING:
        why = builder.voice.say("That button was for an earlier message. To change an answer, text BACK.")
        builder.set_aside(Reading.OLD_BUTTON, why)
    else:
        builder.step.reading = Reading.OLD_BUTTON
        builder.say(builder.voice.say("That button was for an earlier message, so we did not count it."))
        builder.repeat()


def _note_the_promised_one(builder: StepBuilder, before: Chat, reply: Reply) -> None:
    """An "ok" may bring the question to somebody who has put the phone away, and who sends the 1 tomorrow."""
    was_promised = before.phase in (Phase.OFFERED, Phase.PAUSED) or before.resting
    has_begun = builder.chat.phase is Phase.ASKING and builder.step.is_new_prompt
    if was_promised and has_begun and reply.form is Form.TEXT and builder.step.reading is not Reading.ANSWER:
        builder.change(owes_one=invitations.BEGIN not in tidy(reply.text))


def _edited(builder: StepBuilder) -> None:
    builder.step.reading = Reading.EDIT
    if builder.chat.phase is Phase.ASKING:
        builder.say(builder.voice.say("Editing a message does not change an answer. Text BACK to change one."))
    elif builder.context.standing is Standing.KNOWN:
        builder.say(builder.voice.say("Editing a message does not change an answer."))


def _obey(builder: StepBuilder, command: Command, reply: Reply) -> None:
    phase = builder.chat.phase
    is_open = phase is Phase.ASKING and not builder.chat.choosing_language
    builder.understood(Reading.COMMAND)
    builder.change(choosing_language=False)
    if command is Command.LANGUAGE:
        language_menu.show(builder)
    elif command is Command.LATER and builder.step.sheet is not None:
        _later(builder)
    elif command is Command.SWITCH and builder.context.choices(True)[1:]:
        builder.invite(at_any_hour=True)
    elif command is Command.WEB and phase is Phase.OFFERED and builder.chat.choices:
        builder.say(invitations.links(builder.context.choices(False), builder.context))
    elif command is Command.WEB and builder.context.web:
        builder.say(builder.voice.say("Here is your link: {link}", link=builder.context.web.link()))
        builder.change(phase=Phase.PAUSED if phase is Phase.ASKING else phase)
    elif command is Command.BACK and (is_open or phase is Phase.PAUSED):
        answering.back(builder)
    elif command is Command.SKIP and is_open:
        answering.skip(builder)
    elif command is Command.START and phase is Phase.OFFERED and builder.chat.choices and not reply.carrier_command:
        builder.repeat()
    elif command is Command.START:
        builder.go_on()
    else:
        builder.carry_on()


def _later(builder: StepBuilder) -> None:
    if builder.sheet.at(None).current() is None:  # they had only come back to look
        builder.say(builder.voice.say("Your answers are saved."))
        builder.change(phase=Phase.IDLE)
        return
    voice, last_day = builder.voice, invitations.subject_of(builder.context).last_day
    builder.say(voice.say("No problem. Reply 1 when you are ready. Open until {day}.", day=voice.day(last_day)))
    phase = builder.chat.phase
    builder.change(phase={Phase.ASKING: Phase.PAUSED}.get(phase, phase), deferred=True)
    builder.step.is_put_off = True


def _idle(builder: StepBuilder, reply: Reply) -> None:
    if builder.context.standing is Standing.STRANGER:
        _greet_stranger(builder)
    elif not _is_only_thanks(builder, reply):
        builder.not_understood(builder.status(), reading=Reading.OTHER)


def _greet_stranger(builder: StepBuilder) -> None:
    if not builder.chat.unclear:
        to = builder.context.contact
        builder.say(builder.voice.say("This number sends automatic study messages. Contact: {to}", to=to))
    builder.change(unclear=1)


def _is_only_thanks(builder: StepBuilder, reply: Reply) -> bool:
    return reply.form in (Form.TEXT, Form.FIELD) and (
        not tidy(reply.text) or is_courtesy(reply.text, builder.context.language)
    )


def _waiting(builder: StepBuilder, reply: Reply) -> None:
    """Thanks for a link are no request to be invited to it again."""
    sheet = builder.step.sheet
    if not (
        sheet is not None and sheet.position and builder.question.instrument.link and _is_only_thanks(builder, reply)
    ):
        _resume(builder, reply)


def _closed(builder: StepBuilder, reply: Reply) -> None:
    if not _is_only_thanks(builder, reply):
        builder.not_understood(builder.status(), reading=Reading.LATE)


def _code(builder: StepBuilder, reply: Reply) -> None:
    """A right code never gets here: it is checked against the store first."""
    if builder.chat.resting or _is_only_thanks(builder, reply):
        return
    builder.not_understood(
        builder.voice.say("That is not the code. If you have none, contact {to}.", to=builder.context.contact)
    )


def _offered(builder: StepBuilder, reply: Reply) -> None:
    meant = reply.text if reply.form in (Form.TEXT, Form.BUTTON) else ""
    if _only_agrees_to_wait(builder, reply):
        builder.step.reading = Reading.OTHER
    elif builder.chat.choices and meant != invitations.BEGIN and hearing.asks_to_go_on(builder.context, meant):
        _ask_which(builder, reply)
    elif hearing.asks_to_go_on(builder.context, meant):
        builder.understood(Reading.COMMAND)
        builder.ask(resuming=True)
    elif yes_or_no(meant, builder.context.language) is False:
        builder.understood(Reading.COMMAND)
        _later(builder)
    elif not _is_only_thanks(builder, reply):
        builder.not_understood()


def _ask_which(builder: StepBuilder, reply: Reply) -> None:
    """A yes chooses nobody from a list. If it opened the first entry, their next number would answer that."""
    if not (builder.chat.unclear or _is_only_thanks(builder, reply)):
        builder.change(unclear=1)
        builder.repeat()


def _paused(builder: StepBuilder, reply: Reply) -> None:
    is_thanks = _is_only_thanks(builder, reply) and not hearing.asks_to_go_on(builder.context, reply.text)
    if reply.is_doubted and reply.form is Form.TEXT:
        answering.ask_to_be_sure(builder)
    elif not (is_thanks or _only_agrees_to_wait(builder, reply)):
        _resume(builder, reply)


def _only_agrees_to_wait(builder: StepBuilder, reply: Reply) -> bool:
    return builder.chat.deferred and not reply.is_slow and _is_only_thanks(builder, reply)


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
    Phase.PAUSED: _paused,
}
