import pytest

from bot.channels.base import Fate
from bot.notes import write_to
from instruments.mistakes import InputError
from tests.support.folders import family, local
from tests.support.world import TESTER

LADDER = "follow_up: [{after: 1 day, do: try_another_channel}, {after: 3 days, do: remind}]\n"


@pytest.fixture
def mailed(world, browse):
    world.folder.parents_only()
    world.folder.edit("study.yaml", "[telegram, sms]", "[telegram, sms, email]")
    return world


async def test_a_mailbox_is_told_about_nobody_until_it_is_confirmed_and_can_say_stop(mailed, browse):
    mailed.folder.edit("study.yaml", "confirm_number: false", "confirm_number: true")
    mailed.enrol(family(parent_phone="", parent_email="jonas@example.org"))
    await mailed.play("""
        at 2027-02-15 09:00
        mailbox < Harbour study: We have questions for you. Harbour study: We have questions for you. Here is ...
    """)
    parent = await browse()
    assert "That is not the code" in await parent.sign_in("mailbox", enrolment_code="111111")
    assert "About Alma" in await parent.press("Continue", enrolment_code=mailed.respondent("parent").code)
    await mailed.play(
        "at 2027-02-17 09:00\nmailbox < ... Hi Jonas. We have questions about Alma. ... To stop these e-mails: ..."
    )

    await parent.open(parent.link("mailbox", "s"))
    assert mailed.alerts() == []
    assert "We will not e-mail you again." in await parent.press("Yes, stop them")
    await mailed.play("at 2027-03-02 09:00")
    assert mailed.alerts() == [("opted_out", "parent", "open")]


async def test_silence_by_sms_is_followed_by_a_mail_and_the_chat_stays_open(mailed):
    mailed.folder.append("study.yaml", LADDER)
    mailed.enrol(family(parent_email="jonas@example.org"))
    await mailed.play("""
        mailbox quiet
        at 2027-02-15 09:00
        parent < ... Or reply 1 ...
        at 2027-02-16 09:00
        mailbox < ... Here is your link: ...
        parent > 1
        parent < (1/6) ...
        at 2027-02-17 12:00
    """)


async def test_silence_on_telegram_moves_the_assessment_to_sms(mailed):
    mailed.folder.append("study.yaml", LADDER)
    mailed.enrol()
    await mailed.play(f"""
        parent quiet
        telegram > /start {mailed.link()}
        telegram < ... connected ...
        at 2027-02-15 09:00
        telegram < ... about Alma ...
        at 2027-02-16 09:00
        parent < ... about Alma ...
        at 2027-02-18 09:00
        parent < ... Open until ...
    """)


async def test_stop_never_brings_a_mail(mailed):
    mailed.folder.append("study.yaml", LADDER)
    mailed.enrol(family(parent_email="jonas@example.org"))
    await mailed.play("mailbox quiet\nat 2027-02-15 09:00\nparent < ...\nparent > STOP\nat 2027-03-10 09:00")


async def test_a_mailbox_that_bounces_is_reported_and_without_a_public_address_none_is_used(mailed):
    mailed.enrol(family(parent_phone="", parent_email="jonas@example.org"))
    await mailed.start()
    mailed.sandbox.channels["email"].refusing["jonas@example.org"] = Fate.UNREACHABLE
    await mailed.play("at 2027-02-15 09:00")
    assert mailed.alerts() == [("unreachable", "parent", "open")]
    mailed.public_url = None
    await mailed.start()
    await mailed.play("mailbox quiet\nat 2027-03-01 09:00")
    assert ("not_offered", "parent", "open") in mailed.alerts()


async def test_a_reply_to_the_teams_own_message_goes_to_the_team_and_not_into_the_data(asked):
    def write(text):
        asked.do(write_to, asked.sandbox.service.setup, TESTER, asked.respondent("parent"), text)

    write("Can we phone you on the 5th?")
    await asked.play("""
        parent < ... Harbour study: Can we phone you on the 5th? To go back to the questions, reply 1.
        parent > 6
        parent < Thank you for telling us. ... Reply 1 to start.
        parent > the 6th, I mean
        parent > 1
        parent < (1/6) ...
        parent > 6
        parent < ... (2/6) ...
        parent > STOP
    """)
    assert asked.answers() == {"q1": "6"} and asked.alerts()[0] == ("message", "parent", "open")
    with pytest.raises(InputError, match="STOP"):
        write("Are you sure?")


async def test_the_digest_comes_once_a_day_while_something_is_open(world):
    world.folder.append("study.yaml", "digest_at: 08:00\n")
    world.enrol()
    await world.play("parent > STOP\nteam < ... opted out alert H1 ...")
    for moment in ("2027-02-02 07:59", "2027-02-02 08:00", "2027-02-02 08:01", "2027-02-03 11:00"):
        await world.sandbox.run_until(local(moment))
        await world.sandbox.service.send_digest()
    await world.play("team < ... daily digest: open alerts: 1, ... Alert 1 (H1, parent) ...\n" * 2)
    assert not any("Alma" in each.text for each in world.received("team"))
