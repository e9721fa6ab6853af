import pytest

from bot.web import make_app
from console.accounts import passes, users
from console.web.app import add_console
from console.web.calls import Site
from console.web.gateway import SESSION_COOKIE
from storage.tables import Assessment, Attachment, Message, PassKind, Purpose, SignedDocument, UserRole
from tests.support.folders import family
from tests.support.surfer import Surfer
from tests.support.world import TESTER

TEAM = {
    "admin": ("admin", ""),
    "coordinator": ("coordinator", ""),
    "north": ("coordinator", "north"),
    "south": ("coordinator", "South"),
    "therapist": ("therapist", ""),
    "other.therapist": ("therapist", ""),
    "analyst": ("analyst", ""),
}
STAFF_FORM = """\
  staff: {}
arms: [therapy, usual]
therapists_see: {instruments: [top_problem, mood]}
timepoints:
  - {id: session, after: session, if: arm == 'therapy', ask: [{instrument: mood, of: staff}]}
"""


class Team:
    def __init__(self, world):
        self.world, self._opened = world, []

    async def browser(self, name=None):
        service = self.world.sandbox.service
        add_console(app := make_app(service), service, Site(service.setup, "", "+4520309999", lambda tx: "harbour_bot"))
        self._opened.append(surfer := Surfer(app, service.catch_up))
        await surfer.client.start_server()
        if name:
            secret = self.world.do(lambda tx: passes.issue(tx, users.find_user(tx, name), PassKind.SESSION, "A test"))
            surfer.client.session.cookie_jar.update_cookies({SESSION_COOKIE: secret})
        return surfer

    def token(self, name, *scopes):
        secret = self.world.do(lambda tx: users.add_token(tx, TESTER, users.find_user(tx, name), "A test", scopes))
        return {"Authorization": f"Bearer {secret}"}

    def assessment(self, timepoint="week_2", role="parent"):
        found = self.world.do(lambda tx: tx.first(Assessment, timepoint=timepoint, role=role))
        return f"/participants/H1/assessments/{found.id}"

    async def close(self):
        for surfer in self._opened:
            await surfer.client.close()


@pytest.fixture
async def team(world):
    """Week 2 is open. Alma is at North, in the therapy arm. Her parent has given two answers and cried for help."""
    world.folder.edit("study.yaml", "timepoints:\n", STAFF_FORM)
    world.enrol(family(site="North", therapist="therapist", arm="therapy", session="2027-02-15"))
    for name, (role, site) in TEAM.items():
        world.do(users.add_user, TESTER, name, UserRole(role), site)
    await world.play("""
        at 2027-02-15 09:00
        parent < ...
        parent > 1
        parent < ...
        parent > 7
        parent < ...
        parent > 3
        parent < ...
        parent > <script>she wants to die</script>
        parent < In danger? ...
    """)
    team = Team(world)
    yield team
    await team.close()


@pytest.fixture
def signed_document(team):
    team.world.do(lambda tx: tx.add(SignedDocument(1, "application/pdf", "JVBERi0=")))


@pytest.fixture
def picture(team):
    """It came with the parent's last message."""

    def attach(tx):
        message = tx.all(Message, purpose=Purpose.INCOMING)[-1]
        tx.add(Attachment(message.id, "picture", "", media_type="image/png", content="iVBORw0K"))

    team.world.do(attach)
