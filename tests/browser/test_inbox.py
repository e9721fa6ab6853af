import io
import itertools
import wave

from PIL import Image

from bot.channels.base import Attached, Incoming
from flows.state import Form
from tests.browser.conftest import set_up_account
from tests.support.browser import PHONE, needs_browser
from tests.support.folders import PARENT, TEACHER, family, local

pytestmark = needs_browser
# Made up, like the families who write them.
TEXTS = [
    *("We are away until Sunday", "can we do these in the evening instead?", "2 - but only at school", "😢"),
    *("Who can I talk to about her tablets?", "det går lidt bedre nu", "मुझे समझ नहीं आ रहा क्या करूँ"),
    *(
        "our new number is 20 30 00 77",
        "<b>dad</b> has moved out",
        "unbroken" * 30,
        "She has been off school all week.",
    ),
    *(
        "sorry we missed the last one",
        "is the gift card still coming",
        "لا أفهم السؤال",
        "nobody sits with me at lunch",
    ),
]


def picture():
    Image.new("RGB", (900, 500), "teal").save(file := io.BytesIO(), "PNG")
    return file.getvalue()


def voice():
    with wave.open(file := io.BytesIO(), "wb") as sound:
        sound.setparams((1, 1, 8000, 0, "NONE", ""))
        sound.writeframes(bytes(16000))
    return file.getvalue()


async def test_a_coordinator_clears_twenty_mixed_texts_on_a_phone(world, serve):
    names = ("Viggo Toft", "Noor Aziz", "Ida Lund", "Emil Dam", "Saga Holm", "Aarav Rao")
    others = [
        family(f"H{n}", name=name, child_phone="", parent_name=f"Parent {n}", parent_phone=f"+452030002{n}")
        for n, name in enumerate(names, 2)
    ]
    world.enrol(family(), *others)
    await world.start()
    await world.sandbox.run_until(local("2027-02-15 10:00"))
    phones = [PARENT, *(each["parent_phone"] for each in others)]
    for phone, text in [
        (phones[2], "1"),
        *zip(itertools.cycle(phones), TEXTS),
        (TEACHER, "Please ring me about a pupil"),
    ]:
        await world.sandbox.write("sms", phone, text)
    for text in ("is this the sleep study?", "my daughter gave me this number"):
        await world.sandbox.write("sms", world.people["stranger"], text)

    async def fetch(source):
        return {"picture": picture, "voice message": voice}[source]()

    world.sandbox.channels["sms"].fetch = fetch
    for kind in ("picture", "voice message"):
        sent = Incoming("sms", PARENT, kind, "", world.clock.now(), form=Form.MEDIA, attached=(Attached(kind, kind),))
        await world.sandbox.deliver(sent)
    await world.sandbox.service.fetch_attachments()

    tab = await (await serve(world))()
    await set_up_account(world, tab, "a.holm", "coordinator")
    cards = tab.page.locator("#inbox article")
    assert await tab.page.locator("#inbox .texts li").count() == 20 and await cards.count() == 9
    await tab.unfold("Open the picture")
    await tab.page.locator("#inbox img").scroll_into_view_if_needed()
    assert await tab.page.locator("#inbox img").evaluate("img => img.decode().then(() => img.naturalWidth)") == 900
    assert await tab.page.locator("audio").evaluate("sound => sound.play().then(() => sound.duration)") == 2
    await tab.look("inbox")

    await tab.page.set_viewport_size(PHONE)
    await tab.click("Make urgent", within=cards.first)
    await tab.look("inbox-made-urgent")
    await tab.page.set_viewport_size(PHONE)
    await tab.click("Acknowledge")
    await tab.open("/")
    await tab.fill({"Reply, with nothing private in it": "Yes, it is. What is your name?"}, within=cards.last)
    await tab.click("Send", within=cards.last)
    await tab.sees("Your reply is on its way.")
    for _ in range(7):
        await tab.click("Mark as read")
    await tab.sees("Everything that families wrote has been read.")
    await tab.look("inbox-cleared")
    await world.sandbox.service.catch_up()
    assert "What is your name?" in world.received("stranger")[-1].text
