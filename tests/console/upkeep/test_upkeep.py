import shutil

import pytest
import sqlalchemy as sa

from bot.channels.sms.inbound import as_incoming
from scheduler.records import alerts
from storage.columns import metadata
from storage.engines import sqlite_url
from tests.support.command import Command
from tests.support.folders import KEY, PARENT, TEACHER, family
from tests.support.world import TESTER, World

TABLES = ("timetable", "answers", "scores", "alerts", "messages")
NEW_KEY = "7b" * 32


@pytest.fixture
async def answered(asked):
    for text in ("7", "3", "no", "1", "her aunt Ragnhild came"):
        await asked.play(f"parent > {text}\nparent < ...")
    return asked


def everything(checkback):
    return {kind: checkback("export", kind, "--with-text") for kind in TABLES}


def decrypted(store):
    with store.database.read() as tx:
        return repr([tx.connection.execute(table.select()).all() for table in metadata.sorted_tables])


async def test_a_backup_needs_no_key_holds_none_and_restores_whole_elsewhere(answered, checkback, tmp_path):
    backup = tmp_path / "safe" / "monday.db"
    Command(checkback.folder, **checkback.settings | {"CHECKBACK_SECRET_KEY": None})("backup", backup)
    assert list(backup.parent.iterdir()) == [backup]
    assert not any(secret in backup.read_bytes() for secret in (KEY.encode(), bytes.fromhex(KEY), b"Ragnhild"))
    assert "never overwrites" in checkback.refusal("backup", backup)
    elsewhere = Command(shutil.copytree(checkback.folder, tmp_path / "new", ignore=shutil.ignore_patterns("*.db*")))
    elsewhere("restore", backup)
    assert everything(elsewhere) == everything(checkback) and "whole" in elsewhere("audit", "verify")


async def test_a_restore_keeps_what_it_replaces_and_later_texts_answer_nothing(asked, checkback, tmp_path):
    checkback("backup", backup := tmp_path / "monday.db")
    await asked.play("parent > 7\nparent < ...")
    await asked.stop()
    asked.database.close()
    assert "--replace" in checkback.refusal("restore", backup)
    checkback("restore", backup, "--replace")
    [kept] = (checkback.folder / "backups").glob("before-restore-*.db")
    assert (
        Command(checkback.folder, CHECKBACK_DATABASE_URL=sqlite_url(kept)).table("export", "answers")[0]["value"] == "7"
    )
    await asked.start(at="2027-02-15 12:00")
    now = asked.clock.now()
    await asked.sandbox.service.receive([as_incoming(PARENT, f"SM{text}", text, now) for text in ("3", "2")])
    await asked.play("parent < ... (1/6) How big ...\nparent < That crossed with our last message, ...")
    assert asked.answers() == {}


async def test_a_bad_backup_or_the_wrong_key_restores_nothing(answered, checkback, tmp_path):
    before = everything(checkback)
    checkback("backup", backup := tmp_path / "monday.db")
    stranger = Command(checkback.folder, **checkback.settings | {"CHECKBACK_SECRET_KEY": NEW_KEY})
    assert "another key" in stranger.refusal("restore", backup, "--replace")
    for content in (backup.read_bytes()[:50_000], b"id,name\n" * 500, b""):
        backup.write_bytes(content)
        assert "damaged, or not a Checkback backup" in checkback.refusal("restore", backup, "--replace")
    assert everything(checkback) == before


def test_a_ruined_database_file_can_be_restored_over(folder, tmp_path):
    checkback = Command(folder.path)
    checkback("enrol", folder.roster(family()))
    checkback("backup", backup := tmp_path / "monday.db")
    (folder.path / "checkback.db").write_bytes(b"ruined" * 1000)
    assert "cannot be opened" in checkback.refusal("export", "timetable")
    checkback("restore", backup, "--replace")
    assert len(checkback.table("export", "timetable")) == 5


@pytest.mark.parametrize("database_url", ["sqlite"], indirect=True)
async def test_a_study_moves_to_postgresql_in_the_middle_of_a_conversation(asked, checkback, postgres_url):
    await asked.play("parent > 7\nparent < ... tired? ...")
    before = everything(checkback)
    checkback("copy-to", postgres_url)
    there = Command(checkback.folder, CHECKBACK_DATABASE_URL=postgres_url)
    assert everything(there) == before and "whole" in there("audit", "verify")
    assert "already holds a study" in there.refusal("copy-to", postgres_url)
    moved = World(asked.folder, postgres_url)
    await moved.start(at="2027-02-15 09:30")
    await moved.play("parent > 2\nparent < ... wake at night? ...")
    await moved.stop()
    moved.database.close()


