from bot.notes import write_to
from scheduler.records.people import address_for, users_of
from scheduler.timing.participation import withdraw
from tests.support.folders import PARENT, family
from tests.support.world import TESTER

SECOND = {"name": "Viggo", "child_phone": "+4520300011", "parent_phone": "+4520300012"}
THIRD = {"name": "Bo", "child_phone": "", "parent_phone": "+4520300022"}


def nights(who, child, first):
    return f"""
        {who} < ... Was {child} tired? ...
        {who} > {first}
        {who} < ... wake at night? ...
        {who} > no
        {who} < ... calm? ...
        {who} > 1
        {who} < ... remarks? ...
        {who} > skip
    """


async def test_a_teacher_answers_about_two_pupils_in_turn(world):
    world.enrol(family(), family("H2", **SECOND))
    await world.start(at="2027-06-07 08:00")
    await world.play(f"""
        teacher < Harbour study: Hi Ms Holt. We have questions for you. 1 about Alma 2 about Viggo Reply 1 to start, ...
        teacher > 1
        {nights("teacher", "Alma", 1)}
        teacher < That was the last question. Thank you! Harbour study: Hi Ms Holt. We have questions about Viggo. ...
        teacher > 1
        {nights("teacher", "Viggo", 3)}
        teacher < That was the last question. Thank you!
        at 2027-06-30 12:00
    """)
    rows = world.export("answers", item="tired")
    assert [(row["participant"], row["value"], row["shared_address"]) for row in rows] == [
        ("H1", "0", 0),
        ("H2", "2", 0),
    ]


async def test_a_teacher_is_invited_once_chooses_switches_and_keeps_each_place(world):
    world.enrol(family(), family("H2", **SECOND | {"name": "Alma Toft"}), family("H3", **THIRD))
    await world.start(at="2027-06-07 08:00")
    await world.play("""
        teacher < ... 1 about Alma Berg 2 about Alma Toft 3 about Bo Reply 1 to start, or another number. ...
        at 2027-06-07 14:00
        teacher > 4
        teacher < Sorry, ... 3 about Bo ...
        teacher > Bo please
        teacher < For Ms Holt to answer, about Bo. For the others, text SWITCH. (1/5) Was Bo tired? ...
        teacher > 2
        teacher < (2/5) ...
        teacher > switch
        teacher < ... 1 about Alma Berg 2 about Alma Toft 3 about Bo ...
        teacher > 2
        teacher < ... about Alma Toft. ... (1/5) ...
        teacher > 3
        teacher < (2/5) ...
        at 2027-06-09 14:00
        teacher < ... Open until 21 June. 1 about Alma Berg 2 about Alma Toft 3 about Bo ...
        teacher > 3
        teacher < ... (2/5) Did Bo wake at night? ...
    """)
    assert {row["participant"]: row["value"] for row in world.export("answers")} == {"H2": "2", "H3": "1"}


async def test_a_choice_that_has_gone_starts_nobody_elses_questions(world):
    world.enrol(family(), family("H2", **SECOND), family("H3", **THIRD))
    await world.start(at="2027-06-07 08:00")
    await world.play("teacher < ... 1 about Alma 2 about Viggo 3 about Bo ...")
    world.do(withdraw, world.study, TESTER, "H1")
    await world.play(
        "teacher > 1\nteacher < ... 1 about Viggo 2 about Bo ...\nteacher > 2\nteacher < ... Was Bo tired? ..."
    )


async def test_the_mornings_1_is_still_the_parents_when_the_child_has_been_invited_too(world):
    world.enrol(family(child_phone=""))
    await world.play("""
        at 2027-02-15 21:30
        parent < ... Hi Jonas. ... Reply 1 to start. ...
        parent < ... 1 for Jonas, about Alma 2 for Alma to answer ...
        parent > 1
        parent < For Jonas to answer, about Alma. For the others, text SWITCH. (1/6) ...
        parent > 8
        parent < ...
    """)
    assert (world.answers(role="parent"), world.answers(role="child")) == ({"q1": "8"}, {})


async def test_an_earlier_invitations_button_starts_what_it_named(world):
    world.enrol(family(child_phone=""))
    await world.play(f"""
        telegram > /start {world.link()}
        telegram < ...
        at 2027-02-15 14:00
        telegram < ...
        telegram < ...
        telegram * For Alma to answer
        telegram < For Alma to answer. ... (1/3) ...
        telegram * Start
        telegram < For Jonas to answer, about Alma. ... (1/6) ...
    """)


async def test_a_confirmed_phone_stays_confirmed_for_its_person_and_for_nobody_else(world):
    world.folder.edit("study.yaml", "confirm_number: false", "confirm_number: true")
    twin = family("H2", name="Bo", child_phone="")
    world.enrol(family(child_phone=""), twin)
    await world.play(f"parent > {world.respondent('parent', 'H2').code}\nparent < Thank you, the code is right. ...")
    world.enrol(family("H3", name="Cy", child_phone=""), family("H4", name="Di", parent_name="Somebody else"))
    await world.play(f"parent > {world.respondent('parent', 'H1').code}\nparent < Thank you, the code is right. ...")
    contacts = world.do(lambda tx: users_of(tx, address_for(tx, "sms", PARENT)))
    assert [respondent.name for contact, respondent in contacts if not contact.confirmed_at] == ["Somebody else"]


