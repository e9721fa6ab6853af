import pytest

from storage.tables import Address

SURVEY = """
id: nights
version: 1
title: Nights
options:
  how_bad: [{value: 0, en: 0=None}, {value: 1, en: 1=Slight}, {value: 2, en: 2=Mild}]
items:
  - {id: noise, options: how_bad, text: "Noise?"}
  - {id: light, options: how_bad, text: "Light?"}
  - {id: calm, range: [0, 3], labels: {0: 0 = calm}, text: "Calm?"}
"""


@pytest.fixture
def survey(world):
    world.folder.parents_only()
    world.folder.edit("study.yaml", "[en, da]", "[en]")
    world.folder.edit("study.yaml", "      - {instrument: top_problem, of: [parent]}\n", "")
    (world.folder.path / "instruments/nights.yaml").write_text(SURVEY)
    world.enrol()
    return world


async def test_a_label_is_chosen_by_its_own_number_typed_or_tapped(survey):
    await survey.play(f"""
        telegram > /start {survey.link()}
        telegram < ...
        at 2027-02-15 09:00
        telegram < ...
        telegram * Start
        telegram < ... (1/3) Noise? 0=None 1=Slight 2=Mild
        telegram > 2
        telegram < (2/3) Light? 0=None 1=Slight 2=Mild
        telegram * 1=Slight
        telegram < (3/3) Calm? 0 = calm Reply 0 to 3.
    """)
    assert survey.answers() == {"noise": "2", "light": "1"}


async def test_a_question_that_an_earlier_release_numbered_from_one_is_not_misread(survey):
    def as_that_release_left_it(tx):
        for address in tx.all(Address):
            tx.change(address, chat={key: value for key, value in address.chat.items() if key != "own_numbers"})

    await survey.play("at 2027-02-15 09:00\nparent < ...\nparent > 1\nparent < ... Noise? ...")
    survey.do(as_that_release_left_it)
    await survey.start()
    await survey.play("""
        parent > 2
        parent < Did you mean 1=Slight? Reply yes or no.
        parent > no
        parent < ... Noise? 0=None 1=Slight 2=Mild
        parent > 2
        parent < (2/3) ...
    """)
    assert survey.answers() == {"noise": "2"}
