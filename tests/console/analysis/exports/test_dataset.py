import pytest

from console.analysis.exports.arms import Arms, arm_names
from console.analysis.exports.protocol import baseline_timepoints
from scheduler.protocol.loading import load_study
from scheduler.protocol.scaffold import write_study
from scheduler.timing.amendments import amend
from storage.tables import StoredAnswer
from storage.transaction import Transaction
from tests.console.analysis.exports.trial import NAMES, REMARK, Trial, by_occasion, randomised, read_csv


@pytest.fixture
def rows(export):
    return lambda *options: by_occasion(read_csv(export("csv", *options)[0]))


def some(row, prefix, names):
    return [row[f"{prefix}{name}"] for name in names.split()]


def test_it_holds_what_the_long_exports_hold(trial, rows, checkback):
    found, flags = rows(Arms.UNBLINDED, True), ("--unblinded", "--with-text")
    timetable = checkback.table("export", "timetable", *flags)
    assert found.keys() == by_occasion(timetable).keys()

    def row_of(each):
        return found[each["participant"], each["timepoint"], int(each.get("occurrence", 1))]

    for each in timetable:
        shared = "state reason due days_from_due"
        assert some(row_of(each), f"{each['role']}_", shared) == some(each, "", shared)
        assert row_of(each)["arm"] == each["arm"]
    for kind, name in (("answers", "item"), ("scores", "scale")):
        table = checkback.table("export", kind, *flags)
        assert len(table) > 15
        for each in table:
            assert row_of(each)[f"{each['role']}_{each['instrument']}_{each[name]}"] == each["value"]
    for each in checkback.table("export", "derived", "--unblinded"):
        if each["value"] and each["participant"] not in ("H7", "H8"):  # without consent, nothing is planned
            assert row_of(each | {"timepoint": each["timepoint"] or "screening"})[each["outcome"]] == each["value"]


def test_every_gap_has_its_reason(trial, rows):
    found = rows()
    assert some(found["H2", "week_4", 1], "parent_", "state reason home_progress") == [
        "missed",
        "no_response",
        "not_begun",
    ]
    assert some(found["H3", "week_4", 1], "", "parent_state parent_reason exit") == ["cancelled", "withdrawn", "lost"]
    assert some(found["H2", "week_2", 1], "parent_", "state sleep_followup_gaps home_gaps home_help_school") == [
        "partial",
        "woke=skipped total=not_scored average_over_the_whole_fortnight=not_scored",
        "help=not_reached hours=not_reached since=not_reached",
        "",
    ]


def test_a_row_has_its_strata_timing_mode_and_options(trial, rows, store):
    store.do(lambda tx: tx.change(tx.all(StoredAnswer, instrument="home", item="bed")[1], channel="web"))
    found = rows()
    assert some(found["H1", "week_2", 1], "parent_home_help_", "school doctor minus_1") == ["1", "1", "0"]
    assert some(found["H2", "week_2", 1], "", "stratum_age_group entry_age parent_mode") == ["younger", "8", "mixed"]
    assert some(found["H3", "week_2", 1], "parent_", "days_from_due in_narrow mode") == ["5", "0", "team"]
    assert found["H3", "week_2", 1]["parent_sleep_followup_total_band"] == "high"
    assert [found["H3", "harm", n]["staff_adverse_event_serious"] for n in (1, 2)] == ["0", "1"]


def test_change_counts_from_the_baseline_form_and_never_from_screening(trial, rows):
    trial.enter("H2", "week_2", sleep_followup={"woke": 1})
    found = rows()
    change = [found[each, "week_2", 1]["parent_sleep_followup_total_change"] for each in ("H1", "H2", "H3")]
    assert change == ["-3", "", "2"]  # H2 was screened, and missed the baseline
    assert [found["H1", each, 1]["parent_top_problem_q1_change"] for each in ("baseline", "week_2")] == ["", "-3"]


