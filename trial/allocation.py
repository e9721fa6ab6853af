"""Randomises a participant, reveals an arm, and verifies every draw."""

import hashlib
import secrets
from collections.abc import Iterator
from dataclasses import asdict, replace
from datetime import date

from instruments.mistakes import InputError
from instruments.scoring import show_value
from scheduler.protocol.stages import stage_of
from scheduler.protocol.study import Study
from scheduler.protocol.trial_rules import Randomisation
from scheduler.records.blinding import UNBLINDED
from scheduler.records.lock_status import require_unlocked
from scheduler.records.people import today_for, zone_of
from scheduler.records.results import facts_about
from scheduler.timing.amendments import adopt_instruments
from scheduler.timing.planning import replan
from scheduler.timing.readiness import require_facts
from scheduler.timing.timetable import plan
from storage import audit
from storage.audit import Actor
from storage.tables import Allocation, AuditEntry, Draw, Event, Participant, ParticipantStatus, Scheme
from storage.transaction import Transaction
from trial.drawing import Rules, Strata, Urn, stratum_key
from trial.events import store_event
from trial.intake import not_yet
from trial.roster import When


def randomise(tx: Transaction, study: Study, actor: Actor, participant: Participant) -> Draw:
    """The participant must be locked. Whatever could refuse it is tried first, so that no refusal hints at an arm."""
    settings = settings_of(study)
    adopt_instruments(tx, study)
    strata = strata_if_ready(tx, study, participant)
    scheme = locked_scheme(tx, study, actor)
    draws = sorted(tx.all(Draw), key=lambda each: each.number)
    if (arm := _replay(scheme, draws)[0].draw(strata)) is None:
        levels = ", ".join(f"{name} {level}" for name, level in strata.items()) or "this study"
        raise InputError(f"The list has no place left for {levels}. Add more with `checkback allocation upload`.")
    draw = tx.add(Draw(len(draws) + 1, scheme.id, participant.study_id, dict(strata), arm, tx.now, actor.name))
    tx.add(Allocation(participant.id, arm, dict(strata), settings.method, tx.now))
    store_event(tx, participant, settings.records, 1, When(today_for(tx, participant)))
    replan(tx, study, participant)
    audit.record(tx, actor, "randomised", participant.study_id, draw=draw.number, strata=strata, seal=_seal(tx, draw))
    return draw


def strata_if_ready(tx: Transaction, study: Study, participant: Participant) -> Strata:
    require_unlocked(tx)
    settings, facts = settings_of(study), facts_about(tx, study, participant)
    if participant.status is not ParticipantStatus.ACTIVE:
        raise InputError(f"{participant.study_id} is {participant.status}, and cannot be randomised.")
    if tx.first(Allocation, participant_id=participant.id) or (settings.records, 1) in facts.events:
        raise InputError(f"{participant.study_id} is already randomised. That happens once, and cannot be undone.")
    if (stage := stage_of(study, facts)).step:
        raise InputError(not_yet(participant, stage))
    if stage.undone:
        remedy = (
            "Record it first." if stage.undone.consent_from else "Check the answers, or record an exit as ineligible."
        )
        raise InputError(f"{participant.study_id} does not meet the step '{stage.undone.name}' now. {remedy}")
    today = {(settings.records, 1): today_for(tx, participant)}
    facts = replace(facts, events={**facts.events, **today})
    for arm in study.arms:
        as_if = replace(facts, known={**facts.known, "arm": arm})
        require_facts(tx, study, participant, plan(study, as_if), as_if)
    values = facts.all_values(study)
    strata = {name: show_value(stratum.value(values)) or "" for name, stratum in settings.strata.items()}
    if unknown := [name for name, level in strata.items() if not level]:
        needs = ", ".join(settings.strata[unknown[0]].names)
        raise InputError(f"{participant.study_id} has no value for the stratum '{unknown[0]}'. Record {needs} first.")
    return strata


