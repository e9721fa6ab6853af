import re

import pytest

from bot.web import make_app
from tests.support.surfer import Surfer

SITE = "http://localhost:8080"


class Family(Surfer):
    def __init__(self, world):
        super().__init__(make_app(world.sandbox.service), world.sandbox.service.catch_up)
        self.world = world

    def link(self, who="parent", kind="f"):
        return re.findall(f"{SITE}/{kind}/\\S+", " ".join(each.text for each in self.world.received(who)))[-1]

    def code(self, who="parent"):
        code = re.search("Type ([0-9]{6}) on", self.world.received(who)[-1].text)[1]
        self.world.skip_unread()
        return code

    async def sign_in(self, who="parent", **typed):
        await self.open(self.link(who))
        await self.press("Send me a code")
        return await self.press("Continue", code=self.code(who), **typed)


@pytest.fixture
async def browse(world):
    """Turns the web form on. Call it once the study is running, for a browser."""
    world.folder.append("study.yaml", "web_form: {lead_from: 5}\n")
    world.public_url, world.people["mailbox"] = SITE, "jonas@example.org"
    opened = []

    async def browse():
        opened.append(Family(world))
        await opened[-1].client.start_server()
        return opened[-1]

    yield browse
    for family in opened:
        await family.client.close()


@pytest.fixture
async def invited(world, browse):
    world.folder.parents_only()
    world.enrol()
    await world.play("""
        at 2027-02-15 09:00
        parent < ... It is quickest on the web: http://localhost:8080/f/... Or reply 1 to answer here. STOP ...
    """)
    return await browse()
