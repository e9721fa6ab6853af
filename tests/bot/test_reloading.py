"""A running node takes up edited files when it is told to, and only then."""

import asyncio
import shutil

import pytest

from bot import nodes, reloading
from bot.reloading import Reloader
from bot.serving import NO_WAY_TO_TEAM
from console.simulation.sandbox import Sandbox
from instruments.mistakes import InputError
from scheduler.protocol.folder import fingerprint
from storage.tables import AuditEntry
from tests.support.folders import family
from tests.support.world import TESTER


async def node_of(world, name="a:1"):
    node = Reloader(world.sandbox.service, world.folder.path, fingerprint(world.folder.path), name)
    await node.join()
    return node


@pytest.fixture
async def two_nodes(asked, tmp_path):
    """The second has a folder of its own. They share a database, as nodes on PostgreSQL do."""
    first, folder = await node_of(asked), shutil.copytree(asked.folder.path, tmp_path / "second")
    second = Reloader(Sandbox(asked.study, asked.database, asked.clock).service, folder, first.files, "b:1")
    asked.do(nodes.join, second.name, second.files, False)
    yield first, second
    await second.service.stop()


async def reload(asker, *others):
    asking = asyncio.create_task(asker.ask(TESTER))
    while not asking.done():
        for node in (asker, *others):
            await node.look()
        await asyncio.sleep(0.01)
    return asking.result()


def trail(world):
    return [entry.action for entry in world.do(lambda tx: tx.all(AuditEntry)) if entry.action != "enrolled"]


def due(world, timepoint="week_18"):
    return {row["due"] for row in world.export("timetable", timepoint=timepoint)}


async def test_an_edit_is_taken_up_when_asked_and_a_conversation_in_mid_question_goes_on(asked):
    node = await node_of(asked)
    asked.folder.edit("study.yaml", "at: 18 weeks", "at: 19 weeks")
    asked.folder.edit("study.yaml", "Call 112.", "Call 999.")
    asked.folder.edit("instruments/nights.yaml", "Was {child} tired?", "Was {child} sleepy?")
    (asked.folder.path / "wording").mkdir()
    (asked.folder.path / "wording/own.csv").write_text("instrument,part,item,code,en\ncheckback,message,finished,,Ta!")
    await node.look()
    assert due(asked) == {"2027-06-07"}

    assert await reload(node) == nodes.Replies(["The node a:1 now runs these files. Timetables checked: 1."], [])
    assert due(asked) == {"2027-06-14"}
    assert trail(asked) == ["reload asked", "study reloaded", "study amended"]
    await asked.play("""
        parent > 7
        parent < ... Was Alma tired? ...
        parent > 1
        parent < ...
        parent > no
        parent < ...
        parent > 1
        parent < ...
        parent > SKIP
        parent < ... Ta! ...
        parent > HELP
        parent < ... Call 999. ...
    """)


async def test_every_timetable_is_amended_a_few_at_a_time(asked, monkeypatch):
    monkeypatch.setattr(reloading, "_AT_ONCE", 2)
    asked.enrol(*(family(f"H{n}", parent_phone=f"+452031000{n}") for n in range(2, 6)))
    node = await node_of(asked)
    asked.folder.edit("study.yaml", "at: 18 weeks", "at: 19 weeks")
    assert "checked: 5" in (await reload(node)).good[0] and due(asked) == {"2027-06-14"}


@pytest.mark.parametrize(
    ("name", "old", "new", "said"),
    [
        ("study.yaml", "at: 18 weeks", "at: 18 weaks", "'18 weaks' has no unit"),
        ("study.yaml", "team:\n  - {name: Desk, email: desk@example.org}\n", "", NO_WAY_TO_TEAM),
        ("study.yaml", "instrument: nights, of: [teacher]", "instrument: gad7, of: [teacher]", "gad7"),
        ("instruments/nights.yaml", "range: [1, 6]", "range: [1, 9]", "Give the file a new 'version'"),
    ],
)
async def test_what_a_start_would_refuse_leaves_the_old_files_in_use(asked, name, old, new, said):
    node = await node_of(asked)
    before = node.service.setup.study
    asked.folder.edit(name, old, new)
    try:
        told = "\n".join((await reload(node)).bad)
    except InputError as error:
        told = str(error)
    assert said in told and trail(asked)[-1] == "reload refused" and node.service.setup.study is before
    await node.look()
    assert asked.alerts() == []
    await asked.play("parent > 7\nparent < ... Was Alma tired? ...")


async def test_a_node_with_other_files_refuses_tells_the_team_and_catches_up_once_it_has_them(asked, two_nodes):
    first, second = two_nodes
    asked.folder.edit("study.yaml", "at: 18 weeks", "at: 19 weeks")
    replies = await reload(first, second)
    assert "a:1 now runs" in replies.good[0] and "b:1 goes on with its old files" in replies.bad[0]
    await second.look()
    [(kind, summary)] = asked.alerts("kind", "summary", state="open")
    assert kind == "service" and "b:1 runs other study files" in summary
    assert due(asked) == {"2027-06-14"}

    shutil.copy(asked.folder.path / "study.yaml", second.folder)
    for _ in range(2):
        await second.look()
    assert second.service.setup.study.digest == asked.study.digest and asked.alerts(state="open") == []


async def test_a_node_that_starts_with_other_files_does_not_go_unnoticed(asked, two_nodes):
    first, second = two_nodes
    asked.do(nodes.join, second.name, "other files", False)
    await first.look()
    assert "a:1 runs other study files" in asked.alerts("summary")[0][0]


async def test_a_killed_node_is_named_once(asked, two_nodes, monkeypatch):
    first, _ = two_nodes
    request = asked.do(nodes.ask, TESTER, first.load(first.folder))
    await first.look()
    monkeypatch.setattr(nodes, "SILENT_AFTER_SECONDS", 0)
    assert "b:1 did not answer" in (await nodes.replies_to(asked.database, request, first.files)).bad[0]
    assert (await nodes.replies_to(asked.database, request, first.files)).bad == []


def test_the_command_says_when_nothing_is_running_and_what_is_invalid(checkback, folder):
    assert "is not running" in checkback("reload")
    folder.edit("study.yaml", "late: 8 days", "late: 8")
    assert "goes on with the old ones.\nstudy.yaml:20:" in checkback.refusal("reload")
