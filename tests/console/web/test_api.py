from openapi_spec_validator import validate

from console.accounts import users
from console.accounts.access import SCOPES
from console.web.api.operations import OPERATIONS
from storage.tables import UserRole
from tests.support.world import TESTER

CHILD = {"name": "Bo", "date_of_birth": "2016-01-02", "top_problem": "dogs", "parent_phone": "+4520300012"}


async def call(team, token, method, path, body=None):
    response = await (await team.browser("admin")).client.request(method, f"/api/v1{path}", headers=token, json=body)
    return response.status, await response.json()


async def test_another_system_enrols_records_an_event_and_handles_an_alert(team):
    token = team.token("coordinator", *SCOPES)
    status, made = await call(team, token, "POST", "/participants", {"columns": CHILD | {"id": "A/7"}})
    assert (status, made["participant"]) == (201, "A/7")
    await call(team, token, "PUT", "/participants/A%2F7/events/randomised", {"date": "2027-02-10"})
    assert team.world.state(participant="A/7") == "planned"

    status, problem = await call(team, token, "PATCH", "/participants/H1", {"columns": {"parent_phone": "12"}})
    assert status == 422 and "not a phone number" in problem["fields"]["parent_phone"]
    assert (await call(team, token, "POST", "/participants", {"colums": {}}))[1]["fields"].keys() == {
        "colums",
        "columns",
    }

    [alert] = (await call(team, token, "GET", "/alerts"))[1]["alerts"]
    assert (alert["participant"], alert["level"]) == ("H1", "urgent") and "die" not in str(alert)
    assert (await call(team, token, "POST", "/alerts/1/close", {"note": "phoned"}))[1]["state"] == "closed"

    await team.world.play("parent > 2\nparent < ...\nparent > 1\nparent < ...\nparent > skip\nparent < ...")
    scores = (await call(team, token, "GET", "/participants/H1/scores"))[1]["scores"]
    assert [(each["scale"], each["value"]) for each in scores] == [
        (r["scale"], r["value"]) for r in team.world.export("scores")
    ]


async def test_each_operation_needs_its_scope_and_an_account_that_may_do_it(team):
    demoted = team.token("coordinator", *SCOPES)
    team.world.do(lambda tx: users.change_role(tx, TESTER, users.find_user(tx, "coordinator"), UserRole.ANALYST))
    for operation in OPERATIONS:
        request = (operation.method, operation.path.format(id="H1", name="session", number=1))
        body = {"Enrolment": {"columns": {}}, "EventDate": {"date": "2027-02-15"}}.get(
            getattr(operation.takes, "__name__", "")
        )
        others = team.token("admin", *set(SCOPES) - {operation.scope})
        assert (await call(team, {}, *request))[0] == 401, "a session's cookie is no token"
        assert (await call(team, others, *request, body))[0] == 403
        assert (await call(team, demoted, *request, body))[0] == (200 if operation.scope == "scores" else 403)
        if "{" in operation.path:
            assert (await call(team, team.token("south", *SCOPES), *request, body))[0] == 404
    assert (await call(team, team.token("south", "alerts:read"), "GET", "/alerts"))[1] == {"alerts": []}


async def test_the_openapi_document_is_valid_and_whole(team):
    _, document = await call(team, {}, "GET", "/openapi.json")
    validate(document)
    assert sum(map(len, document["paths"].values())) == len(OPERATIONS)
