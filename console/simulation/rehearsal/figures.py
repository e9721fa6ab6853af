"""All that the report says, summed up from one play. The figures of several can be added."""

from collections import Counter
from dataclasses import dataclass, field
from datetime import date, datetime
from zoneinfo import ZoneInfo

from console.simulation.rehearsal.answer_checks import AnswerChecks
from console.simulation.rehearsal.costs import Costs
from console.simulation.rehearsal.exported import Exported
from console.simulation.rehearsal.message_checks import MessageChecks
from console.simulation.rehearsal.playing import Play
from console.simulation.rehearsal.promises import Verdicts
from console.simulation.rehearsal.sample import Sample, pick_sample
from flows.invitations import SECONDS_PER_QUESTION
from instruments.schema import Instrument
from scheduler.protocol.study import Study
from storage.tables import Exit, PassedOn
from storage.transaction import Transaction


@dataclass
class Burden:
    """Of one role at one timepoint. The lists have an entry for each complete assessment."""

    states: Counter[str] = field(default_factory=Counter)
    questions: list[int] = field(default_factory=list)
    minutes: list[float] = field(default_factory=list)


@dataclass
class Figures:
    """What a rehearsal counted."""

    approached: int = 0
    entered: int = 0
    exits: Counter[tuple[str, str]] = field(default_factory=Counter)  # by kind and intake step
    burdens: dict[tuple[str, str], Burden] = field(default_factory=dict)  # by timepoint and role
    alerts: Counter[tuple[date, str, str]] = field(default_factory=Counter)  # by day, kind and level
    texts_to_read: Counter[date] = field(default_factory=Counter)
    habits: Counter[str] = field(default_factory=Counter)
    faults: Counter[str] = field(default_factory=Counter)
    costs: Costs = field(default_factory=Costs)
    verdicts: Verdicts = field(default_factory=Verdicts)
    sample: Sample | None = None
    last_day: date = date.min

    def add(self, other: "Figures") -> None:
        self.approached += other.approached
        self.entered += other.entered
        for name in ("exits", "alerts", "texts_to_read", "habits", "faults"):
            getattr(self, name).update(getattr(other, name))
        for key, theirs in other.burdens.items():
            burden = self.burdens.setdefault(key, Burden())
            burden.states.update(theirs.states)
            burden.questions += theirs.questions
            burden.minutes += theirs.minutes
        self.costs.add(other.costs)
        self.verdicts.add(other.verdicts)
        self.sample, self.last_day = self.sample or other.sample, max(self.last_day, other.last_day)


def sum_up(tx: Transaction, play: Play) -> Figures:
    study, families, exported = play.study, play.population.families.values(), Exported(tx, play.study)
    figures = Figures(len(families), sum(each.is_in for each in families), sample=pick_sample(play.population))
    figures.habits, figures.faults = +play.population.stage.habits, play.carriers.faults
    figures.exits.update((each.kind.value, each.step) for each in tx.all(Exit))
    figures.alerts.update(
        (_day(row["raised_at"]), str(row["kind"]), str(row["level"])) for row in exported.rows("alerts")
    )
    passed_on = {each.message_id: each.at for each in tx.all(PassedOn)}
    figures.texts_to_read.update(at.astimezone(ZoneInfo(study.timezone)).date() for at in passed_on.values())
    ends = (_day(row["ended_at"]) for row in exported.timetable.values() if row["ended_at"])
    figures.last_day = max(
        [play.script.start.date(), *ends, *figures.texts_to_read, *(day for day, _, _ in figures.alerts)]
    )
    figures.costs.count(play.evidence)
    for (_, timepoint, role, _), row in exported.timetable.items():
        if row["state"] != "cancelled":
            figures.burdens.setdefault((timepoint, role), Burden()).states[str(row["state"])] += 1
    checks = AnswerChecks(study, play.evidence, exported, figures.verdicts)
    for occasion, rows in exported.answers():
        checks.check(occasion, rows)
        if exported.timetable[occasion]["state"] == "complete":
            _weigh(figures.burdens[occasion.timepoint, occasion.role], study, [row["instrument"] for row in rows])
    checks.check_the_rest()
    MessageChecks(study, play.evidence, exported, figures.verdicts).run()
    return figures


def _weigh(burden: Burden, study: Study, instruments: list[str]) -> None:
    asked = Counter(instruments)
    burden.questions.append(len(instruments))
    burden.minutes.append(sum(count * _minutes_each(study.files[name].instrument) for name, count in asked.items()))


def _minutes_each(instrument: Instrument) -> float:
    """As an invitation reckons. How fast made-up people type says nothing."""
    return instrument.minutes / len(instrument.items) if instrument.minutes else SECONDS_PER_QUESTION / 60


def _day(written: str) -> date:
    return datetime.fromisoformat(written).date()
