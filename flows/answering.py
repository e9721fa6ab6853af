"""What happens while a question is open: an answer, SKIP or BACK."""

from datetime import timedelta

from flows import guessing, questions
from flows.answer_sheet import Question
from flows.feedback import feedback_after
from flows.hearing import Heard, asks_to_go_on
from flows.invitations import BEGIN, subject_of
from flows.reading.meanings import Meaning, Sense, is_courtesy, meaning_as_shown, says_nothing, yes_or_no
from flows.reading.replies import Reader, by_label, choose
from flows.state import Concern, Form, Phase, Reading, Reply
from flows.step_builder import MOST_UNCLEAR, StepBuilder
from flows.text import bare
from flows.vocabulary import vocabulary
from instruments.answers import Answer, Status
from instruments.items import Kind
from instruments.scoring import rules_met

_CHANGES_HANDS_AFTER = timedelta(hours=1)
_TYPED = (Form.TEXT, Form.FIELD)


def answer(builder: StepBuilder, heard: Heard) -> None:
    reply, meaning = heard.reply, heard.meaning
    if heard.guess:
        _record(builder, guessing.guessed(heard.guess))
    elif heard.guess is not None:
        builder.step.reading = Reading.UNCLEAR
        builder.ask()
    elif reply.form is Form.BUTTON:
        _tapped(builder, reply.text)
    elif reply.form not in _TYPED or meaning is None:
        builder.not_understood()
    elif (builder.chat.owes_one and reply.is_slow and bare(reply.text) == BEGIN) or _may_be_anothers(builder, reply):
        ask_to_be_sure(builder)
    elif meaning.sense is Sense.ANSWER and meaning.answer:
        _typed(builder, reply.text, meaning.answer)
    elif meaning.sense is Sense.LIKELY and meaning.answer and reply.form is Form.TEXT and not reply.is_looping:
        guessing.put_back(builder, meaning.answer)
    else:
        _no_answer(builder, reply.text, meaning.sense)


def _may_be_anothers(builder: StepBuilder, reply: Reply) -> bool:
    """The phone has lain idle, and somebody else has questions on it. Words and safety answers are never set aside."""
    if (
        reply.after < _CHANGES_HANDS_AFTER
        or builder.question.item.kind is Kind.TEXT
        or builder.question.instrument.alerts
    ):
        return False
    return len({subject_of(each.context).respondent for each in builder.context.choices(True)}) > 1


def ask_to_be_sure(builder: StepBuilder) -> None:
    """For a reply that may have been sent without sight of the question."""
    builder.understood(Reading.OTHER)
    builder.say(builder.voice.say("We have not counted that yet. Here is the question."))
    builder.ask(resuming=True)


def leave_open(builder: StepBuilder, heard: Heard) -> None:
    """For a message that a person will read. Only somebody who asks about the question is shown it again."""
    still_open = builder.voice.say("The question is still open. You can answer it, or text SKIP.")
    builder.not_understood(still_open, reading=Reading.PASSED_ON)
    if heard.meaning and heard.meaning.sense is Sense.CONFUSED and builder.chat.unclear < MOST_UNCLEAR:
        builder.repeat()


def skip(builder: StepBuilder) -> None:
    """Nobody is forced to answer: past the allowance we ask once more, and then take no for an answer."""
    question = builder.question
    if builder.sheet.has_answer(question):
        _keep(builder)
    elif question.item.optional or builder.sheet.skips_used(question) < question.instrument.may_skip:
        _record(builder, Answer(Status.SKIPPED))
    elif builder.chat.skip_refused:
        _record(builder, Answer(Status.DECLINED))
    else:
        builder.say(builder.voice.say("Your best guess helps us a lot. If you would rather not say, text SKIP again."))
        builder.change(skip_refused=True)
        builder.repeat()


def back(builder: StepBuilder) -> None:
    if previous := builder.sheet.previous(builder.question):
        builder.step.sheet = builder.sheet.at(previous)
    else:
        builder.say(builder.voice.say("This is as far back as you can go."))
    builder.ask()


def meaning_here(builder: StepBuilder, reply: Reply) -> Meaning | None:
    """What a text would come to as a reply to the question in hand, whether or not that is open."""
    context, sheet = builder.context, builder.step.sheet
    if sheet is None or (question := sheet.current()) is None or question.item.kind is Kind.LINK:
        return None
    if reply.form not in (*_TYPED, Form.EARLY, Form.EDIT):
        return None
    reader = Reader(context.language, context.today, context.month_first)
    labels = questions.labels(context, question.item)
    return meaning_as_shown(reply.text, question.item, reader, labels, builder.chat.own_numbers)


def takes_any_text(builder: StepBuilder, reply: Reply) -> bool:
    """After a crisis text, what they write is meant for a person, and not for a question that asks for words."""
    is_open = _is_open(builder) and not (builder.chat.resting or builder.chat.stopped)
    return is_open and reply.form in _TYPED and builder.question.item.kind is Kind.TEXT


def is_answer(builder: StepBuilder, heard: Heard) -> bool:
    """Whether a reply is the open question's answer: a worrying note is stored as well as acted on."""
    reply, meaning = heard.reply, heard.meaning
    if not _is_open(builder) or reply.form is Form.BUTTON or heard.guess is not None:
        return _is_open(builder)
    if reply.form not in _TYPED or meaning is None or meaning.sense is not Sense.ANSWER:
        return False
    if not builder.chat.resting:
        return True
    # We have said "Reply 1 to carry on", and a yes or a no may be about the crisis text.
    is_doubtful = asks_to_go_on(builder.context, reply.text) or yes_or_no(reply.text, builder.context.language) is False
    return not (is_doubtful or meaning.has_remark or builder.question.item.kind is Kind.TEXT)


