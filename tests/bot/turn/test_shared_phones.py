from tests.support.folders import PARENT, family

SECOND = {"name": "Viggo", "child_phone": "+4520300011", "parent_phone": "+4520300012"}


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
        teacher < ... We have questions about Alma. ...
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


async def test_an_idle_conversation_is_set_aside_and_keeps_its_place(world):
    world.enrol(family(), family("H2", **SECOND | {"name": "Alma Toft"}))
    await world.start(at="2027-06-07 08:00")
    await world.play("""
        teacher < ... about Alma Berg. ...
        teacher > 1
        teacher < ... Was Alma Berg tired? ...
        teacher > 2
        teacher < ... wake at night? ...
        at 2027-06-07 09:00
        at 2027-06-07 09:05
        teacher < ... about Alma Toft. ...
        at 2027-06-09 14:00
        teacher < ... about Alma Berg. ... Reply 1 to carry on. ... More are waiting after these.
        teacher > 1
        teacher < (2/5) Did Alma Berg wake at night? ...
    """)


async def test_a_child_without_a_phone_answers_on_the_parents_in_their_own_hours(world):
    world.enrol(family(child_phone="", date_of_birth="2020-01-01"))
    await world.play(f"""
        at 2027-02-15 09:00
        parent < ... Hi Jonas. ...
        parent > 1
        parent < (1/6) ...
        parent > 8
        {nights("parent", "Alma", 1)}
        parent < That was the last question. Thank you!
        at 2027-02-15 14:00
        parent < Harbour study: These questions are for Alma. Please pass the phone. ...
        parent > 1
        parent < (1/1) ...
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
        parent < (1/1) ...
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
