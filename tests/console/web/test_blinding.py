"""Two studies built alike, whose one child differs only in the arm, must look the same to whoever is blind."""

import re

import pytest

from console.accounts import users
from instruments.mistakes import InputError
from storage.engines import sqlite_url
from storage.tables import Alert, AuditEntry, Level, UserRole
from tests.console.web.conftest import Team
from tests.support.codes import fresh_code
from tests.support.command import Command
from tests.support.folders import PARENT, StudyFolder, family, local
from tests.support.world import TESTER, TYPING, World

BY_ARM = """\
  staff: {}
arms: [therapy, usual]
digest_at: 08:00
timepoints:
  - {id: session, after: session, if: arm == 'therapy', ask: [{instrument: mood, of: [staff, teacher]}]}
  - id: mixed
    after: randomised
    at: 1 day
    ask:
      - {instrument: top_problem, of: [parent, staff]}
      - {instrument: bond, of: [parent, staff], if: arm == 'therapy'}
"""
BOND = """\
id: bond
version: 1
title: Bond
items:
  - {id: warm, range: [1, 5], text: "How warm was the counsellor?"}
  - {id: upset, range: [1, 5], text: "How much did the counsellor upset you?"}
alerts: [{if: upset == 5, level: urgent}]
"""
TABLES = ("timetable", "answers", "scores", "derived", "participants", "alerts", "messages")
# Hidden rows leave gaps in the numbering, and secrets differ from study to study.
NUMBERS = re.compile(r'(assessments/|alerts/|alert-|read-|[Aa]lert |name="(?:csrf|once)" value=")[0-9a-f]+')


class Twin(Team):
    def __init__(self, path, arm, url):
        folder = StudyFolder(path)
        folder.edit("study.yaml", "timepoints:\n", BY_ARM)
        folder.edit("study.yaml", "languages: [en, da]", "languages: [en]")
        folder.edit("study.yaml", ", da: I fare? Ring 112.", "")
        folder.append("instruments/bond.yaml", BOND)
        super().__init__(World(folder, url))
        self.run = Command(path, CHECKBACK_DATABASE_URL=url)
        self.world.enrol(family(arm=arm, **{"session": "2027-02-02"} if arm == "therapy" else {}))
        self.world.do(users.add_user, TESTER, "blind", UserRole.COORDINATOR, "")

    async def until(self, moment, *texts):
        await self.world.sandbox.run_until(local(moment))
        for text in texts:
            await self.world.sandbox.write("sms", PARENT, text)
            await self.world.sandbox.run_until(self.world.clock.now() + TYPING)

    async def all_that_is_shown(self):
        surfer, shown, waiting = await self.browser("blind"), {}, ["/", "/participants", "/progress"]
        waiting += [f"/participants/H1/conversation/{role}" for role in ("parent", "child", "teacher")]
        for path in waiting:
            await surfer.open(path)
            shown[len(shown), NUMBERS.sub(r"\1", path)] = surfer.html
            links = re.findall(r'href="(/(?:alerts/\d+|participants/H1(?:/assessments/[^"]+)?))"', surfer.html)
            waiting += [each for each in dict.fromkeys(links) if each not in waiting]
        for path in ("alerts", "participants/H1/scores"):
            response = await surfer.client.get(f"/api/v1/{path}", headers=self.token("blind", "scores", "alerts:read"))
            shown[path] = re.sub(r'"alert": ?\d+', "", await response.text())
        for command in (*(("export", kind) for kind in TABLES), ("alerts", "--all")):
            shown[command] = str([row | {"alert": ""} for row in self.run.table(*command)])
        for number in (row["alert"] for row in self.run.table("alerts")):
            shown[len(shown), "alerts show"] = self.run("alerts", "show", number)
        shown["enter"] = self.run("enter", "H1", "mixed", "parent")
        shown["typo"] = self.run.refusal("enter", "H1", "mixed", "parent", "warn=1")
        shown["report"] = re.sub(r"\d\d:\d\d", "", self.run("report", "--out", "-"))
        self.run("export", "dataset", "--format", "csv", "--out", path := self.world.folder.path / "set.csv")
        shown["data set"] = path.read_text()
        shown["digests"] = str([each.text for each in self.world.received("team") if "digest" in each.subject])
        return {name: NUMBERS.sub(r"\1", text) for name, text in shown.items()}

    def unblindings(self):
        return len(self.world.do(lambda tx: tx.all(AuditEntry, action="unblinded")))


@pytest.fixture
async def twins(tmp_path, database_url):
    pair = [Twin(tmp_path / "a", "therapy", database_url), Twin(tmp_path / "b", "usual", sqlite_url(tmp_path / "b.db"))]
    for twin in pair:
        await twin.world.start()
    yield pair
    for twin in pair:
        await twin.close()
        await twin.world.stop()
        twin.world.database.close()


async def assert_alike(twins):
    one, other = [await twin.all_that_is_shown() for twin in twins]
    assert list(one) == list(other)
    for name, text in one.items():
        assert text.splitlines() == other[name].splitlines(), name


async def test_silence_looks_the_same_in_both_arms(twins):
    for moment in ("2027-02-02 12:00", "2027-02-12 12:00"):
        for twin in twins:
            await twin.until(moment)
        await assert_alike(twins)
    assert "not answered" in twins[0].run("alerts")


