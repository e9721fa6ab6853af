import pytest

from instruments.mistakes import InputError
from scheduler.records.people import find_participant
from storage.audit import Actor
from storage.tables import SignedDocument
from tests.support.folders import PARENT, family
from tests.support.intake import INTAKE, PDF, add_intake, register
from tests.support.world import TESTER
from trial import allocation, intake, registration

SIGN = ("--name", "Jonas Berg", "--version", "2")


@pytest.fixture
def trial(folder, checkback):
    add_intake(folder)
    (folder.path / "signed.pdf").write_bytes(PDF)
    assert register(checkback) == "H-0001"
    return checkback


def screened(trial, tired=2):
    trial("consent", "H-0001", "screening", *SIGN)
    trial("enter", "H-0001", "screening", "parent", f"tired={tired}", "woke=0", "calm=2", "remark=skipped")


def consented(trial):
    screened(trial)
    trial("consent", "H-0001", "consent", *SIGN, "--from", "parent", "--from", "child", "--document", "signed.pdf")


def step(trial):
    [row] = trial.table("stage")
    return row["step"], row["standing"]


def open_alerts(trial):
    return [row["summary"] for row in trial.table("alerts")]


def test_a_family_comes_in_step_by_step_and_randomising_starts_the_timetable(trial):
    assert trial.table("export", "timetable") == []
    consented(trial)
    assert step(trial) == ("approval", "waiting") and "second person" in open_alerts(trial)[0]
    trial("approve", "H-0001", "--as", "leader")
    assert step(trial) == ("", "ready to randomise") and open_alerts(trial) == ["They are ready to be randomised."]
    assert "Nothing was drawn" in trial("randomise", "H-0001", "--dry-run")
    said = trial("randomise", "H-0001")
    assert "age_group: older" in said and "therapy" not in said and "usual" not in said
    assert {row["timepoint"] for row in trial.table("export", "timetable")} == {
        "screening",
        "week_2",
        "week_4",
        "week_18",
    }
    assert open_alerts(trial) == [] and "already randomised" in trial.refusal("randomise", "H-0001")
    assert trial("unblind", "H-0001", "--reason", "to book therapy").strip() in ("therapy", "usual")
    assert "unblinded" in trial("audit") and register(trial, "--anyway") == "H-0002"


@pytest.mark.parametrize(
    "shortcut",
    [
        ("randomise", "H-0001"),
        ("approve", "H-0001"),
        ("event", "H-0001", "randomised", "2026-01-01"),
        ("event", "H-0001", "enrolled", "2026-01-01"),
        ("consent", "H-0001", "consent", *SIGN, "--from", "parent", "--document", "signed.pdf"),
    ],
)
def test_no_step_can_be_skipped(trial, shortcut):
    trial("consent", "H-0001", "screening", *SIGN)
    assert "step" in (said := trial.refusal(*shortcut)) or "cannot be skipped" in said
    assert step(trial) == ("tired", "waiting")


@pytest.mark.parametrize("cells", [{"randomised": "2026-01-01"}, {"arm": "therapy"}])
def test_nor_can_a_roster_skip_one(trial, folder, cells):
    assert "cannot be skipped" in trial.refusal("enrol", folder.roster({"id": "H-0001", **cells}))


def test_a_consent_needs_every_signature_and_a_real_document(trial, folder):
    screened(trial)
    signed = ("consent", "H-0001", "consent", *SIGN, "--from", "parent")
    assert "needs the signed document" in trial.refusal(*signed)
    assert "not a PDF" in trial.refusal(*signed, "--document", "study.yaml")
    assert "it lacks child" in trial(*signed, "--document", "signed.pdf")
    assert "give a reason" in trial.refusal(*signed, "--document", "signed.pdf")
    assert all(PDF[8:] not in path.read_bytes() for path in folder.path.glob("checkback.db*"))


def test_approval_is_by_a_second_person_and_can_be_returned(trial):
    consented(trial)
    assert "somebody else must approve" in trial.refusal("approve", "H-0001")
    trial("approve", "H-0001", "--return", "--as", "leader", "--reason", "unsigned")
    assert "returned" in open_alerts(trial)[0] and "resubmitted first" in trial.refusal(
        "approve", "H-0001", "--as", "leader"
    )
    trial("approve", "H-0001", "--resubmit")
    assert open_alerts(trial) == ["Their inclusion waits for approval by a second person."]


