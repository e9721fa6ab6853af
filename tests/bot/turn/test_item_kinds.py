import pytest

SURVEY = """
id: nights
version: 1
title: Kinds
intro: Think of last week.
items:
  - {id: sleep, type: number, min: 0, max: 24, decimals: 1, text: "Hours of sleep?"}
  - {id: seen, type: date, not_applicable: true, text: "Last seen by a doctor?"}
  - id: aches
    type: multiple
    intro: Now the body.
    text: Where did it ache?
    options: [{value: head, en: Head}, {value: back, en: Back}, {value: none, en: Nowhere, exclusive: true}]
  - id: badly
    if: "'back' in aches"
    not_applicable: true
    text: Badly?
    options: [{value: 1, en: Yes}, {value: 0, en: No}]
"""


@pytest.fixture
def survey(world):
    world.folder.parents_only()
    world.folder.edit("study.yaml", "[en, da]", "[en]")
    world.folder.edit("study.yaml", "      - {instrument: top_problem, of: [parent]}\n", "")
    (world.folder.path / "instruments/nights.yaml").write_text(SURVEY)
    world.enrol()
    return world


async def test_numbers_dates_several_choices_and_not_applicable_by_sms(survey):
    await survey.play("""
        at 2027-02-15 09:00
        parent < ...
        parent > 1
        parent < Think of last week. (1/4) Hours of sleep? Reply 0 to 24.
        parent > 7,5
        parent < (2/4) Last seen by a doctor? Like 25/12/2020 NA = does not apply
        parent > 3/2/27
        parent < Did you mean 3 February 2027? Reply yes or no.
        parent > 3/2/2027
        parent < Now the body. (3/4) Where did it ache? 1 Head 2 Back 3 Nowhere Pick one or more.
        parent > later
        parent < No problem. ...
        parent > ready
        parent < Think of last week. Now the body. (3/4) ...
        parent > 1 and 3
        parent < Sorry, ...
        parent > back
        parent < (4/4) Badly? 1 Yes 2 No 3 Does not apply
        parent > /back
        parent < ... Where did it ache? ...
        parent > 2, head
        parent < (4/4) ...
        parent > 3
        parent < ... Thank you!
    """)
    assert survey.answers() == {"sleep": "7.5", "seen": "2027-02-03", "aches": "head back", "badly": "not_applicable"}


async def test_several_choices_by_buttons(survey):
    await survey.play(f"""
        telegram > /start {survey.link()}
        telegram < ...
        at 2027-02-15 09:00
        telegram < ...
        telegram * Start
        telegram < ... Hours of sleep? ...
        telegram > .5
        telegram < ... doctor? ...
        telegram * Does not apply
        telegram < ... ache? ...
        telegram * Nowhere
        telegram < Chosen: Nowhere. Tap more, or Done.
        telegram * Head
        telegram < Chosen: Head. ...
        telegram * Done
        telegram < ... Thank you!
    """)
    assert survey.answers() == {"sleep": "0.5", "seen": "not_applicable", "aches": "head", "badly": "not_asked"}


async def test_a_long_questionnaire_offers_breaks_and_pauses_for_the_loop_guard(survey):
    items = "".join(f"  - {{id: q{n}, range: [0, 3], text: Question {n}}}\n" for n in range(1, 41))
    (survey.folder.path / "instruments/nights.yaml").write_text(f"id: nights\nversion: 2\ntitle: Long\nitems:\n{items}")
    survey.folder.append("study.yaml", "  repeat_guard: 0 seconds\n")
    await survey.play("at 2027-02-15 09:00\nparent < ...\nparent > 1\nparent < (1/40) ...")
    for number in range(2, 29):
        note = {20: " Need a break? Text LATER.", 28: " The next one may take half a minute."}.get(number, "")
        await survey.play(f"parent >> 0\nparent < ({number}/40) Question {number} Reply 0 to 3.{note}")
    await survey.play("""
        parent >> 0
        parent >> 3
        at 2027-02-15 09:01:10
        parent quiet
        at 2027-02-15 09:01:11
        parent < (29/40) ...
        parent < That crossed ...
    """)
    assert list(survey.answers().values()) == ["0"] * 28


async def test_quick_taps_on_one_message_all_count_and_a_double_tap_counts_once(survey):
    await survey.play(f"telegram > /start {survey.link()}\ntelegram < ...\nat 2027-02-15 09:00\ntelegram < ...")
    for text in ("1", "7", "na"):
        await survey.sandbox.write("telegram", survey.people["telegram"], text)
    head, back, *_, done = survey.received("telegram")[-1].buttons
    for button in (head, back, back, done):
        await survey.sandbox.tap(survey.people["telegram"], button)
    assert survey.answers()["aches"] == "head back"
