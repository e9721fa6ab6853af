import pytest

from instruments.mistakes import InputError
from tests.support.folders import family

NIGHTS = "instruments/nights.yaml"
TIMES = """  - id: times
    if: woke == 1
    range: [1, 6]
    text: {en: "How many times?", da: "Hvor mange gange?"}
"""


@pytest.fixture
async def begun(asked):
    await asked.play("parent > 7\nparent < ... tired? ...\nparent > 3\nparent < ... wake at night? ...")
    return asked


async def test_whoever_has_begun_finishes_their_version_and_its_items_stay_in_the_exports(begun):
    begun.folder.edit(NIGHTS, TIMES, "")
    begun.folder.edit(NIGHTS, "version: 1", "version: 2")
    await begun.start()
    await begun.play("""
        parent > yes
        parent < (4/6) How many times? ...
        parent > 4
        parent < ...
    """)
    await begun.start(at="2027-03-01 09:00")
    await begun.play("parent < ...\nparent > 1\nparent < (1/5) ...\nparent > 5\nparent < ...\nparent > 1\nparent < ...")
    rows = begun.export("answers", instrument="nights")
    assert [(row["item"], row["version"]) for row in rows] == [
        ("tired", "1"),
        ("woke", "1"),
        ("times", "1"),
        ("tired", "2"),
    ]


@pytest.mark.parametrize(
    ("old", "new", "what"),
    [
        ("{value: 2, en: A lot", "{value: 3, en: A lot", "item 'tired'"),
        (TIMES, "", "item 'times'"),
        (", reverse: [calm]", "", "score 'total'"),
    ],
    ids=["a code", "an item", "a score"],
)
async def test_a_change_of_meaning_without_a_new_version_is_refused_everywhere(begun, checkback, old, new, what):
    begun.folder.edit(NIGHTS, old, new)
    for words in (["check"], ["enrol", begun.folder.roster(family())], ["event", "H1", "session", "2027-02-20"]):
        said = checkback.refusal(*words)
        assert f"{NIGHTS}:2: version 1 of 'nights' has been answered, and {what} has changed" in said
    with pytest.raises(InputError, match="new 'version'"):
        await begun.start()
    assert [row["value"] for row in checkback.table("export", "answers")] == ["7", "2"]


async def test_a_corrected_typo_and_a_removed_timepoint_send_nothing_again(begun):
    begun.folder.edit(NIGHTS, "wake at night", "wake up at night")
    begun.folder.edit("study.yaml", "weeks: [2, 4]", "weeks: [2]")
    await begun.start()
    await begun.play(
        "parent > no\nparent < ...\nparent > 1\nparent < ...\nparent > skip\nparent < ...\nat 2027-04-01 12:00"
    )
    assert begun.state("week_4") == "cancelled: no_longer_planned"


async def test_an_invitation_not_yet_begun_gets_the_new_wording_but_no_new_instrument(world):
    world.folder.parents_only()
    world.enrol()
    await world.play("at 2027-02-15 09:00\nparent < ...")
    world.folder.edit(NIGHTS, "tired?", "sleepy?")
    world.folder.edit("study.yaml", "  - id: week_18", "      - {instrument: mood, of: [parent]}\n  - id: week_18")
    await world.start()
    await world.play("parent > 1\nparent < (1/6) ...\nparent > 5\nparent < ... sleepy? ...")


async def test_a_removed_instrument_can_be_finished_and_is_still_scored_and_exported(begun, checkback):
    begun.folder.edit("study.yaml", "instrument: nights", "instrument: mood")
    (begun.folder.path / NIGHTS).unlink()
    assert "nights is no longer asked; its 1 stored answers stay" in checkback("check")
    await begun.start()
    await begun.play("parent > no\nparent < ... calm? ...\nparent > 3\nparent < ...\nparent > skip\nparent < ...")
    assert [(row["instrument"], row["value"]) for row in checkback.table("export", "scores")] == [("nights", "2")]


def test_check_shows_what_would_change_and_changes_nothing(store, checkback):
    rows = [
        family(f"H{n}", randomised="2090-01-02", date_of_birth=f"20{year}-01-01") for n, year in enumerate((10, 11))
    ]
    store.enrol(*rows)
    before = store.export("timetable")
    assert "Nothing changes" in checkback("check")
    store.folder.edit("study.yaml", "weeks: [2, 4]", "weeks: [2, 6]")
    store.folder.edit("study.yaml", "at: 18 weeks", "at: 19 weeks")
    store.folder.edit("study.yaml", "age >= 10", "age >= 80")
    store.folder.edit(NIGHTS, "version: 1", "version: 2")
    said = checkback("check")
    for line in (
        "nights goes from version 1 to 2",
        "week_4, parent is cancelled: 2 participants",
        "week_6, child is added: 2 participants",
        "week_18, teacher moves 7 days later: 2 participants",
        "week_2, child loses mood: 1 participant\n",
    ):
        assert line in said
    assert store.export("timetable") == before


def test_a_dry_run_shows_a_correction_before_it_is_made(store, checkback):
    store.enrol(family(randomised="2090-01-02", date_of_birth="2015-01-01"))
    before = store.export("timetable")
    assert "week_2, parent: due 2090-01-23" in checkback("event", "H1", "randomised", "2090-01-09", "--dry-run")
    assert "1 added" in checkback("enrol", store.folder.roster(family("H2")), "--dry-run")
    assert store.export("timetable") == before