def test_each_participant_is_exported_in_the_version_that_they_answered(trial, export, store):
    trial.edit("instruments/sleep_followup.yaml", "version: 1", "version: 2")
    options = "[{value: 0, en: No}, {value: 3, en: Yes}]"
    trial.folder.append("instruments/sleep_followup.yaml", f"items:\n  - {{id: woke, options: {options}}}\n")
    trial.folder.append("instruments/sleep_followup.yaml", "  - {id: naps, range: [0, 9], text: Naps?}\n")
    trial.study = store.study
    trial.on("2027-03-02")
    store.do(amend, trial.study)
    trial.enter("H1", "week_4", sleep_followup={"tired": 1, "woke": 3, "naps": 2})
    trial.edit("instruments/sleep.yaml", "Often", "Reworded and never asked")

    data, codebook, _ = export("csv")
    found, book = by_occasion(read_csv(data)), {row["name"]: row for row in read_csv(codebook)}
    names = "version naps total total_change"
    assert some(found["H1", "week_2", 1], "parent_sleep_followup_", names) == ["1", "", "1", "-3"]
    assert some(found["H1", "week_4", 1], "parent_sleep_followup_", names) == ["2", "2", "4", ""]
    assert book["parent_sleep_followup_woke"]["values"] == (
        "0 = Never (version 1) / No (version 2) | 1 = Sometimes | 2 = Often | 3 = Yes"
    )
    assert book["parent_sleep_followup_naps"]["note"].endswith("Only in version 2")


def test_by_default_nothing_tells_the_arm_or_who_anyone_is(trial, export):
    for arms in (Arms.POOLED, Arms.MASKED):
        for format_name in ("csv", "redcap", "fhir"):
            written = "".join(path.read_text(encoding="utf-8") for path in export(format_name, arms))
            assert [
                word for word in (*NAMES, "therapy", "usual", "alliance", "session", "bonded") if word in written
            ] == []


def test_an_answer_to_one_arms_form_does_not_show_in_the_timing(trial, rows):
    names = "answered_on in_narrow"
    assert some(rows()["H1", "week_2", 1], "parent_", names) == ["2027-02-17", "1"]
    assert some(rows(Arms.UNBLINDED)["H1", "week_2", 1], "parent_", names) == ["2027-02-20", "0"]


def test_a_form_that_was_planned_for_one_arm_stays_hidden_after_an_amendment(trial, rows):
    trial.edit("study.yaml", "of: parent, if: arm == 'therapy'", "of: parent")
    row = rows()["H1", "week_2", 1]
    assert some(row, "parent_alliance_", "version bond") == ["", ""]


def test_free_text_comes_only_on_request_and_is_never_a_formula(trial, rows):
    row = rows(Arms.POOLED, True)["H1", "week_2", 1]
    assert some(row, "", "parent_home_remark parent_home_bed street") == [f"'{REMARK}", "'=x", "moved away"]
    assert "therapist" not in row
    assert "arm" not in row


def test_masked_arms_keep_their_letters_and_depend_on_the_secret(trial, rows, store):
    def letters():
        found = rows(Arms.MASKED)
        return [found[each, "baseline", 1]["arm"] for each in ("H1", "H2", "H3", "H4")]

    before = letters()
    assert before in (list("ABBA"), list("BAAB"))
    trial.edit("study.yaml", "[therapy, usual]", "[usual, therapy]")
    assert letters() == before
    with store.database.read() as tx:
        others = (Transaction(tx.connection, tx.now, bytes([n])) for n in range(12))
        assert {arm_names(other, trial.study, Arms.MASKED)["therapy"] for other in others} == {"A", "B"}


def test_two_columns_never_share_a_name(store, rows):
    trial = Trial(store)
    trial.edit("instruments/sleep.yaml", "scores:", "  - {id: version, range: [1, 9], text: Which?}\nscores:")
    store.enrol(randomised(1, "usual"))
    trial.enter("H1", "baseline", sleep={"version": 7})
    row = rows()["H1", "baseline", 1]
    assert row["parent_sleep_version"] == "7"
    assert [value for name, value in row.items() if name.startswith("parent_sleep_version_")] == ["1"]


@pytest.mark.parametrize(
    ("template", "baseline", "has_change", "has_none"),
    [
        ("mind_my_mind", "baseline", "teacher_sdq_teacher_followup_impact", "parent_esq_parent_total"),
        ("pride", "baseline", "child_sdq_self_followup_total", "child_sdq_self_total"),
        ("mars", "t1", "staff_caps_ca_total", "child_cries13_total"),
    ],
)
def test_the_templates_have_the_baselines_of_their_protocols(store, export, template, baseline, has_change, has_none):
    store.folder.path = store.folder.path.with_name(template)
    write_study(store.folder.path, template)
    assert baseline_timepoints(load_study(store.folder.path))[-1] == baseline
    notes = {row["name"]: row["note"] for row in read_csv(export("csv")[1])}
    assert f"{has_change}_change" in notes
    assert f"{has_none}_change" not in notes
    assert "mother" not in notes.get("child_ecr_rc_father_anxiety_change", "")
