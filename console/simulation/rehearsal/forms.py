"""How a made-up person would fill in one instrument."""

from random import Random

from console.simulation.made_up_answers import counts_down, make_up
from console.simulation.rehearsal.evidence import Occasion
from console.simulation.rehearsal.families import Family, Form
from flows.answer_sheet import NOT_ASKED
from instruments.answers import Answer, answered, value_of
from instruments.expressions import Value
from instruments.schema import Instrument
from instruments.scoring import rules_met

_ALARMING = 0.01  # the share of forms that are left to meet an urgent rule
_PROBLEM_ABOVE_LEVEL = 0.25  # the problem that a family came with is rated worse than the rest
_TRIES = 40


def form_for(family: Family, occasion: Occasion, instrument: Instrument, level: float) -> Form:
    if settled := family.settled.get((occasion.timepoint, occasion.role, instrument.id)):
        return settled
    form = draw_form(instrument, family.random, level)
    return form if family.random.random() < _ALARMING else calmed(instrument, form, family.random)


def draw_form(instrument: Instrument, random: Random, level: float | None) -> Form:
    """Every item has an answer, in case it is asked."""
    if level is None:
        return {item.id: make_up(item, random) for item in instrument.items}
    reverse = {name for scale in instrument.scores.values() for name in scale.reverse}
    summed = {name for scale in instrument.scores.values() if not scale.hidden for name in scale.sum}
    reverse ^= {item.id for item in instrument.items if item.id in summed and counts_down(item)}
    return {
        item.id: make_up(item, random, level + _PROBLEM_ABOVE_LEVEL, spread=0.07)
        if item.feedback
        else make_up(item, random, 1 - level if item.id in reverse else level)
        for item in instrument.items
    }


def calmed(instrument: Instrument, form: Form, random: Random) -> Form:
    """So that it meets no urgent rule, if trying either end of the items concerned, and then any answer, gets there."""
    for attempt in range(_TRIES):
        if not (names := alarming_items(instrument, form)):
            break
        level = {0: 0.0, 1: 1.0}.get(attempt)
        form = form | {name: make_up(instrument.by_id[name], random, level, spread=0) for name in names}
    return form


def alarming_items(instrument: Instrument, form: Form) -> list[str]:
    if not instrument.alerts:
        return []
    rules = [instrument.alerts[index] for index in sorted(rules_met(instrument, as_asked(instrument, form)))]
    return items_behind(instrument, [name for rule in rules if rule.level == "urgent" for name in rule.condition.names])


def items_behind(instrument: Instrument, names: list[str]) -> list[str]:
    """The items that these items and scores depend on."""
    found: dict[str, None] = {}
    while names:
        name, *names = names
        if name not in found:
            found[name] = None
            if scale := instrument.scores.get(name):
                names += scale.inputs
            elif (item := instrument.by_id.get(name)) and item.condition:
                names += item.condition.names
    return [name for name in found if name in instrument.by_id]


def as_asked(instrument: Instrument, form: Form) -> dict[str, Answer]:
    answers: dict[str, Answer] = {}
    values: dict[str, Value] = {}
    for item in instrument.items:
        is_asked = item.condition is None or item.condition.holds(values)
        answers[item.id] = answered(form[item.id].code) if is_asked else NOT_ASKED
        values[item.id] = value_of(item, answers[item.id])
    return answers
