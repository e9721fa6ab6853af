from datetime import UTC, datetime, timedelta
from random import Random
from statistics import mean

import pytest

from console.simulation.made_up_families import family_row, phone
from console.simulation.rehearsal.event_times import Rhythm, rhythms
from console.simulation.rehearsal.playing import play_trial
from console.simulation.rehearsal.recruiting import Recruiting
from console.simulation.rehearsal.running import Rehearsal, play_on_scratch
from console.simulation.sandbox import Sandbox
from scheduler.protocol.loading import load_study
from scheduler.protocol.scaffold import write_study
from scheduler.timing.clock import MovableClock
from storage.audit import Actor
from storage.cipher import Cipher
from storage.database import Database
from storage.engines import sqlite_url
from storage.tables import Alert, AlertState, Assessment, AssessmentState, Participant, StoredAnswer
from tests.support.folders import KEY
from trial.registration import register


def template(path, name):
    write_study(path, name)
    return load_study(path)


@pytest.mark.parametrize(
    ("name", "last"), [("mind_my_mind", "week_26"), ("pride", "week_12"), ("mice", "month_12"), ("mars", "t4")]
)
def test_a_template_is_played_from_its_intake_to_its_last_timepoint(tmp_path, name, last):
    figures = play_on_scratch(tmp_path, template(tmp_path, name), Rehearsal(1, 1, 1), lambda done: None)
    assert figures.entered == 1
    assert not figures.verdicts.broken
    assert any(burden.questions for (timepoint, _), burden in figures.burdens.items() if timepoint == last)


def test_two_made_up_children_who_share_a_name_and_a_birthday_are_both_taken_in(tmp_path, monkeypatch):
    made_up = Recruiting.family

    def namesake(*arguments):
        family = made_up(*arguments)
        family.row.update(name="Alba Ash", date_of_birth="2012-03-04")
        return family

    monkeypatch.setattr(Recruiting, "family", namesake)
    figures = play_on_scratch(tmp_path, template(tmp_path, "starter"), Rehearsal(2, 1, 1), lambda done: None)
    assert figures.entered == 2


def test_events_are_told_apart_by_their_timepoints(tmp_path):
    found = rhythms(template(tmp_path, "mars"))
    assert [found[event] for event in ("enrolled", "session", "treatment_ended", "adverse_event")] == [
        Rhythm.STEP,
        Rhythm.WEEKLY,
        Rhythm.ONCE,
        Rhythm.INCIDENT,
    ]


async def test_a_sandbox_is_filled_with_a_trial_in_progress_around_whoever_was_there(tmp_path):
    study, until = template(tmp_path, "starter"), datetime(2027, 6, 2, 14, tzinfo=UTC)
    start, clock = until - timedelta(days=150), MovableClock(until - timedelta(days=150))
    with Database(sqlite_url(tmp_path / "demo.db"), Cipher(KEY), clock.now) as database:
        sandbox = Sandbox(study, database, clock)
        with database.write() as tx:
            row = family_row(study, 1, Random(1), start.date(), 12) | {"randomised": str(start.date())}
            register(tx, study, Actor("visitor"), row)
        await play_trial(sandbox, study, participants=12, seed=1, start=start, until=until)
        await sandbox.service.stop()
        with database.read() as tx:
            others = tx.all(Participant)[1:]
            states = {each.state for each in tx.all(Assessment, participant_id=1)}
            ratings = {
                week: [
                    int(a.code)
                    for a in tx.all(StoredAnswer, instrument="top_problem", status="answered")
                    if tx.get(Assessment, a.assessment_id).timepoint == week
                ]
                for week in ("week_2", "week_12")
            }
            alerts = tx.all(Alert)
    assert clock.now() == until
    assert states == {AssessmentState.PLANNED}
    assert not sandbox.handsets[phone(1, 0)]
    assert [each.study_id for each in others] == [f"DEMO-{number}" for number in range(2, 14)]
    assert {each.site for each in others} == {"North", "South"}
    assert {each.therapist for each in others} > {"demo-therapist"}
    assert mean(ratings["week_12"]) < mean(ratings["week_2"])
    still_open = [each.raised_at for each in alerts if each.state is AlertState.OPEN]
    assert 0 < len(still_open) < len(alerts)
    assert min(still_open) > until - timedelta(days=14)
