"""The protocol and the wording sheet's preview, as an admin sees them."""

from bot.reloading import Reloader
from bot.serving import listening
from bot.web import make_app
from console.web.app import add_console
from console.web.calls import Site
from scheduler.protocol.folder import fingerprint
from tests.browser.conftest import set_up_account
from tests.support.browser import chromium, needs_browser

SHEET = "instrument,part,item,code,en\nnights,item,tired,,Was {child} sleepy?\ncheckback,message,hello,,Hello.\n"


@needs_browser
async def test_an_admin_previews_a_sheet_and_opens_the_protocol(world):
    await world.start()
    service, folder = world.sandbox.service, world.folder.path
    reloader = Reloader(service, folder, fingerprint(folder), "a:1")
    add_console(app := make_app(service), service, Site(service.setup), reloader)
    async with listening(app, "127.0.0.1", 0) as port, chromium(f"http://127.0.0.1:{port}") as new_tab:
        tab = await new_tab()
        await set_up_account(world, tab, "a.berg", "admin")
        await tab.open("/study")
        await tab.look("study")
        file = {"name": "mine.csv", "mimeType": "text/csv", "buffer": SHEET.encode()}
        await tab.page.get_by_label("The changed sheet").set_input_files(file)
        await tab.click("Preview")
        await tab.sees("2 texts would change")
        await tab.look("wording-preview")
        await tab.open("/study/protocol")
        await tab.sees("Schedule of assessments")
        await tab.look("protocol")
