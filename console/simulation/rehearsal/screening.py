"""Settles in advance the answers that a study's intake looks at, so that most families pass and some do not."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from datetime import date
from zoneinfo import ZoneInfo

from console.simulation.made_up_answers import make_up
from console.simulation.made_up_families import Row
from console.simulation.rehearsal.distance import distance
from console.simulation.rehearsal.families import Family, Form
from console.simulation.rehearsal.forms import alarming_items, as_asked, calmed, draw_form, items_behind
from console.simulation.rehearsal.recruiting import Recruiting
from instruments.answers import values_of
from instruments.expressions import Expression, Value, as_value
from instruments.schema import Instrument
from instruments.scoring import score
from scheduler.protocol.facts import Facts
from scheduler.protocol.outcomes import Result
from scheduler.protocol.study import Study
from scheduler.protocol.trial_rules import Step

SCREENED_OUT = 0.15
_TRIES = 800
Where = tuple[str, str, str]  # timepoint, role and instrument


@dataclass(frozen=True)
class _Draft:
    row: Row
    forms: dict[Where, Form]
    values: dict[Where, dict[str, Value]]


class Screening:
    """Chooses the answers with which a made-up family passes or fails the intake."""

    def __init__(self, study: Study, recruiting: Recruiting) -> None:
        self._study, self._recruiting = study, recruiting
        self._outcomes = {key: (at, derived) for key, at, derived in study.outcomes()}
        self._steps = [step for step in study.intake.steps if step.requires or step.waits_for]

    def settle(self, family: Family) -> None:
        """Changes one answer at a time, and keeps each change that brings the wanted ending no further off."""
        goals = self._goals(family)
        names = [name for step, _ in goals for each in step.expressions().values() for name in self.names_behind(each)]
        items = list(dict.fromkeys(self._items(names)))
        draft = _Draft(family.row, {}, {})
        for where in dict.fromkeys(where for where, _ in items):
            form = draw_form(self._instrument(where), family.random, family.severity)
            draft = self._with_form(draft, where, calmed(self._instrument(where), form, family.random))
        gap = self._gap(family, draft, goals)
        for _ in range(_TRIES):
            if not gap:
                break
            if (new := self._gap(family, other := self._changed(family, draft, items), goals)) <= gap:
                draft, gap = other, new
        family.row, family.settled = draft.row, draft.forms

    def names_behind(self, expression: Expression) -> list[str]:
        """Its own, and those of the derived outcomes that it uses."""
        names = list(expression.names)
        for name in names:
            if name in self._outcomes:
                names += [each for each in self._outcomes[name][1].every_name() if each not in names]
        return names

    def _goals(self, family: Family) -> list[tuple[Step, bool]]:
        exits = [number for number, step in enumerate(self._steps) if step.requires]
        if exits and family.random.random() < SCREENED_OUT:
            last = family.random.choice(exits)
            return [(step, number < last) for number, step in enumerate(self._steps[: last + 1])]
        return [(step, True) for step in self._steps]

    def _items(self, names: list[str]) -> Iterator[tuple[Where, str]]:
        for timepoint, role, instrument, last in (name.split(".") for name in names if name.count(".") == 3):
            where = (timepoint, role, instrument)
            yield from ((where, item) for item in items_behind(self._instrument(where), [last]))

    def _changed(self, family: Family, draft: _Draft, items: list[tuple[Where, str]]) -> _Draft:
        random = family.random
        if not items or random.random() < 0.1:
            other = replace(draft, row=draft.row | self._recruiting.background(random, family.came_at))
            for where, form in draft.forms.items():
                other = self._with_form(other, where, form) if self._instrument(where).facts else other
            return other
        where, name = random.choice(items)
        instrument = self._instrument(where)
        form = draft.forms[where] | {name: make_up(instrument.by_id[name], random)}
        is_alarming = len(alarming_items(instrument, form)) > len(alarming_items(instrument, draft.forms[where]))
        return draft if is_alarming and random.random() < 0.9 else self._with_form(draft, where, form)

    def _with_form(self, draft: _Draft, where: Where, form: Form) -> _Draft:
        instrument = self._instrument(where)
        answers = as_asked(instrument, form)
        scores = score(_with_nothing_hidden(instrument), answers, draft.row)
        values = values_of(instrument, answers) | {name: as_value(text) for name, text in scores.items() if text}
        return _Draft(draft.row, draft.forms | {where: form}, draft.values | {where: values})

    def _gap(self, family: Family, draft: _Draft, goals: list[tuple[Step, bool]]) -> float:
        """As if every assessment were complete."""
        results = [
            Result(*at, 1, True, values={where[2]: found for where, found in draft.values.items() if where[:2] == at})
            for at in self._study.occasions
        ]
        born, came = date.fromisoformat(draft.row["date_of_birth"]), {("", 1): family.came_at.date()}
        known = draft.row | {"has_top_problem": "1"}
        values = Facts(ZoneInfo(self._study.timezone), (), came, born, known, results=results).all_values(self._study)
        return sum(
            distance(test, wanted, values, self._unfold)
            for step, wanted in goals
            if (test := step.requires or step.waits_for) and (not step.condition or step.condition.holds(values))
        )

    def _unfold(self, name: str) -> tuple[Expression, dict[str, str]] | None:
        if name in self._outcomes:
            at, derived = self._outcomes[name]
            return (derived.formula, derived.names(at)) if derived.formula and not derived.any_item else None
        form, _, last = name.rpartition(".")
        scale = self._study.files[name.split(".")[2]].instrument.scores.get(last) if name.count(".") == 3 else None
        formula = scale.formula if scale else None
        return (formula, {each: f"{form}.{each}" for each in formula.names}) if formula else None

    def _instrument(self, where: Where) -> Instrument:
        return self._study.files[where[2]].instrument


def _with_nothing_hidden(instrument: Instrument) -> Instrument:
    """A hidden score, such as the number of exclusions, shows whether a change has helped."""
    if not any(scale.hidden for scale in instrument.scores.values()):
        return instrument
    shown = {name: scale.model_copy(update={"hidden": False}) for name, scale in instrument.scores.items()}
    return instrument.model_copy(update={"scores": shown})