def is_also_an_option(builder: StepBuilder, reply: Reply) -> bool:
    """An option called "Back" is an option. The command can still be given as `/back`."""
    if not _is_open(builder):
        return False
    shown = questions.labels(builder.context, builder.question.item)
    return bool(by_label(reply.text, shown, vocabulary(builder.context.language)))


def _is_open(builder: StepBuilder) -> bool:
    return builder.chat.phase is Phase.ASKING and not builder.chat.choosing_language


def _tapped(builder: StepBuilder, value: str) -> None:
    if value == questions.SKIP:
        skip(builder)
    elif value == questions.BACK:
        back(builder)
    elif builder.question.item.kind is Kind.MULTIPLE:
        _pick(builder, value)
    elif found := questions.button_answer(builder.context, builder.question.item, value):
        _record(builder, found)
    else:
        builder.not_understood()


def _typed(builder: StepBuilder, text: str, found: Answer) -> None:
    question, language = builder.question, builder.context.language
    if question.item.kind is not Kind.TEXT or found.value is None:
        _record(builder, found)
        return
    is_nothing, is_thanks = says_nothing(text, language), is_courtesy(text, language)
    # Later questions quote it, so a "no" would be rated as if it were a problem.
    names_something = question.item.once or question.item.id in question.instrument.fields
    if (is_nothing or is_thanks) and builder.sheet.has_answer(question):
        _keep(builder)
    elif names_something and is_nothing:
        builder.understood(Reading.COMMAND)
        skip(builder)
    elif names_something and is_thanks:
        builder.not_understood()
    else:
        _record(builder, found)
        if question.item.read and not (is_nothing or is_thanks):
            builder.pass_on(Concern.ANSWER_TO_READ)


def _no_answer(builder: StepBuilder, text: str, sense: Sense) -> None:
    voice = builder.voice
    if sense is Sense.DOES_NOT_KNOW:
        builder.not_understood(voice.say("That is OK. Your best guess is fine, or text SKIP."))
        builder.change(skip_refused=True)
    elif sense is Sense.CORRECTION and builder.sheet.previous(builder.question):
        builder.not_understood(voice.say("To change your last answer, text BACK. Or answer this one:"))
        if builder.chat.unclear < MOST_UNCLEAR:
            builder.repeat()
    elif not is_courtesy(text, builder.context.language):
        builder.not_understood()
    elif not builder.chat.unclear:
        builder.change(unclear=1)
        builder.repeat()


def _pick(builder: StepBuilder, value: str) -> None:
    item, picked = builder.question.item, builder.chat.picked
    index = questions.option_index(builder.context, item, value)
    if index is not None:
        toggled = tuple(sorted(set(picked) ^ {index}))
        builder.understood(Reading.OTHER)
        builder.change(picked=toggled if not toggled or choose(item, toggled) else (index,))
        builder.prompt(questions.picked_so_far(builder.context, item, builder.chat.picked), new=False)
    elif value == questions.DONE and (
        found := choose(item, [n for n in picked if n < len(questions.labels(builder.context, item))])
    ):
        _record(builder, found)
    else:
        builder.not_understood()


def _record(builder: StepBuilder, found: Answer) -> None:
    question = builder.question
    met_before = rules_met(
        question.instrument, builder.sheet.of(question.instrument), subject_of(builder.context).facts
    )
    builder.understood(Reading.ANSWER)
    builder.step.sheet = builder.sheet.with_answer(question, found)
    _watch(builder, question, met_before)
    builder.step.feedback = feedback_after(builder.context, builder.sheet, question)
    _move_on(builder)


def _keep(builder: StepBuilder) -> None:
    """Looking back never erases an answer."""
    question = builder.question
    builder.understood(Reading.COMMAND)
    builder.step.sheet = builder.sheet.with_answer(question, builder.sheet.of(question.instrument)[question.item.id])
    _move_on(builder)


def _move_on(builder: StepBuilder) -> None:
    if builder.sheet.position is not None:
        _next_question(builder)
        return
    builder.change(phase=Phase.IDLE, skip_refused=False, picked=(), resting=builder.step.is_crisis)
    if (web := builder.context.web) and web.has_private_rest:
        builder.step.gave_link = True
        builder.say(builder.voice.say("The last questions are private. Answer them here: {link}", link=web.link()))
    else:
        builder.step.finished = True
        builder.change(finished=subject_of(builder.context).assessment)
        builder.say(builder.voice.say("That was the last question. Thank you!"))


def _next_question(builder: StepBuilder) -> None:
    if builder.step.is_crisis:
        builder.change(phase=Phase.PAUSED, skip_refused=False, picked=())
        builder.let_rest()
    else:
        builder.ask()


def _watch(builder: StepBuilder, question: Question, met_before: set[int]) -> None:
    """A rule fires when it begins to hold, and again whenever one more answer meets it on its own."""
    instrument, answers = question.instrument, builder.sheet.of(question.instrument)
    facts = subject_of(builder.context).facts
    alone = rules_met(instrument, {question.item.id: answers[question.item.id]}, facts)
    for index in sorted(rules_met(instrument, answers, facts)):
        rule = instrument.alerts[index]
        if index in met_before and not (index in alone and question.item.id in rule.condition.names):
            continue
        about = f"{instrument.id}: {rule.condition.source}"
        if rule.level == "urgent":
            builder.crisis(Concern.SAFETY_ITEM, about)
        else:
            builder.step.concerns.append((Concern.NOTABLE_ANSWER, about))
