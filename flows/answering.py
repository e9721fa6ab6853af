"""What happens while a question is open: an answer, SKIP or BACK."""

from flows import questions
from flows.answer_sheet import Question
from flows.feedback import feedback_after
from flows.invitations import subject_of
from flows.replies import Reader, by_label, choose, read_answer
from flows.state import Concern, Form, Phase, Reading, Reply
from flows.step_builder import StepBuilder
from flows.vocabulary import vocabulary
from instruments.answers import Answer, Status
from instruments.items import Kind
from instruments.scoring import rules_met


def answer(builder: StepBuilder, reply: Reply) -> None:
    if reply.form is Form.BUTTON and reply.text == questions.SKIP:
        skip(builder)
    elif reply.form is Form.BUTTON and reply.text == questions.BACK:
        back(builder)
    elif reply.form is Form.BUTTON and builder.question.item.kind is Kind.MULTIPLE:
        _pick(builder, reply.text)
    elif found := _read(builder, reply):
        _record(builder, found)
    else:
        builder.not_understood()


def skip(builder: StepBuilder) -> None:
    """Nobody is forced to answer: past the allowance we ask once more, and then take no for an answer."""
    question = builder.question
    if question.item.optional or builder.sheet.skips_used(question) < question.instrument.may_skip:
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
        builder.say(builder.voice.say("This is the first question."))
    builder.ask()


def takes_as_it_is(builder: StepBuilder, reply: Reply) -> bool:
    """Whether a reply is the open question's answer: a worrying note is stored as well as acted on."""
    return _is_open(builder) and _read(builder, reply) is not None


def is_also_an_option(builder: StepBuilder, reply: Reply) -> bool:
    """An option called "Back" is an option. The command can still be given as `/back`."""
    if not _is_open(builder):
        return False
    shown = questions.labels(builder.context, builder.question.item)
    return bool(by_label(reply.text, shown, vocabulary(builder.context.language)))


def _is_open(builder: StepBuilder) -> bool:
    return builder.chat.phase is Phase.ASKING and not builder.chat.choosing_language


def _read(builder: StepBuilder, reply: Reply) -> Answer | None:
    context, item = builder.context, builder.question.item
    if reply.form is Form.BUTTON:
        return questions.button_answer(context, item, reply.text)
    if reply.form not in (Form.TEXT, Form.FIELD):
        return None
    reader = Reader(context.language, context.today, context.month_first)
    return read_answer(reply.text, item, reader, questions.labels(context, item))


def _pick(builder: StepBuilder, value: str) -> None:
    item, picked = builder.question.item, builder.chat.picked
    index = questions.option_index(builder.context, item, value)
    if index is not None:
        toggled = tuple(sorted(set(picked) ^ {index}))
        builder.understood(Reading.OTHER)
        builder.change(picked=toggled if not toggled or choose(item, toggled) else (index,))
        builder.prompt(questions.picked_so_far(builder.context, item, builder.chat.picked), new=True)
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
    if builder.sheet.position is not None:
        builder.ask()
        return
    builder.change(phase=Phase.IDLE, skip_refused=False, picked=())
    if (web := builder.context.web) and web.has_private_rest:
        builder.step.gave_link = True
        builder.say(builder.voice.say("The last questions are private. Answer them here: {link}", link=web.link()))
    else:
        builder.step.finished = True
        builder.say(builder.voice.say("That was the last question. Thank you!"))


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
