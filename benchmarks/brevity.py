"""The characters that we add to an SMS question, over every question of every template, in each of our languages."""

import statistics
from collections.abc import Iterator
from datetime import date
from pathlib import Path
from typing import NamedTuple

from benchmarks.harness import report
from flows import questions
from flows.answer_sheet import AnswerSheet, Question
from flows.state import Context
from flows.vocabulary import LANGUAGES
from instruments.items import Kind
from scheduler.protocol.loading import load_study
from scheduler.protocol.scaffold import template_names, write_study
from scheduler.protocol.study import STAFF, Study

_MOST = 25


class Added(NamedTuple):
    length: int
    language: str
    text: str


async def measure(folder: Path) -> None:
    contexts = [Context("", "", "", language, LANGUAGES, date(2027, 1, 1)) for language in LANGUAGES]
    added = [
        _ours(context, sheet, question)
        for template in template_names()
        for sheet in _sheets(_study(folder / template, template))
        for question in sheet.questions()
        for context in contexts
        if question.item.kind is not Kind.LINK
    ]
    for language in LANGUAGES:
        report.note(f"The longest in {language}: {max(each for each in added if each.language == language).text!r}")
    lengths = [each.length for each in added]
    over = 100 * sum(length > _MOST for length in lengths) / len(lengths)
    measured = f"median {statistics.median(lengths):.0f}, most {max(lengths)}; {over:.1f}% of {len(lengths):,} are over"
    report.row("Our own characters in an SMS question", f"At most {_MOST}", measured, max(lengths) <= _MOST)


def _study(folder: Path, template: str) -> Study:
    write_study(folder, template)
    return load_study(folder)


def _sheets(study: Study) -> Iterator[AnswerSheet]:
    """All that a role may be asked at a timepoint, whatever the conditions."""
    for timepoint in study.timepoints:
        for role in study.roles.keys() - {STAFF}:
            names = study.spelled_out(name for ask in timepoint.ask if role in ask.of for name in ask.instrument)
            yield AnswerSheet(tuple(study.files[name].instrument for name in names), {})


def _ours(context: Context, sheet: AnswerSheet, question: Question) -> Added:
    """What is left without the instrument's own words, and without the lines that list its options."""
    introductions, wording = questions.worded(context, sheet, question, resuming=False)
    options = [
        *questions.option_lines(context, question.item),
        *questions.anchors(context, question.item),
    ]
    text = questions.ask(context, sheet, question).text
    for theirs in (*(f"{line}\n" for line in introductions), wording, *(f"\n{line}" for line in options)):
        report.require(theirs in text, f"{theirs!r} is not in its question")
        text = text.replace(theirs, "", 1)
    return Added(len(text), context.language, text)


if __name__ == "__main__":
    report.run(measure, __doc__)