async def test_a_new_key_reads_everything_finds_every_address_and_the_old_one_is_refused(answered, checkback):
    token, before = answered.link(), everything(checkback)
    assert "Set CHECKBACK_NEW_SECRET_KEY" in checkback.refusal("rotate-key")
    Command(checkback.folder, **checkback.settings, CHECKBACK_NEW_SECRET_KEY=NEW_KEY)("rotate-key")
    assert "not the key" in checkback.refusal("export", "answers")
    with pytest.raises(Exception, match="not the key"):
        answered.enrol(family("H2"))
    renewed = Command(checkback.folder, **checkback.settings | {"CHECKBACK_SECRET_KEY": NEW_KEY})
    assert everything(renewed) == before and "whole" in renewed("audit", "verify")
    world = World(answered.folder, answered.url, NEW_KEY)
    await world.start(at="2027-02-16 09:00")
    await world.play(
        f"parent > 1\nparent < There are no questions ...\ntelegram > /start {token}\ntelegram < ... connected. ..."
    )
    await world.stop()
    world.database.close()


def test_a_change_of_key_that_is_cut_short_loses_neither_key_and_can_be_finished(folder, monkeypatch):
    (folder.path / ".env").write_text(f"# ours\nCHECKBACK_SECRET_KEY={KEY}\nSMTP_FROM=\n")
    checkback = Command(folder.path, CHECKBACK_SECRET_KEY=None)
    checkback("enrol", folder.roster(family()))
    with monkeypatch.context() as patch, pytest.raises(ZeroDivisionError):
        patch.setattr("storage.database.Database.compact", lambda _: 1 / 0)
        checkback("rotate-key")
    assert "Run `checkback rotate-key` again" in checkback.refusal("links")
    checkback("rotate-key")
    [retired] = folder.path.glob(".env.old-key-*")
    text = (folder.path / ".env").read_text()
    assert KEY in retired.read_text() and KEY not in text and "NEW" not in text and text.startswith("# ours\n")
    assert len(checkback.table("links")) == 3


async def test_erasing_an_identity_keeps_the_codes_and_leaves_nothing_that_names_anybody(answered, checkback):
    answered.enrol(family(parent_phone="+4520300077", teacher_phone="+4520300078", cpr="100615-1234", sex="female"))
    await answered.play("at 2027-03-01 09:00")
    assert "Aborted" in checkback.refusal("erase", "H1")
    checkback("erase", "H1", "--yes")
    left = decrypted(answered)
    personal = ("Alma", "Jonas", "Holt", "203000", "2015-06-10", "left alone", "Ragnhild", "100615")
    assert [word for word in personal if word in left] == [] and "female" in left
    assert answered.answers()["tired"] == "2" and answered.export("scores")[0]["value"] == "4"
    assert "whole" in checkback("audit", "verify")
    assert answered.enrol().notes == ["H1 has withdrawn, so the row was left out."]
    await answered.play("parent > hello\nparent < ... This number sends automatic ...")


async def test_erasing_all_of_one_childs_data_spares_another_at_the_same_address(answered, checkback):
    answered.enrol(family("H2", name="Viggo", child_phone="", parent_phone="+4520300012", top_problem="noise"))
    await answered.start(at="2027-06-07 08:00")
    await answered.sandbox.service.catch_up()
    await answered.sandbox.write("sms", TEACHER, "help")
    assert "Urgent alert" in checkback.refusal("erase", "H1", "--all", "--yes")
    answered.do(alerts.close, TESTER, answered.export("alerts", level="urgent")[0]["alert"])
    checkback("erase", "H1", "--all", "--yes")
    assert "Alma" not in decrypted(answered) and "whole" in checkback("audit", "verify")
    assert [kind for kind in TABLES if answered.export(kind, participant="H1")] == []
    answered.skip_unread()
    await answered.play("at 2027-06-09 08:00\nteacher < ... about Viggo. ...")


@pytest.mark.parametrize(
    ("tampering", "finding"),
    [
        ("UPDATE audit_entries SET actor = 'somebody' WHERE id = 2", "Entry 2 was edited"),
        (
            "UPDATE audit_entries SET detail = (SELECT detail FROM audit_entries WHERE id = 1) WHERE id = 2",
            "details of entry 2 were edited",
        ),
        ("UPDATE audit_entries SET detail = NULL WHERE id = 2", "details of entry 2 were removed"),
        ("DELETE FROM audit_entries WHERE id = 2", "the entry before it was removed"),
        ("DELETE FROM audit_entries WHERE id = 3", "newest entries were removed"),
        ("DELETE FROM audit_entries", "newest entries were removed"),
    ],
)
def test_audit_verify_finds_tampering_and_later_entries_do_not_heal_it(store, checkback, tampering, finding):
    store.enrol()
    for words in ("pause", "resume"):
        checkback(words, "H1")
    assert "3 entries" in checkback("audit", "verify")
    assert [row["action"] for row in checkback.table("audit")] == ["enrolled", "paused", "resumed"]
    store.do(lambda tx: tx.connection.execute(sa.text(tampering)))
    assert finding in checkback.refusal("audit", "verify")
    checkback("pause", "H1")
    assert "broken" in checkback.refusal("audit", "verify")
