import shutil

import pytest

from instruments.mistakes import InputError
from storage.copying import copy_rows
from storage.engines import sqlite_url
from tests.storage.make_sample import SAMPLES
from tests.support.command import Command
from tests.support.folders import family


@pytest.fixture
def backup(folder, checkback, tmp_path):
    folder.append("study.yaml", "arms: [therapy, usual]\nrandomisation: {method: blocks, block_sizes: [2]}\n")
    checkback("enrol", folder.roster(*(family(f"H{n}", name=f"Child {n}", randomised="") for n in (1, 2, 3))))
    checkback("randomise", "H1")
    checkback("user", "add", "b.lind", "--role", "coordinator")
    checkback("backup", tmp_path / "monday.db")
    return tmp_path / "monday.db"


def test_a_restore_names_what_it_undoes(checkback, backup):
    for act in ("randomise H3", "randomise H2", "withdraw H1", "user disable b.lind", "erase H2 --yes"):
        checkback(*act.split())
    assert "would undo these draws: H3, H2." in checkback.refusal("restore", backup)
    told = checkback("restore", backup, "--replace")
    for words in ("draws: H3, H2.", "exits: H1 (withdrawn).", "accounts: b.lind.", "erasures: H2."):
        assert words in told and words in checkback("audit", "--with-text")
    assert "undoes" not in checkback("restore", backup, "--replace")


def test_a_restore_that_fails_at_its_last_step_changes_nothing(checkback, backup, monkeypatch):
    def failing(source, target):
        copy_rows(source, target)
        if "draft" in str(source.engine.url):
            raise OSError("No space left")

    checkback("withdraw", "H1")
    before = checkback("audit")
    monkeypatch.setattr("console.upkeep.restoring.copy_rows", failing)
    assert "No space" in checkback.refusal("restore", backup, "--replace")
    assert checkback("audit") == before


def test_accounts_alone_are_data_that_a_restore_must_be_told_to_replace(checkback, tmp_path):
    checkback("user", "add", "a.berg")
    checkback("backup", tmp_path / "monday.db")
    assert "--replace" in checkback.refusal("restore", tmp_path / "monday.db")


def test_every_backup_reaches_the_audit_trail_even_without_the_key(checkback, backup, tmp_path):
    Command(checkback.folder, **checkback.settings | {"CHECKBACK_SECRET_KEY": None})("backup", tmp_path / "night.db")
    assert "whole" in checkback("audit", "verify")
    assert [row["action"] for row in checkback.table("audit")][-2:] == ["backup made", "backup made without the key"]


def test_a_database_that_was_left_behind_refuses_until_the_move_is_given_up(store, checkback, tmp_path):
    store.enrol()
    checkback("copy-to", url := sqlite_url(tmp_path / "new.db"))
    assert "new.db" in checkback.refusal("withdraw", "H1") and "left behind" in checkback.refusal("export", "scores")
    with pytest.raises(InputError, match="left behind"):
        store.enrol()
    told = Command(checkback.folder, CHECKBACK_DATABASE_URL=url)("erase", "H1", "--yes")
    assert "left behind" in told and store.url.rpartition("/")[2] in told
    checkback("backup", tmp_path / "old.db")
    checkback("restore", tmp_path / "old.db", "--replace")
    checkback("withdraw", "H1")


def test_a_backup_of_the_first_release_is_upgraded_as_it_is_restored(checkback, backup, tmp_path):
    assert "draws: H1." in checkback("restore", shutil.copy(SAMPLES / "0001.sqlite", tmp_path), "--replace")
    assert checkback.table("export", "answers") and "whole" in checkback("audit", "verify")
    assert not list(checkback.folder.rglob("*-restoring"))