def test_a_low_score_screens_out_with_a_date_and_a_reason_and_a_correction_lets_them_back(trial):
    screened(trial, tired=0)
    [row] = trial.table("export", "participants", "--with-text")
    assert (row["exit"], row["exit_step"], row["exit_reason"]) == ("ineligible", "tired", "Not met: Tired enough")
    assert row["exit_on"] and "Tell the family" in open_alerts(trial)[0]
    assert "still not met" in trial.refusal("reinstate", "H-0001", "--reason", "typo")
    trial("enter", "H-0001", "screening", "parent", "tired=2", "--reason", "typo")
    trial("reinstate", "H-0001", "--reason", "typo")
    assert step(trial) == ("consent", "waiting") and open_alerts(trial) == []


def test_those_who_said_no_are_never_taken_back(trial):
    trial("exit", "H-0001", "refused", "--reason", "too far to travel", "--on", "2026-01-05")
    assert trial.table("export", "participants")[0]["exit_reason"] == ""
    assert "new id" in trial.refusal("reinstate", "H-0001", "--reason", "x")
    assert "already left on 2026-01-05" in trial.refusal("exit", "H-0001", "lost", "--reason", "x")


def test_an_adverse_event_is_still_reported_after_the_family_has_left(trial):
    trial("withdraw", "H-0001")
    trial("event", "H-0001", "harm", "2026-12-01")
    assert [(row["timepoint"], row["state"]) for row in trial.table("export", "timetable")] == [("harm", "planned")]


async def test_nobody_is_messaged_without_the_consent_that_it_needs(world):
    add_intake(world.folder)
    world.folder.edit(
        "study.yaml", "  - id: week_18\n    after: randomised\n    at: 18 weeks", "  - id: early\n    after: registered"
    )
    study, cells = world.study, {name: text for name, text in family(randomised="").items() if name != "id"}
    study_id, _ = world.do(registration.register, study, TESTER, cells)
    await world.play("at 2027-02-02 09:00\nparent quiet")
    given = intake.Signature("screening", (), "Jonas", "1")
    world.do(lambda tx: intake.record_consent(tx, study, TESTER, find_participant(tx, study_id), given))
    await world.play(
        "parent < ... We have questions about Alma. ...\nteacher quiet\nat 2027-02-03 12:00\nteacher quiet"
    )


def test_a_missing_stratum_is_named_before_anything_is_drawn(store):
    store.folder.append(
        "study.yaml", "arms: [a, b]\nrandomisation: {method: blocks, block_sizes: [2], strata: {site: site}}\n"
    )
    store.enrol(family(randomised="", parent_phone=PARENT))
    with pytest.raises(InputError, match="no value for the stratum 'site'"):
        store.do(lambda tx: allocation.randomise(tx, store.study, Actor("x"), find_participant(tx, "H1")))


def test_erasure_removes_the_documents_and_the_draws_still_verify(trial, store):
    consented(trial)
    trial("approve", "H-0001", "--as", "leader")
    trial("randomise", "H-0001")
    trial("erase", "H-0001", "--all", "--yes", "--reason", "asked")
    assert store.do(lambda tx: tx.all(SignedDocument)) == [] and "All 1 draws" in trial("allocation", "verify")
    assert 'data-count="randomised">1<' in trial("report", "--out", "-")


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("records: enrolled", "records: enroled", "Did you mean 'enrolled'?"),
        ("block_sizes: [2, 4]", "block_sizes: [3]", "multiples of 2"),
        ("method: blocks", "method: minimisation", "'block_sizes' goes with"),
        ("nights.tired >= 1", "nights.tierd >= 1", "Did you mean 'screening.parent.nights.tired'?"),
        ("approval: true", "approval: true, waits_for: entry_age > 1", "exactly one of"),
    ],
)
def test_mistakes_in_the_rules_are_named(folder, checkback, old, new, message):
    assert old in INTAKE
    add_intake(folder)
    folder.edit("study.yaml", old, new)
    assert message in checkback.refusal("check")