async def test_a_child_without_a_phone_answers_on_the_parents_in_their_own_hours(world):
    world.enrol(family(child_phone="", date_of_birth="2020-01-01"))
    await world.play(f"""
        at 2027-02-15 09:00
        parent < ... Hi Jonas. ...
        parent > 1
        parent < For Jonas to answer, about Alma. (1/6) ...
        parent > 8
        {nights("parent", "Alma", 1)}
        parent < That was the last question. Thank you!
        at 2027-02-15 14:00
        parent < Harbour study: These questions are for Alma. Please pass the phone. ...
        parent > 1
        parent < For Alma to answer. (1/1) ...
        parent > 4
        parent < Your first rating is 4. That was the last question. Thank you!
    """)
    rows = world.export("answers", item="q1")
    assert [(row["role"], row["value"], row["shared_address"]) for row in rows] == [
        ("child", "4", 1),
        ("parent", "8", 1),
    ]


async def test_without_helped_by_nothing_is_redirected(world):
    world.folder.edit("study.yaml", ", helped_by: parent", "")
    result = world.enrol(family(child_phone=""))
    assert result.notes == ["H1: the child has no phone, e-mail or Telegram link, so nothing is planned for them yet."]
    assert not world.export("timetable", role="child")


async def test_a_private_instrument_on_a_shared_phone_goes_to_the_team(world):
    world.folder.edit("instruments/mood.yaml", "version: 1", "version: 1\nprivate: true")
    world.folder.edit("study.yaml", "of: [child, parent]", "of: [child]")
    world.folder.edit("study.yaml", "      - {instrument: nights, of: [parent]}\n", "")
    world.enrol(family(child_phone=PARENT))
    await world.play("""
        at 2027-02-15 14:00
        team < ... cannot be asked in chat: it is private and the phone is shared. ...
        parent < ... Hi Alma. ...
        parent > 1
        parent < For Alma to answer. (1/1) ...
        parent > 4
        parent < ... Thank you!
    """)
    assert world.state(role="child") == "partial: withheld"
    assert world.alerts() == [("not_offered", "child", "open")]


async def test_a_phone_that_becomes_shared_is_not_asked_the_private_question_in_hand(world):
    world.folder.edit("instruments/mood.yaml", "version: 1", "version: 1\nprivate: true")
    world.enrol()
    await world.play("at 2027-02-15 14:00\nchild < ...\nchild > 1\nchild < ...\nchild > 4\nchild < ... scared ...")
    world.enrol(family("H2", **SECOND | {"child_phone": world.people["child"], "randomised": ""}))
    await world.play("child > 2\nchild < Those questions have now closed. ...")
    assert world.answers(role="child") == {"q1": "4"}


async def test_stop_silences_everyone_at_the_address_and_tells_the_team_of_each(world):
    world.enrol(family(child_phone=""))
    await world.play("""
        parent > Stop.
        parent < We will not text you again. If you change your mind, text START.
        parent > 1
        at 2027-02-23 12:00
    """)
    assert world.alerts() == [("opted_out", "parent", "open"), ("opted_out", "child", "open")]
    await world.play("""
        parent > START
        parent < Welcome back. Harbour study: Hi Jonas. ...
    """)
    assert {state for _, _, state in world.alerts()} == {"closed"}


async def test_start_after_stop_repeats_the_open_question(asked):
    await asked.play("""
        parent > I can't stop worrying
        parent < Thank you for telling us. ...
        parent > STOP
        parent > 7
        at 2027-02-22 12:00
        parent > start
        parent < Welcome back. (1/6) ...
    """)
    assert asked.answers() == {}


async def test_an_ok_chooses_nobody_from_a_list_and_a_note_from_the_team_does_not_block_it(world):
    world.enrol(family(), family("H2", **SECOND))
    await world.start(at="2027-06-07 08:00")
    await world.play("teacher < ...\nteacher > ok thanks\nteacher > yes\nteacher < ... 2 about Viggo ...")
    world.do(write_to, world.sandbox.service.setup, TESTER, world.respondent("teacher"), "Viggo first, please.")
    await world.play("teacher < ... Viggo first, please.\nteacher > 2\nteacher < ... Was Viggo tired? ...")


async def test_a_rating_hours_after_the_child_wandered_off_is_not_taken_for_the_childs(world):
    world.enrol(family(child_phone=""))
    await world.play("""
        at 2027-02-15 14:00
        parent < ...
        parent < ...
        parent > 2
        parent < For Alma to answer. ...
        at 2027-02-15 21:00
        parent > 8
        parent < We have not counted that yet. Here is the question. For Alma to answer. ...
    """)
    assert world.answers() == {}
