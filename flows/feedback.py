"""The course of a rating or a score, given back at once: the same words in every arm, and no verdict."""

from collections.abc import Sequence

from flows.answer_sheet import AnswerSheet, Key, Question
from flows.invitations import subject_of
from flows.questions import anchors
from flows.state import Context, Feedback, Rating
from instruments.numbers import as_number
from instruments.scoring import score

MOST_RATINGS = 16


def feedback_after(context: Context, sheet: AnswerSheet, question: Question) -> Feedback | None:
    """An item's course comes straight after it, and a score's after the instrument's last question."""
    instrument, item, answers = question.instrument, question.item, sheet.of(question.instrument)
    if item.feedback:
        return _course(context, question.key, answers[item.id].value, item.range, anchors(context, item))
    if sheet.position is not None and sheet.position.instrument == instrument.id:
        return None
    for name, scale in instrument.scores.items():
        if scale.chart and not any(sheet.is_hidden(Key(instrument.id, each)) for each in answers):
            value = score(instrument, answers, subject_of(context).facts).get(name)
            return _course(context, Key(instrument.id, name), value, scale.chart, ())
    return None


def _course(
    context: Context, key: Key, value: str | None, span: tuple[int, int], legend: Sequence[str]
) -> Feedback | None:
    if (number := as_number(value or "")) is None:
        return None
    latest = Rating(subject_of(context).due, float(number))
    ratings = tuple(sorted((*context.earlier_ratings(key), latest), key=lambda each: each.day))[-MOST_RATINGS:]
    if len(ratings) == 1:
        sentence = context.voice.say("Your first rating is {rating}.", rating=latest.shown)
    else:
        course = ", ".join(each.shown for each in ratings)
        sentence = context.voice.say("Your ratings so far, oldest first: {ratings}.", ratings=course)
    return Feedback(ratings, span, "\n".join([sentence, *legend]), sentence, context.language)
