"""How far a participant has come on the way into the trial. It is worked out from the facts, and never stored."""

from dataclasses import dataclass
from enum import StrEnum

from instruments.expressions import Expression, Values
from scheduler.protocol.facts import Facts
from scheduler.protocol.study import StudyFile
from scheduler.protocol.trial_rules import ATTESTED, Step


class Standing(StrEnum):
    PASSED = "passed"
    UNSIGNED = "not signed"  # the step was added after they had passed its place
    NOT_NEEDED = "not needed"
    WAITING = "waiting"
    RETURNED = "returned"
    FAILED = "failed"
    NOT_REACHED = "not reached"


_FINE = (Standing.PASSED, Standing.NOT_NEEDED)
_FOR = "steps:"


@dataclass(frozen=True)
class Stage:
    """Where a participant stands on the way in.

    `step` is the first that is not passed. `lacking` names the signers or the facts that it waits for.
    """

    standings: dict[str, Standing]
    step: Step | None = None
    lacking: tuple[str, ...] = ()
    is_randomised: bool = False
    undone: Step | None = None  # it was passed, but no longer holds, and stands in the way of the draw

    @property
    def standing(self) -> Standing:
        return self.standings[self.step.id] if self.step else Standing.PASSED

    def describe(self, study: StudyFile) -> str:
        if self.step:
            return f"{self.step.name}: {self.standing}"
        if self.undone:
            return f"{self.undone.name}: {self.standings[self.undone.id]}"
        return "Randomised" if self.is_randomised else "Ready to randomise" if study.randomisation else "Enrolled"


def stage_of(study: StudyFile, facts: Facts) -> Stage:
    steps = study.intake.steps
    is_randomised = (study.randomising_event, 1) in facts.events
    # A recorded event settles every step up to its own, here or elsewhere. A later correction screens nobody out.
    settled = max((n for n, step in enumerate(steps, 1) if (step.records, 1) in facts.events), default=0)
    settled = len(steps) if is_randomised else settled
    awaits_draw = study.randomisation is not None and not is_randomised
    is_judged = (
        steps[settled:] or (steps and awaits_draw) or any(step.condition and step.consent_from for step in steps)
    )
    values = facts.all_values(study) if is_judged else {}
    standings = dict.fromkeys((step.id for step in steps), Standing.NOT_REACHED)
    standings |= {step.id: _judge_again(step, facts, values, awaits_draw) for step in steps[:settled]}
    for step in steps[settled:]:
        standings[step.id], lacking = _judge(step, facts, values)
        if standings[step.id] not in _FINE:
            return Stage(standings, step, lacking)
    undone = next((step for step in steps if awaits_draw and standings[step.id] not in _FINE), None)
    return Stage(standings, is_randomised=is_randomised, undone=undone)


def consents_held(study: StudyFile, facts: Facts) -> set[str]:
    """The consent steps that are complete, and `ATTESTED` once the way in has none left.

    One that was added later holds back only what names it, or a whole trial would fall silent.
    """
    steps = [step for step in study.intake.steps if step.consent_from]
    standings = stage_of(study, facts).standings if steps else {}
    held = {step.id for step in steps if standings[step.id] in _FINE or _is_attested(step, facts)}
    is_in = all(step.id in held or standings[step.id] is Standing.UNSIGNED for step in steps)
    is_attested = any(kind == ATTESTED for kind, _ in facts.consents)
    return held | {ATTESTED} if is_attested or (facts.consents and is_in) else held


def attested_for(study: StudyFile) -> str:
    """What a roster's attestation records in place of a signer: the steps that it can be about."""
    return " ".join([_FOR, *(step.id for step in study.intake.steps if step.consent_from)])


def _is_attested(step: Step, facts: Facts) -> bool:
    """An attestation from before the steps were recorded with it stands for all of them."""
    return any(kind == ATTESTED and (not steps or step.id in steps.split()[1:]) for kind, steps in facts.consents)


def _judge_again(step: Step, facts: Facts, values: Values, awaits_draw: bool) -> Standing:
    """For a settled step. What was screened elsewhere has no answers here, and stands."""
    if step.consent_from:
        standing, lacking = _judge(step, facts, values)
        return (
            Standing.UNSIGNED
            if standing is Standing.WAITING and set(lacking) <= set(step.consent_from)
            else Standing.PASSED
        )
    has_failed = awaits_draw and step.requires and _judge(step, facts, values)[0] is Standing.FAILED
    return Standing.FAILED if has_failed else Standing.PASSED


def _judge(step: Step, facts: Facts, values: Values) -> tuple[Standing, tuple[str, ...]]:
    if step.consent_from and _is_attested(step, facts):
        return Standing.PASSED, ()
    if step.condition and not (applies := step.condition.value(values)):
        return (Standing.WAITING, _unmet(step.condition, values)) if applies is None else (Standing.NOT_NEEDED, ())
    if test := step.requires or step.waits_for:
        if found := test.value(values):
            return Standing.PASSED, ()
        return Standing.FAILED if step.requires and found is not None else Standing.WAITING, _unmet(test, values)
    if step.approval:
        outcomes = {"approved": Standing.PASSED, "returned": Standing.RETURNED}
        return outcomes.get(facts.verdicts.get(step.id, ""), Standing.WAITING), ()
    unsigned = tuple(signer for signer in step.consent_from if (step.id, signer) not in facts.consents)
    return Standing.WAITING if unsigned else Standing.PASSED, unsigned


def _unmet(expression: Expression, values: Values) -> tuple[str, ...]:
    return tuple(name for name in expression.names if not values.get(name))
