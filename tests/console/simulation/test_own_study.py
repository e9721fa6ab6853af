"""`demo --here`: any study can be played, and nothing of it is touched."""

import pytest

from console.simulation.demo.preparing import Choice, demo_trial
from console.simulation.demo.terminal import _Terminal
from scheduler.protocol.loading import load_study
from tests.support.command import Command

ODD = [
    ("languages: [en, da]", "languages: [da]"),
    ("parent", "carer"),
    ("email: desk@example.org}", "phone: +45 20 30 00 09}"),
    ("events: [randomised, session]", "events: [randomised]\nevents_with_time: [randomised]"),
]


async def test_a_study_with_other_roles_and_no_english_opens_on_its_first_invitation(folder, capsys):
    for old, new in ODD:
        folder.edit("study.yaml", old, new)
    before = sorted(folder.path.rglob("*"))
    async with demo_trial(Choice(load_study(folder.path), age=9)) as trial:
        terminal = _Terminal(trial)
        for line in ("/carer", "1", "/rest", "/jump", "/child", "1"):
            await terminal.obey(line)
        terminal.show_news()
    shown = capsys.readouterr().out
    assert "Var Robin træt?" in shown and "(1/1)" in shown, "a nine-year-old is not asked about mood"
    assert sorted(folder.path.rglob("*")) == before


async def test_a_role_that_has_only_mail_gets_its_link(folder):
    folder.edit("study.yaml", "[telegram, sms]", "[email]")
    folder.append("study.yaml", "web_form: {}\n")
    async with demo_trial(Choice(load_study(folder.path)), in_browser=True) as trial:
        assert "/f/" in trial.bubbles("parent")[0].text


@pytest.mark.parametrize("event", ["randomised", "session"])
async def test_every_reminder_of_an_appointment_comes_on_its_own_day(folder, event):
    reminders = "".join(
        f"  - {{id: r{n}, after: {event}, at: -{n} days, tell: [{{to: parent, text: {{en: In {n}, da: Om {n}}}}}]}}\n"
        for n in (10, 1)
    )
    folder.edit("study.yaml", "timepoints:\n", f"timepoints:\n{reminders}")
    async with demo_trial(Choice(load_study(folder.path))) as trial:
        days = {}
        while not (trial.is_over or "1" in days):
            for bubble in trial.bubbles("parent"):
                if ": In " in bubble.text:
                    days[bubble.text.split()[-1]] = bubble.at.astimezone(trial.zone).date()
            await trial.jump()
    assert (days["1"] - days["10"]).days == 9


@pytest.mark.parametrize(
    ("arguments", "remedy"),
    [(["--here", "--template", "mice"], "not both"), (["--here", "--language", "nl"], "Choose from: en, da")],
)
def test_a_wrong_choice_is_explained(folder, arguments, remedy):
    assert remedy in Command(folder.path).refusal("demo", "--terminal", *arguments)
