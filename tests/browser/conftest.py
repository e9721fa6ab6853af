from contextlib import AsyncExitStack

import pyotp
import pytest

from bot.serving import listening
from bot.web import make_app
from console.accounts import users
from console.web.app import add_console
from console.web.calls import Site
from storage.engines import sqlite_url
from storage.tables import UserRole
from tests.support.browser import chromium
from tests.support.world import TESTER

PASSWORD = "three quiet harbours"


@pytest.fixture
def database_url(folder):
    """tests/console/web and tests/bot/form run the same pages on PostgreSQL."""
    return sqlite_url(folder.path / "checkback.db")


@pytest.fixture
async def serve():
    """Serves a running world's pages, and returns a function that opens a tab on them."""
    async with AsyncExitStack() as stack:

        async def serve(world):
            service = world.sandbox.service
            add_console(
                app := make_app(service), service, Site(service.setup, "", "+447700900123", lambda tx: "made_up_bot")
            )
            port = await stack.enter_async_context(listening(app, "127.0.0.1", 0))
            return await stack.enter_async_context(chromium(f"http://127.0.0.1:{port}"))

        yield serve


async def set_up_account(world, tab, name, role, look=False):
    """Returns the authenticator app."""
    await tab.open("/set-up/" + world.do(users.add_user, TESTER, name, UserRole(role)))
    if look:
        await tab.look("set-up")
    app = pyotp.TOTP(await tab.page.locator("#key").inner_text())
    await tab.fill(
        {"Choose a password": PASSWORD, "The password again": PASSWORD, "Code from the app": app.at(world.clock.now())}
    )
    await tab.click("Set up and sign in")
    return app
