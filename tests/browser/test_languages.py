import re

import pytest

from tests.browser.conftest import set_up_account
from tests.support.browser import needs_browser
from tests.support.folders import family
from tests.support.sheets import add_language

pytestmark = needs_browser
MODEL_WRITTEN = {
    "ar": {"crisis_help": "إذا كنت في خطر الآن فاتصل بالرقم 112. للتحدث مع أحد اتصل بالرقم 116 111.", "": "نص للتجربة"},
    "hi": {"crisis_help": "अगर आप अभी ख़तरे में हैं तो 112 पर फ़ोन करें। बात करने के लिए 116 111 पर।", "": "नमूने का पाठ"},
}
LEFT_EDGES = """(parts) => {
  const texts = document.createTreeWalker(document.body, NodeFilter.SHOW_TEXT), range = document.createRange();
  while (texts.nextNode() && !texts.currentNode.data.includes(parts.join(" ")));
  const start = texts.currentNode.data.indexOf(parts.join(" "));
  return parts.map(part => {
    const at = texts.currentNode.data.indexOf(part, start);
    range.setStart(texts.currentNode, at), range.setEnd(texts.currentNode, at + 1);
    return range.getBoundingClientRect().left;
  });
}"""


async def numbers_read_from_the_left(tab):
    for parts in (["116", "111"], ["+45", "70", "12"]):
        edges = await tab.page.evaluate(LEFT_EDGES, parts)
        assert edges == sorted(set(edges)), parts


@pytest.mark.parametrize(("language", "direction"), [("ar", "rtl"), ("hi", "ltr")])
async def test_the_form_and_the_printed_sheet_run_the_way_that_the_language_does(world, serve, language, direction):
    world.folder.parents_only()
    world.folder.append("study.yaml", "web_form: {lead_from: 1}\n")
    text = (world.folder.path / "study.yaml").read_text(encoding="utf-8")
    world.folder.edit("study.yaml", re.search("^contact: .*", text, re.MULTILINE)[0], 'contact: "+45 70 12 34 56"')
    texts, count = MODEL_WRITTEN[language], iter(range(1, 999))
    add_language(world.folder, language, lambda _: f"{texts['']} {next(count)}", crisis_help=texts["crisis_help"])
    world.public_url = "http://localhost"
    world.enrol(family(language=language))
    await world.play("at 2027-02-15 09:00")
    new_tab = await serve(world)

    tab = await new_tab()
    await tab.open(re.search(r"/f/\S+", world.received("parent")[-1].text)[0])
    async with tab.page.expect_navigation():
        await tab.page.locator("button.main").click()
    await world.sandbox.service.catch_up()
    await tab.page.fill("#code", re.search("[0-9]{6}", world.received("parent")[-1].text)[0])
    await tab.look(f"{language}-code")
    async with tab.page.expect_navigation():
        await tab.page.locator("button.main").click()
    await tab.page.locator("summary").click()
    await tab.look(f"{language}-scale")
    assert await tab.page.evaluate("[document.documentElement.lang, document.dir]") == [language, direction]
    await numbers_read_from_the_left(tab)
    await tab.click("7")
    await tab.look(f"{language}-chart")
    async with tab.page.expect_navigation():
        await tab.page.locator("button.main").click()
    await tab.look(f"{language}-choice")

    tab = await new_tab()
    await set_up_account(world, tab, "b.lind", "coordinator")
    await tab.open("/participants/H1/sheet")
    await tab.look(f"{language}-sheet")
    assert await tab.page.locator(".slip").first.get_attribute("dir") == direction
    await numbers_read_from_the_left(tab)