async def test_stopping_after_the_shared_questions_looks_like_finishing(twins):
    for twin in twins:
        await twin.until("2027-02-02 12:00", "1", "7")
    await assert_alike(twins)
    for twin in twins:
        await twin.until("2027-02-12 12:00")
    await assert_alike(twins)


async def test_a_hidden_form_answered_days_later_moves_no_date_and_a_cry_for_help_is_shown(twins):
    for twin, later in zip(twins, (("3", "2"), ()), strict=True):
        await twin.until("2027-02-02 12:00", "1", "7")
        await twin.until("2027-02-02 12:05", *later[:1])
        await twin.until("2027-02-03 12:00", *later[1:])
        await twin.until("2027-02-15 12:00", "1", "Can somebody ring me about the bus?", "she wants to die")
    await assert_alike(twins)
    today = await (await twins[0].browser("blind")).open("/")
    assert "risk phrase" in today and "about the bus" in today


async def test_saving_answers_says_the_same_in_both_arms(twins):
    told = []
    for twin in twins:
        await twin.until("2027-02-02 12:00")
        await (surfer := await twin.browser("blind")).open(f"{twin.assessment('mixed')}?edit")
        form = surfer.page
        told.append(await surfer.press("Save the answers", **{"top_problem.q1": "4"}))
        await surfer.open(f"{twin.assessment('mixed', 'staff')}")
        told[-1] += await surfer.press("Save the answers", **{"top_problem.q1": "4"})
        fields = next(each["fields"] for each in form.forms if "csrf" in each["fields"])
        assert (await surfer.client.post(f"{twin.assessment('mixed')}/resend", data=fields)).status == 422
    assert told[0] == told[1]
    await assert_alike(twins)


async def test_danger_on_a_hidden_form_is_shown_and_its_cause_is_one_unblinding_away(twins):
    twin = twins[0]
    await twin.until("2027-02-02 12:00", "1", "7", "3", "5")
    number, surfer = twin.world.do(lambda tx: tx.first(Alert, level=Level.URGENT)).id, await twin.browser("blind")
    assert "worrying answer" in await surfer.open("/") and "H1" in twin.world.received("team")[-1].text
    for text in (await surfer.open(f"/alerts/{number}"), twin.run("alerts", "show", number)):
        assert "worrying answer" in text and "unblind" in text and not re.search("bond|upset|counsellor", text)
    assert "upset == 5" in twin.run("alerts", "show", number, "--unblinded") and twin.unblindings() == 1
    await surfer.open("/participants/H1")
    await surfer.press("Show me the arm", reason="danger", code=fresh_code(twin.world, "blind"))
    assert "upset == 5" in await surfer.open(f"/alerts/{number}") and "counsellor" in surfer.text


async def test_an_overdue_hidden_form_reaches_the_team_without_the_child(twins):
    twin = twins[0]
    await twin.until("2027-02-12 12:00")
    hidden = [row["alert"] for row in twin.run.table("alerts", "--unblinded") if row["timepoint"] == "session"]
    mails = "\n".join(each.text for each in twin.world.received("team"))
    assert hidden and all(f"Alert {number}: Something that can tell the arm" in mails for number in hidden)
    assert "H1" not in twin.run("alerts", "show", hidden[0])


@pytest.mark.parametrize("words", ["session staff", "mixed staff warm=1", "mixed staff --unblinded"])
async def test_asking_enter_for_a_hidden_form_is_an_unblinding_even_when_it_is_refused(twins, words):
    for twin, is_obeyed in zip(twins, (True, "--unblinded" in words), strict=True):
        assert twin.run("enter", "H1", "mixed", "staff", "q1=3") == "1 saved. Nothing is left.\n"
        assert twin.unblindings() == 0
        assert (twin.run.attempt("enter", "H1", *words.split()).exit_code == 0) == is_obeyed
        assert twin.unblindings() == 1


def test_all_that_follows_an_event_by_arm_is_hidden(store):
    store.folder.edit(
        "study.yaml",
        "timepoints:\n",
        "timepoints:\n  - {id: s, after: session, ask: [{instrument: mood, of: child}]}\n",
    )
    store.folder.append("study.yaml", "events_by_arm: [session]\n")
    store.enrol(family(session="2027-02-03"))
    assert store.export("timetable", unblinded=True, timepoint="s") and not store.export("timetable", timepoint="s")
    store.folder.edit("study.yaml", "by_arm: [session]", "by_arm: [sesion]")
    with pytest.raises(InputError, match="not among the 'events'"):
        store.enrol()


async def test_a_stale_answers_form_shows_what_a_colleague_changed(team):
    first, second = await team.browser("admin"), await team.browser("coordinator")
    for surfer in (first, second):
        await surfer.open(f"{team.assessment()}?edit")
    form, changes = first.page, {"top_problem.q1": "2", "nights.tired": "0", "reason": "the paper"}
    await first.press("Save the answers", **changes)
    assert "Somebody changed" not in await first.press("Save the answers", form, **changes) and first.status == 200
    refused = await second.press("Save the answers", **{"top_problem.q1": "3", "reason": "a slip"})
    assert "It is now 2 , from admin" in refused and team.world.answers(role="parent")["q1"] == "2"
    await second.press("Save the answers")
    assert team.world.answers(role="parent") == {"q1": "3", "tired": "0"}
