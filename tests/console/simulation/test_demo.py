import re
import subprocess

import pytest
from playwright.sync_api import expect, sync_playwright

from tests.support.browser import CHROMIUM, QUIET, needs_browser
from tests.support.process import CHECKBACK


@pytest.fixture
def demo_url(tmp_path):
    with subprocess.Popen([CHECKBACK, "demo", "--port", "0"], stderr=subprocess.PIPE, text=True, cwd=tmp_path) as demo:
        try:
            yield next(found[0] for line in demo.stderr if (found := re.search(r"http\S+", line)))
        finally:
            demo.terminate()
        assert "Traceback" not in demo.stderr.read() and demo.wait() == 0


@needs_browser
def test_a_newcomer_answers_sees_a_chart_and_watches_silence_become_an_alert(demo_url):
    with sync_playwright() as playwright:
        page = playwright.chromium.launch(executable_path=CHROMIUM, args=QUIET).new_page()
        requested = []
        page.on("request", lambda request: requested.append(request.url))
        page.goto(demo_url)
        parent, child = page.locator("#parent"), page.locator("#child")
        console = page.frame_locator("#console")
        expect(console.locator("#calls")).to_contain_text("Opted out")
        alerts = console.locator(".alert", has_text="Robin Alder")

        for label in ("Start", "4", "Often", "Sometimes", "Always"):
            parent.get_by_role("button", name=label, exact=True).click()
            expect(parent.locator(".theirs").last).to_have_text(label, timeout=15_000)
        expect(parent.locator(".ours").last).to_contain_text("Thank you")
        expect(parent.locator(".ours:has(img)").last).to_contain_text("9, 8, 8, 6, 7, 5, 4.")
        expect(parent.locator("img").last).to_have_js_property("naturalWidth", 900, timeout=15_000)

        for _ in range(3):
            page.get_by_role("button", name="Jump").click()
        expect(alerts).to_contain_text("No response", timeout=30_000)

        child.get_by_role("textbox").fill("<b>i want to die</b>")
        child.get_by_role("textbox").press("Enter")
        expect(child.locator(".theirs").last).to_have_text("<b>i want to die</b>")
        expect(child.locator(".ours").last).to_contain_text("116 111")
        urgent = alerts.and_(console.locator(".urgent"))
        urgent.get_by_role("button", name="Acknowledge").click()
        expect(urgent).to_contain_text("Acknowledged")
        expect(page.locator("#guide .done")).to_have_count(3)
        assert all(url.startswith(demo_url) for url in requested)


def test_the_terminal_demo_does_the_same_and_can_be_played_to_its_end(tmp_path):
    typed = "1\n4\n3\n2\n4\n" + "/jump\n" * 3 + "/alerts\n" + "/jump\n" * 40
    done = subprocess.run(
        [CHECKBACK, "demo", "--terminal"], input=typed, capture_output=True, text=True, cwd=tmp_path, check=True
    )
    for part in (
        "oldest first: 9, 8, 8, 6, 7, 5, 4.",
        "no_response, open",
        "To the teacher",
        "Nothing more is planned.",
    ):
        assert part in done.stdout
    assert list(tmp_path.iterdir()) == []


@pytest.mark.parametrize(("template", "seen"), [("pride", "most want help with"), ("mice", "phq9 q9")])
def test_a_template_can_be_played_from_the_first_day(tmp_path, template, seen):
    typed = ("/child\n/rest\n/parent\n/rest\n/jump\n") * 5
    command = [CHECKBACK, "demo", "--terminal", "--template", template]
    assert seen in subprocess.run(command, input=typed, capture_output=True, text=True, cwd=tmp_path, check=True).stdout
