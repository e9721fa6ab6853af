"""All that the data set and the report may say about each participant, one participant at a time."""

from collections.abc import Collection, Iterator
from dataclasses import dataclass, replace
from datetime import date

from console.analysis.exports.arms import Arms, arm_names
from console.analysis.exports.visits import Visit, visits_of
from instruments.expressions import Values, as_value
from instruments.scoring import show_value
from scheduler.protocol.facts import Facts
from scheduler.protocol.study import Study
from scheduler.records.lock_status import counted_exit, counted_status
from scheduler.records.people import participant_ids
from scheduler.records.results import facts_about
from storage.tables import Allocation, Exit, Participant
from storage.transaction import Transaction
from trial.allocation import randomised_on
from trial.covariates import treating_therapist


@dataclass(frozen=True)
class Case:
    participant: Participant
    facts: Facts
    values: Values  # what formulas see, derived outcomes among them
    arm: str | None  # as it may be shown
    strata: dict[str, str | None]
    randomised_on: date | None
    exit: Exit | None
    visits: list[Visit]
    therapist: str | None  # a pseudonym, and only where the arm may be shown: often one arm alone has therapists


def cases(tx: Transaction, study: Study, arms: Arms, with_text: bool, instruments: Collection[str]) -> Iterator[Case]:
    """In the order of their study ids. Answers and scores are loaded for `instruments` only."""
    shown_as, names, unblinded = arm_names(tx, study, arms), _names_needed(study), arms is Arms.UNBLINDED
    for participant in (tx.get(Participant, number) for number in participant_ids(tx)):
        gone = counted_exit(tx, participant)
        facts = replace(facts_about(tx, study, participant, names), has_left=gone is not None)
        values, allocation = facts.all_values(study), tx.first(Allocation, participant_id=participant.id)
        yield Case(
            replace(participant, status=counted_status(participant)),
            facts,
            values if unblinded else {name: value for name, value in values.items() if not is_unblinding(study, name)},
            shown_as.get(allocation.arm.casefold()) if allocation else None,
            _strata(study, allocation, values) if allocation else {},
            randomised_on(tx, study, participant),
            gone,
            visits_of(tx, study, participant, unblinded, with_text, instruments),
            _pseudonym(tx, treating_therapist(participant)) if unblinded else None,
        )
        tx.forget()


def is_unblinding(study: Study, name: str) -> bool:
    """Of a name in a formula."""
    return ".".join(name.split(".")[:3]) in study.unblinding


def _pseudonym(tx: Transaction, therapist: str) -> str | None:
    """The same in every export of this database, whoever joins or leaves."""
    return f"T{tx.seal('therapist', therapist).hex()[:8]}" if therapist else None


def _names_needed(study: Study) -> set[str]:
    derived = (name for each in study.derived.values() for name in each.every_name())
    return {"arm", *study.names_used, *derived, *(name for _, row in study.report.formulas() for name in row.names)}


def _strata(study: Study, allocation: Allocation, values: Values) -> dict[str, str | None]:
    """An arm from a roster comes with the attributes as they were, from which the strata are worked out."""
    if allocation.source != "roster":
        return dict(allocation.strata)
    then = {**values, **{name: as_value(text) for name, text in allocation.strata.items() if text}}
    strata = study.randomisation.strata if study.randomisation else {}
    return {name: show_value(formula.value(then)) for name, formula in strata.items()}