def randomised_on(tx: Transaction, study: Study, participant: Participant) -> date | None:
    """A draw outlives a full erasure, so whoever was drawn still counts among the randomised."""
    if event := tx.first(Event, participant_id=participant.id, name=study.randomising_event, number=1):
        return event.day
    draw = tx.first(Draw, study_id=participant.study_id) if participant.erased_at else None
    return draw.at.astimezone(zone_of(participant)).date() if draw else None


def unblind(tx: Transaction, actor: Actor, participant: Participant) -> str:
    if not actor.reason:
        raise InputError("Unblinding is recorded, and needs a reason.")
    if (allocation := tx.first(Allocation, participant_id=participant.id)) is None:
        raise InputError(f"{participant.study_id} has no arm yet.")
    audit.record(tx, actor, UNBLINDED, participant.study_id)
    return allocation.arm


def verify(tx: Transaction) -> tuple[int, list[str]]:
    """How many draws there are, and what is wrong with them. It names no arm."""
    draws = sorted(tx.all(Draw), key=lambda each: each.number)
    faults = [f"Draw {n} is missing." for n, draw in enumerate(draws, 1) if draw.number != n][:1]
    for scheme in tx.all(Scheme):
        faults += [f"Draw {draw.number} is not what the scheme gives." for draw in _replay(scheme, draws)[1]]
    return len(draws), [*faults, *_unlike_their_draws(tx, draws)]


def settings_of(study: Study) -> Randomisation:
    if study.randomisation is None:
        raise InputError("study.yaml has no 'randomisation'. Add it, or give each arm in the roster's 'arm' column.")
    return study.randomisation


def locked_scheme(tx: Transaction, study: Study, actor: Actor) -> Scheme:
    """Made at first use. The seed's hash goes into the audit trail, so the seed cannot be swapped unnoticed."""
    settings = settings_of(study)
    ratio = {arm: settings.ratio.get(arm, 1) for arm in study.arms}
    rules = Rules(
        settings.method, ratio, sorted(settings.strata), list(settings.block_sizes), str(settings.chance or 1)
    )
    fresh = Scheme(settings.version, asdict(rules), secrets.token_hex(32), tx.now)
    if tx.add_if_new(fresh):
        commitment = hashlib.sha256(fresh.seed.encode()).hexdigest()
        audit.record(tx, actor, "randomisation scheme fixed", version=settings.version, seed_sha256=commitment)
    scheme = next(each for each in tx.all(Scheme, lock=True) if each.version == settings.version)
    if scheme.rules != fresh.rules:
        raise InputError(
            f"study.yaml: 'randomisation' or 'arms' has changed since version {scheme.version} was first used. "
            "Undo the change, or give 'randomisation' a new 'version'."
        )
    return scheme


def _replay(scheme: Scheme, draws: list[Draw]) -> tuple[Urn, list[Draw]]:
    urn, wrong = Urn(Rules(**scheme.rules), scheme.seed, scheme.lists), []
    for draw in draws:
        if draw.scheme_id == scheme.id and urn.draw(draw.strata) != draw.arm:
            wrong.append(draw)
        urn.count(draw.strata, draw.arm)
    return urn, wrong


def _seal(tx: Transaction, draw: Draw) -> str:
    return tx.seal("draw", str(draw.number), draw.study_id, draw.arm, stratum_key(draw.strata)).hex()


def _unlike_their_draws(tx: Transaction, draws: list[Draw]) -> Iterator[str]:
    sealed = {entry.study_id: entry.detail for entry in tx.all(AuditEntry, action="randomised")}
    for draw in draws:
        participant = tx.all(Participant, study_id=draw.study_id)[0]
        allocation, detail = tx.first(Allocation, participant_id=participant.id), sealed.pop(draw.study_id, {})
        if participant.erased_at is None and (detail or {}).get("seal") != _seal(tx, draw):
            yield f"Draw {draw.number} is not as the audit trail recorded it."
        if (allocation.arm != draw.arm) if allocation else participant.erased_at is None:
            yield f"{draw.study_id} is not in the arm that draw {draw.number} gave."
    yield from (f"The draw for {study_id} is missing." for study_id in sealed)
