"""Every route against every role. A new route fails here until it is listed."""

import re

from console.accounts import users
from console.web.api.openapi import PREFIX
from storage.tables import UserRole
from tests.console.web.conftest import TEAM
from tests.support.codes import fresh_code
from tests.support.world import TESTER

RUN_IT = {"admin", "coordinator", "north"}
COORDINATE = RUN_IT | {"south"}
CASE = "/participants/{id}"
ALLOWED = {
    "GET /": set(TEAM),
    "GET /me": set(TEAM),
    "POST /me/passes/{held}": set(TEAM),
    "GET /alerts/{number}": RUN_IT,
    "POST /alerts/{number}": RUN_IT,
    "POST /alerts/{number}/read": RUN_IT,
    "GET /attachments/{number}": RUN_IT,
    "GET /participants": set(TEAM) - {"analyst"},
    **dict.fromkeys(
        ["GET /register", "POST /register", "GET /roster", "POST /roster", "POST /roster/confirm"], COORDINATE
    ),
    f"GET {CASE}": RUN_IT | {"therapist"},
    f"POST {CASE}/events": RUN_IT | {"therapist"},
    f"GET {CASE}/assessments/{{number}}": RUN_IT | {"therapist"},
    f"POST {CASE}/assessments/{{number}}": RUN_IT,
    **{f"GET {CASE}/{page}": RUN_IT for page in ("details", "sheet", "conversation", "conversation/{role}", "intake")},
    f"GET {CASE}/intake/consents/{{number}}": RUN_IT,
    **{
        f"POST {CASE}/{act}": RUN_IT
        for act in ("details", "sheet", "conversation/{role}", "pause", "leave", "reinstate", "unlink", "copy")
    },
    **{f"POST {CASE}/{act}": RUN_IT for act in ("unblind", "intake/consents", "intake/decision", "intake/randomise")},
    **{f"POST {CASE}/assessments/{{number}}/{act}": RUN_IT for act in ("date", "reopen", "resend")},
    "GET /progress": COORDINATE | {"analyst"},
    **dict.fromkeys(
        ["GET /data", "POST /data/report", "POST /data/dataset"], frozenset({"admin", "coordinator", "analyst"})
    ),
    "POST /data/lock": {"admin"},
    "POST /data/list": {"admin"},
    "GET /audit": COORDINATE,
    **{f"{method} /accounts{rest}": {"admin"} for method in ("GET", "POST") for rest in ("", "/{user}")},
    **{f"POST /accounts/{{user}}/{rest}": {"admin"} for rest in ("tokens", "passes/{held}")},
    "POST /sign-out": set(TEAM),
}
FOR_ANYONE = ("/health", "/c/", "/f/", "/s/", "/form.css", "/static", "/sign-in", "/set-up/", PREFIX)


def path_of(route, assessment):
    path = route.split()[1].replace(f"{CASE}/assessments/{{number}}", assessment)
    return path.format(id="H1", number=1, role="parent", user=7, held=999)


async def test_every_route_is_listed(team):
    routes = (await team.browser()).client.app.router.routes()
    served = {f"{each.method} {each.resource.canonical}" for each in routes if each.method != "HEAD"}
    assert {each for each in served if not each.split()[1].startswith(FOR_ANYONE)} == set(ALLOWED)


async def test_each_role_reaches_its_own_routes_and_no_other(team, signed_document, picture):
    found = {route: set() for route in ALLOWED}
    for name in TEAM:
        surfer = await team.browser(name)
        await surfer.open("/me")
        csrf = re.search('name="csrf" value="(.+?)"', surfer.html)[1]
        for route in ALLOWED:
            path, data = path_of(route, team.assessment()), {"csrf": csrf} if "POST" in route else None
            response = await surfer.client.request(route.split()[0], path, data=data, allow_redirects=False)
            assert response.status in (200, 303, 422, 403, 404), (name, route)
            if response.status in (403, 404):
                assert "Alma" not in await response.text()
            else:
                found[route].add(name)
    assert found == ALLOWED


