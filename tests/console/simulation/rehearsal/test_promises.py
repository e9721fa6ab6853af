"""Each promise is kept by the real engine, and is reported broken when the data or the engine are spoilt."""

from dataclasses import replace

import pytest
import sqlalchemy as sa

from bot import reachability
from bot.channels.base import Fate, Outcome
from bot.conversation import Setup
from console.simulation.rehearsal.carriers import Carriers
from console.simulation.rehearsal.figures import sum_up
from console.simulation.rehearsal.playing import Play
from console.simulation.rehearsal.promises import Promise
from console.simulation.rehearsal.running import Rehearsal, play_on_scratch
from flows.answer_sheet import AnswerSheet
from scheduler.protocol.loading import load_study
from scheduler.protocol.study import Role
from storage.cipher import Cipher
from storage.database import Database
from storage.engines import sqlite_url
from storage.tables import Message, Purpose, StoredAnswer
from tests.support.command import Command
from tests.support.folders import KEY, StudyFolder


@pytest.fixture(scope="module")
def played(tmp_path_factory):
    path = StudyFolder(tmp_path_factory.mktemp("played") / "study").path
    study = load_study(path)
    script = Rehearsal(25, 1, 4).script(study, 0)
    with Database(sqlite_url(path / "scratch.db"), Cipher(KEY), lambda: script.start) as database:
        play = Play(database, Setup(study, frozenset({"sms", "telegram", "email"})), script)
        play.run()
        yield database, play


def after(played, spoil):
    database, play = played
    with database.rehearse() as tx:
        spoil(tx)
        verdicts = sum_up(tx, play).verdicts
    return {promise: " ".join(verdicts.examples[promise]) for promise in verdicts.broken}


def an_answer(tx, channel="sms", kind="choice"):
    return tx.first(StoredAnswer, channel=channel, kind=kind, status="answered", replaced_at=None)


def rehearse(folder, participants=4):
    return play_on_scratch(folder.path, load_study(folder.path), Rehearsal(participants, 1, 2), lambda done: None)


def test_all_are_kept_whatever_families_and_carriers_do(played):
    database, play = played
    with database.read() as tx:
        figures = sum_up(tx, play)
    assert not figures.verdicts.broken
    assert all(figures.verdicts.checked[promise] for promise in Promise)
    assert {"Mistyped", "Went back", "Texted STOP", "Ignored an invitation or a reminder"} <= set(figures.habits)
    assert figures.habits["Shared a phone, or answered about two children"]
    assert len(figures.faults) >= 3


@pytest.mark.parametrize(("channel", "kind"), [("sms", "choice"), ("telegram", "choice"), ("sms", "range")])
def test_another_code_than_was_chosen_is_found(played, channel, kind):
    def spoil(tx):
        answer = an_answer(tx, channel, kind)
        tx.change(answer, code="2" if answer.code == "1" else "1")

    assert "is stored, but they answered" in after(played, spoil)[Promise.STORED]


def test_another_code_than_the_team_entered_is_found(played):
    broken = after(played, lambda tx: tx.change(an_answer(tx, "team"), code="99"))
    assert "= 99 is stored, but the team entered" in broken[Promise.STORED]


@pytest.mark.parametrize(("channel", "words"), [("sms", "it is lost"), ("team", "nothing is stored")])
def test_a_lost_answer_is_found(played, channel, words):
    assert words in after(played, lambda tx: tx.delete(an_answer(tx, channel)))[Promise.STORED]


def test_an_answer_filed_under_another_item_is_found(played):
    def spoil(tx):
        one = an_answer(tx)
        other = next(a for a in tx.all(StoredAnswer, assessment_id=one.assessment_id, kind="choice") if a is not one)
        times = one.answered_at, other.answered_at
        tx.change(one, answered_at=times[1])
        tx.change(other, answered_at=times[0])

    assert "the question on the screen was" in after(played, spoil)[Promise.STORED]


def test_an_answer_exported_twice_is_found(played):
    def spoil(tx):
        tx.connection.execute(sa.text("DROP INDEX uq_answers_current"))
        tx.add(replace(an_answer(tx)))

    broken = after(played, spoil)
    assert "exported twice" in broken[Promise.ONCE]
    assert "nobody gave it" in broken[Promise.STORED]


def test_a_reply_stored_twice_is_found(played):
    broken = after(played, lambda tx: tx.add(replace(tx.first(Message, purpose=Purpose.INCOMING), external_id="x")))
    assert list(broken) == [Promise.ONCE]


def test_a_text_sent_again_although_it_had_arrived_is_found(folder, monkeypatch):
    send, hidden = Carriers.send, set()

    def first_try_unconfirmed(self, channel, message):
        outcome, has_arrived = send(self, channel, message)
        if has_arrived and message.id not in hidden:
            hidden.add(message.id)
            return Outcome(Fate.UNKNOWN), True
        return outcome, has_arrived

    monkeypatch.setattr(Carriers, "send", first_try_unconfirmed)
    assert "came twice" in " ".join(rehearse(folder, 1).verdicts.examples[Promise.ONCE])


def test_a_question_asked_again_after_its_answer_is_found(folder, monkeypatch):
    with_answer = AnswerSheet.with_answer

    def stays_once(sheet, question, answer):
        moved = with_answer(sheet, question, answer)
        return moved if sheet.answer(question) else moved.at(question)

    monkeypatch.setattr(AnswerSheet, "with_answer", stays_once)
    assert "was asked twice" in " ".join(rehearse(folder, 1).verdicts.examples[Promise.ONCE])


def test_a_reminder_after_stop_is_found(folder, monkeypatch):
    monkeypatch.setattr(reachability, "opt_out", lambda *_: None)
    assert "came after STOP" in " ".join(rehearse(folder).verdicts.examples[Promise.STOP])


def test_an_invitation_at_night_fails_the_command_and_is_in_the_report(folder, monkeypatch):
    monkeypatch.setattr(Role, "next_allowed", lambda self, moment, zone: moment)
    said = Command(folder.path).refusal("rehearse", "--participants", 1)
    assert "): Nothing is sent unasked outside allowed hours" in said
    assert "A promise was broken" in said
    assert "came outside the child&#39;s hours" in (folder.path / "rehearsal.html").read_text(encoding="utf-8")


def test_a_question_too_long_for_one_text_is_still_recognised(folder):
    folder.edit("study.yaml", "instrument: nights, of: [teacher]", "instrument: long, of: [parent]")
    words = " ".join(f"word{number}" for number in range(600))
    item = f"{{id: q1, range: [1, 5], text: {{en: {words}, da: {words}}}}}"
    (folder.path / "instruments/long.yaml").write_text(f"{{id: long, version: 1, title: Long, items: [{item}]}}")
    figures = rehearse(folder, 2)
    assert "long.q1" in [each.name for each in figures.costs.costliest(3)]
    assert not figures.verdicts.broken
