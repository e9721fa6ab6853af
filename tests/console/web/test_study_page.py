"""The protocol and the wording sheet in the console."""

import io

import pytest
from openpyxl import load_workbook

from bot import reloading
from bot.reloading import Reloader
from bot.web import make_app
from console.accounts import passes, users
from console.authoring.protocol.page import render_protocol
from console.web.app import add_console
from console.web.calls import Site
from console.web.gateway import SESSION_COOKIE
from scheduler.protocol.folder import fingerprint
from storage.tables import AuditEntry, PassKind, UserRole
from tests.support.surfer import Surfer
from tests.support.world import TESTER
from trial import data_lock

HEADINGS = b"instrument,part,item,code,en\n"
SLEEPY = ("mine.csv", HEADINGS + b"nights,item,tired,,Was {child} <b>sleepy</b>?\n")


@pytest.fixture
async def admin(world, monkeypatch):
    monkeypatch.setattr(reloading, "_LOOK_EVERY_SECONDS", 0.02)
    (world.folder.path / "wording").mkdir()
    (world.folder.path / "wording/old.csv").write_bytes(HEADINGS + b"mood,item,laughed,,Did you giggle?\n")
    world.enrol()
    world.do(users.add_user, TESTER, "admin", UserRole.ADMIN, "")
    await world.start("2027-02-15 08:59")
    service = world.sandbox.service
    reloader = Reloader(service, world.folder.path, fingerprint(world.folder.path), "a:1")
    add_console(app := make_app(service), service, Site(service.setup), reloader)
    surfer = Surfer(app)
    await surfer.client.start_server()
    secret = world.do(lambda tx: passes.issue(tx, users.find_user(tx, "admin"), PassKind.SESSION, "A test"))
    surfer.client.session.cookie_jar.update_cookies({SESSION_COOKIE: secret})
    async with reloader.running():
        await surfer.open("/study")
        yield surfer
    await surfer.client.close()


def sheets(world):
    home = world.folder.path / "wording"
    return sorted(f"{path.relative_to(home).parts[0]} {path.name}" for path in home.rglob("*") if path.is_file())


async def test_the_console_shows_the_page_that_the_command_writes(admin, world):
    await admin.follow("Open the protocol")
    assert admin.html == render_protocol(world.study) and "sha256-" in admin.headers["Content-Security-Policy"]


async def test_a_downloaded_sheet_changes_only_the_cells_that_were_changed(admin):
    await admin.follow("Download the sheet")
    book, changed = load_workbook(io.BytesIO(admin.body)), io.BytesIO()
    rewordings = {"Did you giggle?": "Did you chuckle?", "Hi.": "Hello."}
    for cell in (cell for row in book.active.iter_rows() for cell in row if cell.value in rewordings):
        cell.value = rewordings[cell.value]
    book.save(changed)
    await admin.open("/study")
    assert "2 texts would change" in await admin.press("Preview", file=("w.xlsx", changed.getvalue()))
    assert "mood: item laughed en Did you giggle? Did you chuckle?" in admin.text
    assert "checkback: message hello en Hi. Hello." in admin.text


async def test_a_sheet_is_previewed_and_then_saved_once_and_used_without_a_restart(admin, world):
    assert "Was {child} tired? Was {child} <b>sleepy</b>?" in await admin.press("Preview", file=SLEEPY)
    assert "Did you giggle? Did you laugh today?" in admin.text and "have rows for mood" in admin.text
    assert sheets(world) == ["old.csv old.csv"]

    preview = admin.page
    assert "saved, and in use" in await admin.press("Save the sheet", reason="Amendment 2")
    assert "already saved" in await admin.press("Save the sheet", page=preview)
    assert sheets(world) == ["replaced old.csv", "sheet.csv sheet.csv"]
    [entry] = world.do(lambda tx: tx.all(AuditEntry, action="wording uploaded"))
    assert (entry.actor, entry.detail["reason"], entry.detail["replaced"]) == ("admin", "Amendment 2", ["old.csv"])
    await world.play("""
        at 2027-02-15 09:05
        parent < ...
        parent > 1
        parent < ...
        parent > 7
        parent < ... Was Alma <b>sleepy</b>? ...
    """)


@pytest.mark.parametrize(
    ("file", "said"),
    [
        (("w.csv", HEADINGS + b"nights,item,tried,,Hm?\n"), "row 2, column item"),
        (("w.csv", HEADINGS + b"nights,item,tired,,Was {nickname} tired?\n"), "nickname"),
        (("w.xlsx", b"PK\x03\x04 no workbook"), "sheet.xlsx"),
        (("study.yaml", b"id: other"), "Save it as .xlsx or CSV"),
    ],
)
async def test_a_sheet_with_a_mistake_is_refused(admin, world, file, said):
    assert said in await admin.press("Preview", file=file)
    assert admin.status == 422 and sheets(world) == ["old.csv old.csv"]


async def test_nothing_is_saved_from_a_stale_preview_or_under_the_lock(admin, world):
    await admin.press("Preview", file=SLEEPY)
    world.folder.edit("study.yaml", "at: 18 weeks", "at: 19 weeks")
    assert "changed since that preview" in await admin.press("Save the sheet")
    assert "takes those edits up too" in await admin.press("Preview", file=SLEEPY)
    assert "week_18, teacher moves 7 days later: 1 participant" in admin.text
    world.do(data_lock.lock, world.study, TESTER)
    assert "Unlock them first" in await admin.press("Save the sheet")
    assert sheets(world) == ["old.csv old.csv"]
