"""The mailbox is read on a real IMAP server: nothing is lost, nothing counts twice, and bounces blame rightly."""

import base64
from datetime import timedelta

import pytest

from bot.channels.base import Fate
from bot.channels.failures import Stage
from bot.channels.mail import contents
from bot.channels.mail.imap import Mailbox
from bot.channels.mail.refusals import MailFault
from storage.tables import Attachment
from tests.support.carriers import eventually
from tests.support.folders import PARENT, TEAM, local
from tests.support.mailbox import JONAS, PASSWORD, bounce, letter


async def test_a_reply_is_heard_once_and_left_unread_and_the_mailboxs_past_is_left_alone(post):
    await post.imap.put(letter("From before the study"), local("2027-02-15 09:59"))
    invitation = await post.invite()
    quoted = "".join(f"> {line}\n" for line in invitation.get_content().splitlines())
    reply = letter(f"We are away.\n\nOn 15 Feb 2027, bot@example.org wrote:\n{quoted}\nPS Alma wants to kill herself")
    await post.receive(reply)
    await post.live.start()
    await post.receive(reply)

    assert post.heard()[0].startswith("We are away.\n\nPS Alma wants to kill herself") and len(post.heard()) == 1
    assert post.live.alerts("kind", "level", "participant") == [("safety", "urgent", "H1")]
    _, crisis = await post.sent_to(JONAS)
    assert (crisis["Subject"], crisis["Auto-Submitted"]) == ("Harbour study", "auto-replied")
    assert await post.imap.unread() == 3


async def test_when_the_server_renumbers_its_mail_only_what_is_new_is_heard(post):
    old, first = (letter("From before the study"), local("2027-02-15 09:00")), letter("The first")
    await post.imap.put(*old)
    await post.invite()
    await post.receive(first)
    await post.live.stop()
    await post.imap.empty()
    for mail in ((letter("The second"), post.ago(seconds=0)), (first, post.ago(seconds=0)), old):
        await post.imap.put(*mail)
    await post.live.start()
    await post.read()
    assert post.heard() == ["The first", "The second"]


async def test_a_wrong_password_fails_health_and_what_came_meanwhile_is_heard_once_it_is_put_right(post):
    live = post.live
    live.changed_settings["IMAP_URL"] = post.imap.url.replace(PASSWORD, "wrong")
    await post.invite()
    live.skip(minutes=6)
    await post.receive(letter("Is anybody there?"))
    await live.mail.hears("IMAP_URL refuses the login")
    assert (await live.get("/health"))[0] == 503
    await live.start()
    assert (await live.get("/health"))[0] == 503, "a restart mends nothing"
    live.changed_settings["IMAP_URL"] = post.imap.url
    await live.start("2027-02-16 10:00")
    await post.read()
    assert post.heard() == ["Is anybody there?"] and live.alerts("state", kind="service") == [("closed",)]


async def test_a_mail_that_cannot_be_fetched_or_taken_apart_holds_up_no_other(post, monkeypatch):
    content, text_of, withheld = Mailbox.content, contents.text_of, []

    async def all_but_the_first(mailbox, uid):
        withheld.append(uid)
        if uid == withheld[0]:
            raise MailFault(Fate.BUSY, "no", Stage.DATA)
        return await content(mailbox, uid)

    await post.invite()
    with monkeypatch.context() as broken:
        broken.setattr(Mailbox, "content", all_but_the_first)
        await post.receive(letter("Withheld"), letter("Sound"))
        assert post.heard() == ["Sound"]
    await post.read()
    monkeypatch.setattr(contents, "text_of", lambda part: text_of(None))
    await post.receive(letter("I want to kill myself"))
    assert {"Withheld", "Sound"} < set(post.heard()) and len(post.heard()) == 3
    assert ("safety",) in post.live.alerts("kind")


