"""The schedule of assessments as a grid, and the rules of each timepoint in words."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

from console.analysis.exports.protocol import in_words, label
from instruments.expressions import Expression
from scheduler.protocol.local_time import Duration
from scheduler.protocol.study import Study
from scheduler.protocol.timepoints import FollowUp, Timepoint

TOLD = "a plain message"  # the key of a row, which no instrument's id can be
_COLUMNS_ON_A_PAGE = 10
_LONGEST_SERIES = 14  # a longer one, such as a month's diary, shares one column
_STEPS = {"remind": "a reminder", "try_another_channel": "another channel is tried", "alert_team": "the team is told"}


@dataclass
class Column:
    """One occasion. `cells` is by role and row, and holds the numbers of the conditions, of which one must hold."""

    name: str
    cells: dict[tuple[str, str], list[int]] = field(default_factory=dict)
    questions: dict[str, int] = field(default_factory=dict)  # by role, at most


@dataclass(frozen=True)
class Grid:
    """As many columns as fit across a page, with the rows that they use: by role, each row's key and its title."""

    columns: list[Column]
    rows: dict[str, dict[str, str]]


@dataclass(frozen=True)
class Schedule:
    grids: list[Grid]
    conditions: list[str]  # the first is number 1


def schedule_of(study: Study) -> Schedule:
    columns: dict[str, Column] = {}
    conditions: list[str] = []
    titles = {name: label(study, file.instrument.title) for name, file in study.files.items()}
    titles[TOLD] = "A message that asks nothing"
    for timepoint in study.timepoints:
        cells = _cells(study, timepoint, conditions)
        for name in _column_names(timepoint):
            column = columns.setdefault(name, Column(name))
            column.cells |= cells
            for role, instrument in (key for key in cells if key[1] != TOLD):
                count = len(study.files[instrument].instrument.items)
                column.questions[role] = column.questions.get(role, 0) + count
    found = list(columns.values())
    pages = -(-len(found) // _COLUMNS_ON_A_PAGE)
    width = -(-len(found) // pages)
    grids = [_grid(study, found[start : start + width], titles) for start in range(0, len(found), width)]
    return Schedule(grids, conditions)


def _cells(study: Study, timepoint: Timepoint, conditions: list[str]) -> dict[tuple[str, str], list[int]]:
    """A cell with no numbers is for everybody."""
    found: dict[tuple[str, str], list[str]] = {}
    for ask in timepoint.ask:
        for key in ((role, name) for role in ask.of for name in study.spelled_out(ask.instrument)):
            found.setdefault(key, []).append(_both(timepoint.condition, ask.condition))
    for tell in timepoint.tell:
        for role in tell.to:
            found.setdefault((role, TOLD), []).append(_both(timepoint.condition, tell.condition))
    found = {key: each if all(each) else [] for key, each in found.items()}
    conditions += dict.fromkeys(text for each in found.values() for text in each if text not in conditions)
    return {key: [conditions.index(text) + 1 for text in each] for key, each in found.items()}


def _both(first: Expression | None, second: Expression | None) -> str:
    sources = [each.source for each in (first, second) if each]
    return " and ".join(f"({each})" for each in sources) if sources[1:] else "".join(sources)


def _column_names(timepoint: Timepoint) -> list[str]:
    names = [in_words(name) for name, _ in timepoint.occasions()]
    return [f"{name_of(timepoint)} ({len(names)} times)"] if len(names) > _LONGEST_SERIES else names


def _grid(study: Study, columns: list[Column], titles: dict[str, str]) -> Grid:
    used = dict.fromkeys(key for column in columns for key in column.cells)
    rows = {role: {name: titles[name] for whose, name in used if whose == role} for role in study.roles}
    return Grid(columns, {role: each for role, each in rows.items() if each})


def name_of(timepoint: Timepoint) -> str:
    first, *rest = (in_words(name) for name, _ in timepoint.occasions())
    return f"{first} to {rest[-1].lower()}" if rest else first


def when_due(timepoint: Timepoint) -> str:
    earlier, _, role = timepoint.after.partition(".")
    event = f"the end of “{in_words(earlier)}” for the {role}" if role else f"“{in_words(earlier)}”"
    *others, last = (offset for _, offset in timepoint.occasions())
    if others[2:] and [each.count for each in others] == list(range(others[0].count, last.count)):
        return f"Every {last.unit} from {others[0].count} to {length(last)} after {event}"
    if others:
        return f"{', '.join(str(each.count) for each in others)} and {length(last)} after {event}"
    return f"{length(last)} {'before' if last.count < 0 else 'after'} {event}" if last.count else f"At {event}"


def when_open(timepoint: Timepoint) -> str:
    if not timepoint.ask:
        return "The message is sent once. No answer is expected"
    start = f"From {length(timepoint.early)} before it is due" if timepoint.early.count else "From when it is due"
    return f"{start} until {length(timepoint.late)} after" if timepoint.late.count else f"{start} until that day ends"


def own_follow_up(timepoint: Timepoint, study: Study) -> str:
    """Empty where it is the study's usual one."""
    steps = study.follow_up_of(timepoint.occasions()[0][0], timepoint.roles[0]) if timepoint.ask else study.follow_up
    return "" if steps == study.follow_up else " ".join(steps_in_words(steps)) or "Silence is not followed up."


def length(span: Duration) -> str:
    return f"{abs(span.count)}\u00a0{span.unit}{'s' * (abs(span.count) != 1)}"


def steps_in_words(steps: Sequence[FollowUp]) -> Iterator[str]:
    for step in steps:
        if step.before_closing:
            yield f"{length(step.before_closing)} before it closes, {_STEPS[step.do]}."
        elif step.after:
            yield f"{f'After {length(step.after)}' if step.after.count else 'At once'}, {_STEPS[step.do]}."
