import re
from datetime import timedelta

import pyotp
import pytest

from console.accounts import users
from storage.tables import UserRole
from tests.support.world import TESTER

PASSWORD = "three quiet harbours"


class Owner:
    def __init__(self, team, surfer, key):
        self.team, self.surfer, self.key = team, surfer, key

    def wait(self, **span):
        clock = self.team.world.clock
        clock.move_to(clock.now() + timedelta(**span))

    def code(self):
        return pyotp.TOTP(self.key).at(self.team.world.clock.now())

    async def sign_in(self, page="/", **changes):
        self.surfer = await self.team.browser()
        await self.surfer.open(page)
        return await self.surfer.press(
            "Sign in", **{"name": "A.Berg", "password": PASSWORD, "code": self.code()} | changes
        )


@pytest.fixture
async def owner(team):
    link = "/set-up/" + team.world.do(users.add_user, TESTER, "a.berg", UserRole.COORDINATOR)
    surfer = await team.browser()
    owner = Owner(team, surfer, re.search("app: ([A-Z2-7]{32})", await surfer.open(link))[1])
    for typed, told in (
        ({"password": "short", "again": "short"}, "at least 12"),
        ({"password": PASSWORD, "again": "another one entirely"}, "not the same"),
        ({"password": PASSWORD, "again": PASSWORD, "code": "000000"}, "not the code"),
        ({"password": PASSWORD, "again": PASSWORD, "code": owner.code()}, "Alma Berg"),
    ):
        assert told in await surfer.press("Set up and sign in", **typed)
    assert "has been used" in await (await team.browser()).open(link)
    return owner


async def test_it_takes_the_password_and_a_fresh_code_and_leads_to_the_page_that_was_wanted(owner):
    assert "not right" in await owner.sign_in()
    owner.wait(seconds=30)
    assert "not right" in await owner.sign_in(password="a guess") and "a guess" not in owner.surfer.html
    assert "not right" in await owner.sign_in(code="")
    assert "Alert 1" in await owner.sign_in("/alerts/1")
    assert "default-src 'none'" in owner.surfer.headers["Content-Security-Policy"]
    owner.wait(seconds=30)
    await owner.sign_in(next="//elsewhere.example.org")
    assert owner.surfer.url.path == "/"


@pytest.mark.parametrize("name", ["a.berg", "nobody"])
async def test_five_wrong_tries_lock_a_name_for_a_while_whether_or_not_it_exists(owner, name):
    owner.wait(seconds=30)
    for _ in range(5):
        assert "not right" in await owner.sign_in(name=name, password="a guess")
    assert "too many tries" in await owner.sign_in(name=name)
    owner.wait(minutes=16)
    assert "Alma Berg" in await owner.sign_in()


async def test_a_session_ends_when_idle_when_old_and_when_signed_out(owner):
    for _ in range(14):
        owner.wait(minutes=50)
        assert "Alma Berg" in await owner.surfer.open("/")
    owner.wait(minutes=50)
    assert "Sign in" in await owner.surfer.open("/")
    await owner.sign_in()
    owner.wait(minutes=61)
    assert "session had ended" in await owner.surfer.press("Acknowledge")
    await owner.sign_in()
    assert "Sign in" in await owner.surfer.press("Sign out")


async def test_an_interview_that_outlasts_the_session_is_not_lost(owner, team):
    surfer = owner.surfer
    await surfer.open(team.assessment() + "?edit")
    form = surfer.page
    owner.wait(minutes=90)
    assert "do it again" in await surfer.press("Save the answers", csrf="from another site")
    await surfer.press("Save the answers", page=form, **{"nights.woke": "0", "nights.remark": "a & b"})
    await surfer.press("Sign in", name="a.berg", password="a slip")
    await surfer.press("Sign in", password=PASSWORD, code=owner.code())
    assert "Saved 2 answers." in await surfer.press("Save it now")
    assert team.world.answers(role="parent")["remark"] == "a & b"


@pytest.mark.parametrize("button", ["End A browser", "Disable", "Reset"])
async def test_an_admin_can_shut_somebody_out_at_once(owner, team, button):
    admin = await team.browser("admin")
    await admin.open("/accounts")
    await admin.follow("a.berg")
    await admin.press(button)
    assert "Sign in" in await owner.surfer.open("/")
    owner.wait(seconds=30)
    assert ("Alma Berg" in await owner.sign_in()) == (button == "End A browser")


def test_the_first_account_is_made_on_the_command_line_and_has_no_password(checkback):
    assert re.search("/set-up/[0-9a-f]{48}", checkback("user", "add", "first"))
    assert "--role" in checkback.attempt("user", "add", "second").output
    assert "is taken" in checkback.attempt("user", "add", "FIRST", "--role", "analyst").output
    checkback("user", "add", "second", "--role", "analyst")
    assert (
        "can have these: scores"
        in checkback.attempt("user", "token", "second", "--label", "R", "--scope", "events").output
    )
    checkback("user", "disable", "second")
    assert checkback("user", "list").split()[1:] == ["first,admin,,not", "set", "up", "second,analyst,,disabled"]
