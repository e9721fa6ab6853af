"""A mail answers no question. It is screened and passed on, and we never talk to a machine."""

import email

import pytest

from bot.channels.mail.replies import as_incoming
from bot.notes import write_to
from bot.turn.quotes import own_subject, own_words
from storage.tables import Address, Message, Purpose
from tests.support.folders import TEAM, family
from tests.support.mailbox import JONAS, letter
from tests.support.world import TESTER
from trial.erasure import erase

ELSEWHERE, DANGER = "home@example.net", "I want to kill myself"
OUR_ID = f"checkback-{'a' * 32}"
SENT = "Harbour study: Hi Jonas. If you think of suicide, call us.\n\nTo stop these e-mails: https://example.org/s/a"


@pytest.fixture
async def invited(world):
    world.folder.parents_only()
    world.folder.edit("study.yaml", "[telegram, sms]", "[email]")
    world.folder.append("study.yaml", "web_form: {lead_from: 1}\n")
    world.public_url, world.people["mailbox"], world.people["elsewhere"] = "http://localhost", JONAS, ELSEWHERE
    world.enrol(family(parent_phone="", parent_email=JONAS))
    await world.play("at 2027-02-15 09:00\nmailbox < ... Here is your link ...")
    return world


async def write(world, text, answering=None, **facts):
    if answering:
        world.do(lambda tx: tx.change(tx.all(Message, purpose=answering)[-1], external_id=OUR_ID))
        facts["In_Reply_To"] = f"<{OUR_ID}@example.org>"
    now = world.clock.now()
    await world.sandbox.deliver(as_incoming(email.message_from_bytes(bytes(letter(text, **facts))), "here", now, now))


@pytest.mark.parametrize(
    ("text", "facts", "kinds", "answer"),
    [
        ("1", {}, ["message"], "will read it"),
        ("Start", {}, ["message"], "will read it"),
        ("Thanks!", {}, [], None),
        ("", {"subject": DANGER}, ["safety"], "112"),
        ("HELP\n\nJonas", {}, ["needs_help"], "112"),
        ("This mail is from outside.\n\nHelp", {}, ["needs_help"], "112"),
        ("Stop", {}, ["opted_out"], "not e-mail you again"),
        ("STOP\n\nShe is too ill.", {}, ["opted_out", "message"], "not e-mail you again"),
        ("", {"subject": "[EXTERNAL] Unsubscribe"}, ["opted_out"], "not e-mail you again"),
        ("Sorry, carry on", {"subject": "Re: STOP"}, ["message"], "will read it"),
        ("Back on Monday", {"Auto_Submitted": "auto-replied"}, [], None),
        (DANGER, {"Auto_Submitted": "auto-replied"}, ["safety"], None),
        ("Unsubscribe\nOur news", {"Precedence": "bulk"}, ["message"], None),
        ("Who are you?", {"sender": ELSEWHERE}, ["message"], None),
        (DANGER, {"sender": ELSEWHERE}, ["safety"], "112"),
    ],
    ids=str,
)
async def test_what_a_mail_brings_about(invited, text, facts, kinds, answer):
    await write(invited, text, **facts)
    answers = [each.text for each in invited.received("mailbox")[1:] + invited.received("elsewhere")]
    assert [kind for (kind,) in invited.alerts("kind")] == kinds
    assert [answer in each for each in answers] == ([True] if answer else [])
    assert invited.answers() == {}


async def test_the_subject_of_a_forwarded_mail_is_screened(invited):
    mail, now = letter("Thanks"), invited.clock.now()
    mail.add_attachment(letter("", "alma@example.net", DANGER))
    await invited.sandbox.deliver(as_incoming(email.message_from_bytes(bytes(mail)), "here", now, now))
    assert invited.alerts("kind") == [("safety",)]


async def test_the_subject_is_screened_even_if_the_turn_fails(invited, monkeypatch):
    monkeypatch.setattr("bot.turn.take.take_mail", None)
    await write(invited, "See above", subject=DANGER)
    assert ("safety",) in invited.alerts("kind")


async def test_start_undoes_stop(invited):
    await write(invited, "STOP")
    await write(invited, "START")
    await invited.play("mailbox < ... not e-mail ...\nmailbox < ... Welcome back.\nat 2027-02-17 09:00\nmailbox < ...")


async def test_an_ok_to_the_teams_own_message_is_for_the_team(invited):
    invited.do(write_to, invited.sandbox.service.setup, TESTER, invited.respondent("parent"), "May we phone you?")
    await invited.sandbox.service.catch_up()
    await write(invited, "OK")
    assert invited.alerts("kind") == [("message",)]


async def test_a_machine_that_passes_for_a_person_gets_few_answers(invited):
    for number in range(8):
        await write(invited, f"Ticket {number}")
        await write(invited, f"Ticket {number}: {DANGER}")
    assert len(invited.received("mailbox")) == 1 + 1 + 3


async def test_a_reply_from_another_address_says_whom_to_call_and_is_erased_with_the_family(invited):
    await write(invited, "Please call", Purpose.INVITATION, sender=ELSEWHERE)
    [(participant, summary)] = invited.alerts("participant", "summary")
    assert participant == "H1" and "another address" in summary
    invited.do(erase, invited.study, TESTER, "H1", False)
    assert not any(each.text for each in invited.do(lambda tx: tx.all(Message, purpose=Purpose.INCOMING)))
    assert ELSEWHERE not in [each.value for each in invited.do(lambda tx: tx.all(Address))]


async def test_a_member_who_replies_to_an_alert_acknowledges_nothing_and_their_absence_note_is_no_news(invited):
    await write(invited, DANGER)
    await write(invited, "Away. Suicide prevention clinic", Purpose.TEAM, sender=TEAM, X_Autoreply="yes")
    assert invited.alerts("kind") == [("safety",)]
    await write(invited, "Stop\nI am on it", Purpose.TEAM, sender=TEAM)
    assert invited.alerts("kind", "state") == [("safety", "open"), ("message", "open")]
    assert "A mail acknowledges no alert" in invited.received("team")[-1].text


@pytest.mark.parametrize(
    "quotation",
    [
        "On Mon, 15 Feb 2027, Harbour study <\nbot@example.org> wrote:\n\n> Harbour study: Hi Jonas. If you think of\n"
        "> suicide, call us.\n>\n> To stop these e-mails:\n> https://filter.example/?u=a",
        f"Op 15 feb 2027 om 09:00 schreef Harbour study <bot@example.org>:\n{SENT}",
        "________\nFra: Harbour study <bot@example.org>\nSendt: 15. februar\nTil: Jonas\nEmne: Harbour study\n\n"
        + SENT.replace("\n\n", " "),
    ],
    ids=["wrapped", "unmarked", "Outlook"],
)
def test_only_our_own_lines_are_taken_out(quotation):
    found = own_words(f"stop\n\n{quotation}\n\n--\nJonas\n> suicide is on my mind", [SENT], ["Harbour study"])
    assert found.written.split() == ["stop", "--", "Jonas", ">", "suicide", "is", "on", "my", "mind"]


def test_our_own_subject_is_not_screened():
    assert own_subject("SV: [EXTERNAL] Re: Self-harm study", ["Self-harm study"]) == ""
    assert own_subject("Self-harm", ["Self-harm"]) == "Self-harm"