async def test_a_stranger_gets_only_the_sign_in_form_and_a_form_without_its_token_does_nothing(team):
    stranger, admin = await team.browser(), await team.browser("admin")
    for route in ALLOWED:
        method, path = route.split()[0], path_of(route, team.assessment())
        text = await (await stranger.client.request(method, path, allow_redirects=False)).text()
        assert 'type="password"' in text and "Harbour" not in text, route
        if method == "POST":
            assert (await admin.client.post(path, data={"csrf": "0" * 64, "do": "pause"})).status == 400, route


async def test_a_therapist_sees_only_what_the_study_shares(team):
    therapist = await team.browser("therapist")
    assert "Session" in await therapist.open("/") and "risk phrase" not in therapist.text
    assert "Top problem" in await therapist.open("/participants/H1")
    assert "20 30 00 02" not in therapist.text and "Week 18" not in therapist.text
    assert "Top problem" in await therapist.open(team.assessment()) and "tired" not in therapist.text
    await therapist.open(team.assessment("week_18", "teacher"))
    assert therapist.status == 404

    await therapist.open(team.assessment("session", "staff"))
    assert "Saved 2 answers." in await therapist.press("Save the answers", **{"mood.scared": "0", "mood.laughed": "1"})
    await therapist.open("/participants/H1")
    await therapist.press("Record", event="randomised", date="2027-02-02", number="1", reason="no right to")
    assert therapist.status == 403


async def test_nobody_sees_another_sites_or_another_therapists_family(team):
    for name, pages in (
        ("south", ("/", "/participants", "/participants?q=alma", "/audit")),
        ("other.therapist", ("/", "/participants")),
    ):
        surfer = await team.browser(name)
        for page in pages:
            assert not re.search(
                "Alma|H1|urgent</span>", await surfer.open(page) + surfer.html.replace('value="alma"', "")
            )
    south = await team.browser("south")
    assert "0 taking part" in await south.open("/progress?site=North")
    await south.open("/roster")
    assert "South only" in await south.press("Preview", file=("r.csv", b"id,name\nH1,Taken Over"))
    await south.open("/register")
    assert "South only" in await south.press(
        "Save", name="Bo", date_of_birth="2016-01-02", top_problem="dogs", site="North"
    )


async def test_the_arm_and_its_forms_are_hidden_until_somebody_unblinds_themselves(team):
    coordinator, colleague = await team.browser("coordinator"), await team.browser("admin")
    form = team.assessment("session", "staff")
    assert "Therapy" not in await coordinator.open("/participants/H1") and form not in coordinator.html
    await coordinator.open("/roster")
    assert "was not read" in await coordinator.press("Preview", file=("r.csv", b"id,arm\nH1,usual"))

    await coordinator.open("/participants/H1")
    assert "needs a reason" in await coordinator.press("Show me the arm", code=fresh_code(team.world, "coordinator"))
    code = fresh_code(team.world, "coordinator")
    assert "Therapy" in await coordinator.press("Show me the arm", reason="to book the sessions", code=code)
    assert form in coordinator.html
    assert "to book the sessions" in await colleague.open("/audit?action=unblinded")
    await colleague.open(form)
    assert colleague.status == 404
    assert not re.search("Alma|Session|herapy", await (await team.browser("analyst")).open("/progress"))


async def test_a_monitor_reads_the_record_and_changes_nothing(team, signed_document, picture):
    team.world.do(users.add_user, TESTER, "monitor", UserRole.MONITOR, "")
    monitor = await team.browser("monitor")
    await monitor.open("/me")
    csrf, reached = re.search('name="csrf" value="(.+?)"', monitor.html)[1], set()
    for route in ALLOWED:
        path, data = path_of(route, team.assessment()), {"csrf": csrf} if "POST" in route else None
        response = await monitor.client.request(route.split()[0], path, data=data, allow_redirects=False)
        reached |= {route} if response.status not in (403, 404) else set()
    assert {each for each in reached if "POST" in each} == {"POST /me/passes/{held}", "POST /sign-out"}
    assert {"GET /audit", f"GET {CASE}", f"GET {CASE}/intake", f"GET {CASE}/conversation"} <= reached
    assert reached.isdisjoint({f"GET {CASE}/sheet", "GET /data", "GET /accounts"})
