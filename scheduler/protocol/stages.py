"""How far a participant has come on the way into the trial. It is worked out from the facts, and never stored."""

from dataclasses import dataclass
from enum import StrEnum

from instruments.expressions import Expression, Values
from scheduler.protocol.facts import Facts
from scheduler.protocol.study import StudyFile
from scheduler.protocol.trial_rules import ATTESTED, Step


class Standing(StrEnum):
    PASSED = "passed"
    NOT_NEEDED = "not needed"
    WAITING = "waiting"
    RETURNED = "returned"
    FAILED = "failed"
    NOT_REACHED = "not reached"


@dataclass(frozen=True)
class Stage:
    """Where a participant stands on the way in.

    `step` is the first that is not passed. `lacking` names the signers or the facts that it waits for.
    """

    standings: dict[str, Standing]
    step: Step | None = None
    lacking: tuple[str, ...] = ()
    is_randomised: bool = False

    @property
    def standing(self) -> Standing:
        return self.standings[self.step.id] if self.step else Standing.PASSED

    def describe(self, study: StudyFile) -> str:
        if self.step:
            return f"{self.step.name}: {self.standing}"
        return "Randomised" if self.is_randomised else "Ready to randomise" if study.randomisation else "Enrolled"


def stage_of(study: StudyFile, facts: Facts) -> Stage:
    steps = study.intake.steps
    is_randomised = (study.randomising_event, 1) in facts.events
    # A recorded event settles every step up to its own, here or elsewhere. A later correction does not undo that.
    settled = max((n for n, step in enumerate(steps, 1) if (step.records, 1) in facts.events), default=0)
    settled = len(steps) if is_randomised else settled
    standings = {step.id: Standing.PASSED if n < settled else Standing.NOT_REACHED for n, step in enumerate(steps)}
    values = facts.all_values(study) if steps[settled:] else {}
    for step in steps[settled:]:
        standings[step.id], lacking = _judge(step, facts, values)
        if standings[step.id] not in (Standing.PASSED, Standing.NOT_NEEDED):
            return Stage(standings, step, lacking)
    return Stage(standings, is_randomised=is_randomised)


def consents_held(study: StudyFile, facts: Facts) -> set[str]:
    """The consent steps that are complete, and `ATTESTED` once they all are."""
    steps = [step for step in study.intake.steps if step.consent_from]
    if facts.is_attested:
        return {ATTESTED, *(step.id for step in steps)}
    standings = stage_of(study, facts).standings
    held = {step.id for step in steps if standings[step.id] in (Standing.PASSED, Standing.NOT_NEEDED)}
    return held | {ATTESTED} if facts.consents and len(held) == len(steps) else held


def _judge(step: Step, facts: Facts, values: Values) -> tuple[Standing, tuple[str, ...]]:
    if step.consent_from and facts.is_attested:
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
