import asyncio
import getpass
import stat

import pytest

from storage.tables import AuditEntry
from tests.support.command import Command
from tests.support.folders import PARENT, family


def test_init_writes_a_valid_study_with_a_private_key_and_never_overwrites(tmp_path):
    checkback = Command(tmp_path / "new", CHECKBACK_SECRET_KEY=None)
    checkback("init")
    env = checkback.folder / ".env"
    key = env.read_text()
    assert "9 timepoints" in checkback("check") and "Warning" not in checkback("check")
    assert checkback.table("export", "timetable") == []
    assert stat.S_IMODE(env.stat().st_mode) == 0o600 and ".env" in (checkback.folder / ".gitignore").read_text()
    assert "already exists" in checkback.refusal("init") and env.read_text() == key


@pytest.mark.parametrize(
    ("arguments", "remedy"),
    [
        (["enroll", "x"], "Did you mean 'enrol'?"),
        (["init", "--template", "startr"], "Did you mean 'starter'?"),
        (["enrol", "absent.csv"], "no such file"),
        (["enrol", "instruments"], "cannot be read"),
        (["withdraw", "H9"], "no participant 'H9'"),
        (["alerts", "close", "4"], "no alert 4"),
        (["export", "answer"], "answers"),
        (["serve"], "no way to reach the research team"),
    ],
)
def test_a_mistake_gets_a_remedy_and_no_traceback(folder, arguments, remedy):
    assert remedy in Command(folder.path).refusal(*arguments)


def test_outside_a_study_folder_nothing_is_created(tmp_path):
    assert "checkback init" in Command(tmp_path).refusal("export", "answers")
    assert list(tmp_path.iterdir()) == []


def test_check_points_at_costly_characters_and_confusable_options(folder):
    folder.edit("instruments/mood.yaml", "Did you laugh today?", "Did you laugh with Zoë?")
    folder.edit("instruments/nights.yaml", "en: A lot", "en: '1'")
    said = Command(folder.path)("check")
    assert "mood.yaml:8: item 'laughed' in 'en' has ë" in said and "the reply '1' to 'tired' could mean two" in said


def test_changes_are_audited_with_the_user_and_the_reason(checkback, store):
    checkback("enrol", store.folder.roster(family()))
    assert "week_2, parent: due 2027-02-22" in checkback("event", "H1", "randomised", "2027-02-08", "--reason", "typo")
    checkback("withdraw", "H1", "--role", "teacher")
    checkback("export", "answers")
    checkback("export", "answers", "--with-text")
    entries = store.do(lambda tx: tx.all(AuditEntry))
    assert [entry.action for entry in entries] == ["enrolled", "event recorded", "withdrawn", "exported"]
    assert (entries[1].actor, entries[1].detail["reason"], entries[1].detail["before"]) == (
        getpass.getuser(),
        "typo",
        "2027-02-01",
    )


async def test_links_lists_every_role_and_a_steady_telegram_link(live):
    checkback = Command(live.folder.path, **live.settings)
    live.enrol(family(teacher_phone=""))
    rows = await asyncio.to_thread(checkback.table, "links")
    assert [(row["role"], len(row["code"]), row["url"][:31]) for row in rows] == [
        ("child", 6, ""),
        ("parent", 6, "https://t.me/harbour_bot?start="),
        ("teacher", 6, ""),
    ]
    assert checkback.table("links", "H1") == rows
    assert checkback.table("links", "H1", "--renew")[1]["url"] != rows[1]["url"]


async def test_exports_hide_free_text_and_names_and_keep_text_as_text(asked, checkback):
    remark = '=HYPERLINK("x"), said Łukasz\r\nand left'
    for text in ("7", "1", "no", "3"):
        await asked.play(f"parent > {text}\nparent < ...")
    await asked.sandbox.write("sms", PARENT, remark)
    assert checkback.table("export", "answers")[-1]["value"] == ""
    assert checkback.table("export", "answers", "--with-text")[-1]["value"] == f"'{remark}"
    assert checkback.table("export", "answers")[0]["answered_at"] == "2027-02-15T09:01:20+01:00"
    assert checkback("export", "scores", "--excel").startswith("\ufeffparticipant,")
    for kind in ("timetable", "answers", "scores", "alerts", "messages"):
        assert not any(name in checkback("export", kind, "--with-text") for name in ("Alma", "Jonas", PARENT))


async def test_the_team_lists_reads_acknowledges_and_closes_an_alert(asked, checkback):
    await asked.sandbox.write("sms", PARENT, "she wants to die \x1b[2J")
    asked.folder.edit("study.yaml", "roles:", "half edited:")
    [alert] = checkback.table("alerts")
    assert (alert["alert"], alert["level"], alert["participant"]) == ("1", "urgent", "H1")
    shown = checkback("alerts", "show", 1)
    assert f"parent: Jonas, {PARENT}" in shown and "they wrote: she wants to die  [2J" in shown
    checkback("alerts", "acknowledge", 1)
    assert checkback.table("alerts")[0]["state"] == "acknowledged"
    checkback("alerts", "close", 1, "--reason", "phoned")
    assert checkback.table("alerts") == [] and len(checkback.table("alerts", "--all")) == 1