async def test_a_picture_is_fetched_from_the_mailbox(post):
    await post.invite()
    mail, picture = letter(""), b"\x89PNG\r\n a made-up picture"
    mail.add_attachment(picture, "image", "png", filename="../x.png")
    await post.receive(mail)
    [kept] = await eventually(lambda: [each for each in post.live.do(lambda tx: tx.all(Attachment)) if each.content])
    assert (kept.kind, base64.b64decode(kept.content)) == ("picture", picture)
    assert post.live.alerts() == [("message", "parent", "open")]


async def test_our_own_alert_that_lands_in_the_mailbox_raises_no_other(post):
    await post.invite()
    await post.receive(letter("Can you call us?"))
    [alert] = await post.live.mail.hears("Alert 1")
    await post.receive(alert)
    assert post.heard() == ["Can you call us?"]


@pytest.mark.parametrize(
    ("facts", "kinds"),
    [
        ({}, ["unreachable"]),
        ({"status": "5.7.26"}, ["service"]),
        ({"status": "4.4.1", "action": "delayed"}, []),
        ({"recipient": "forwarded@example.net"}, ["message"]),
        ({"message_id": f"<checkback-{'0' * 32}@example.org>"}, ["message"]),
    ],
    ids=str,
)
async def test_only_a_lasting_failure_of_our_mail_to_that_address_makes_it_unreachable(post, facts, kinds):
    invitation = await post.invite()
    returned = bounce(**{"message_id": invitation["Message-ID"]} | facts)
    await post.receive(returned, returned)
    await post.live.stop()
    await post.live.start()
    assert [kind for (kind,) in post.live.alerts("kind")] == kinds
    assert len(await post.sent_to(JONAS)) == 1
    assert not await post.sent_to("mailer-daemon@example.org")


async def test_after_a_bounce_the_next_channel_takes_over(post):
    invitation = await post.invite(phone=PARENT)
    await post.receive(bounce(invitation["Message-ID"]))
    await post.live.twilio.hears(PARENT, "We have questions")


async def test_the_team_hears_that_an_alert_to_one_of_them_has_bounced(post):
    await post.invite()
    await post.receive(letter("Can you call us?"))
    [alert] = await post.live.mail.hears("Alert 1")
    await post.sent_to(TEAM)
    await post.receive(bounce(alert["Message-ID"], recipient=TEAM))
    [(summary,)] = post.live.alerts("summary", kind="service")
    assert "may miss alerts" in summary and "no such mailbox" in summary


async def test_two_dead_mailboxes_of_the_team_are_reported_once_each_until_a_mail_stays_away(post):
    live, watch = post.live, lambda: post.live.services[0].watch.try_the_store()
    live.folder.edit("study.yaml", "team:\n", "team:\n  - {name: Bo, email: bo@example.org}\n")
    await post.invite()
    await post.receive(letter("Can you call us?"))
    returned = 1
    for _ in range(4):
        await live.services[0].catch_up()
        await post.sent_to(TEAM)
        new, returned = live.mail.mails[returned:], len(live.mail.mails)
        await post.receive(*(bounce(each["Message-ID"], recipient=each["To"]) for each in new if each["To"] != JONAS))
    await watch()
    assert live.alerts("state", kind="service") == [("open",)] * 2
    assert live.services[0].stuck_parts() == ["team"]

    for stuck in (["team"], []):
        live.skip(minutes=16)
        await watch()
        await live.mail.hears("have not been reaching you")
        await post.sent_to(TEAM)
        assert live.services[0].stuck_parts() == stuck


@pytest.mark.parametrize("database_url", ["postgres"], indirect=True)
async def test_one_of_two_nodes_reads_and_the_other_takes_over(post):
    live = post.live
    await post.invite()
    await live.add_node()
    first, second = (each.channels[-1].reader for each in live.services)
    await post.imap.put(letter("The first"), live.clock.now() + timedelta(seconds=5))
    await second.poll()
    assert post.heard() == []
    await first.poll()
    live.skip(minutes=3)
    await post.imap.put(letter("The second"), live.clock.now())
    await second.poll()
    await first.poll()
    assert post.heard() == ["The first", "The second"]
