"""What leaves by SMTP: its headers, its pace, and the ways to stop it."""

import email
import re
from urllib.parse import unquote

import aiohttp
import pytest

from bot.channels.base import Outgoing
from bot.channels.mail.outgoing import Label, compose
from bot.settings import Settings
from bot.team import breakdown_notices
from instruments.mistakes import InputError
from storage.tables import Purpose
from tests.support.carriers import eventually
from tests.support.folders import TEAM, family, local
from tests.support.mailbox import JONAS, letter

SOUND = {"SMTP_URL": "smtp://mail.example.org", "SMTP_FROM": "study@example.org"}
OAUTH = {"MAIL_OAUTH_TOKEN_URL": "https://example.org/t", "MAIL_OAUTH_CLIENT_ID": "a", "MAIL_OAUTH_CLIENT_SECRET": "b"}


@pytest.mark.parametrize("as_multipart", [False, True])
async def test_one_click_stops_the_mails_and_a_link_scanner_does_not(post, as_multipart):
    invitation = await post.invite()
    link = re.search("<(http.*?)>", invitation["List-Unsubscribe"])[1]
    click = aiohttp.FormData([invitation["List-Unsubscribe-Post"].split("=")], default_to_multipart=as_multipart)
    async with aiohttp.ClientSession(raise_for_status=True) as session:
        await session.get(link)
        assert post.live.alerts() == []
        assert (await session.post(link, data=click, allow_redirects=False)).status == 200
    assert post.live.alerts() == [("opted_out", "parent", "open")]
    [alert] = await post.live.mail.hears("Alert 1")
    assert alert["To"] == TEAM and "List-Unsubscribe" not in alert


async def test_a_mail_programs_own_request_stops_the_mails_even_from_another_address(post):
    subject = unquote(
        re.search(r"<mailto:bot@example.org\?subject=(.*?)>", (await post.invite())["List-Unsubscribe"])[1]
    )
    await post.receive(letter("Sent to unsubscribe.", "home@example.net", subject, Auto_Submitted="auto-replied"))
    assert post.live.alerts() == [("opted_out", "parent", "open")]
    assert not await post.sent_to("home@example.net")


async def test_word_of_a_breakdown_goes_without_the_database(post, monkeypatch):
    await post.live.start()
    [service] = post.live.services
    [notice] = [each for name, each in breakdown_notices(service.setup, "No disk.", post.ago()) if name == "email"]
    with monkeypatch.context() as broken:
        broken.setattr(service, "store", None)
        await service.channels[-1].send(notice)
    assert "No disk." in post.live.mail.mails[0].get_content()


async def test_a_wave_keeps_to_the_pace_and_a_crisis_does_not_wait_for_it(post):
    live = post.live
    live.changed_settings["SMTP_MAILS_PER_MINUTE"] = ""
    live.enrol(*(family(f"H{n}", parent_phone="", parent_email=f"p{n}@example.org") for n in range(12)))
    await live.start("2027-02-15 10:00")
    await eventually(lambda: len(live.mail.mails) >= 5)
    await post.imap.put(letter("I want to kill myself"), live.clock.now())
    await post.read()
    await live.mail.hears("risk phrase")
    await eventually(lambda: any(mail["To"] == JONAS for mail in live.mail.mails))
    seconds = (live.clock.now() - local("2027-02-15 10:00")).total_seconds()
    assert sum("Here is your link" in mail.get_content() for mail in live.mail.mails) <= 5 + seconds / 3


@pytest.mark.parametrize(
    ("sender", "name", "address"),
    [
        ("Child Psychiatry, Region North <study@example.org>", "Child Psychiatry, Region North", "study@example.org"),
        ('"Holm, \\"Bo\\"" <study@example.org>', 'Holm, "Bo"', "study@example.org"),
        ("Børn, unge <Study@blåbær.example>", "Børn, unge", "study@xn--blbr-roah.example"),
    ],
)
def test_a_mail_has_one_sender_and_headers_that_any_relay_and_client_can_read(tmp_path, sender, name, address):
    settings = Settings(tmp_path, SOUND | {"SMTP_FROM": sender}).mail
    message = Outgoing(1, 1, JONAS, "Hej Søren", local("2027-02-15 10:00"), subject="Spørgsmål\r\nBcc: x@example.org")
    site = f"https://{'long-' * 12}name.example.org"
    content = compose(settings, site, message, Label("checkback-1", Purpose.INVITATION, "token"))
    mail = email.message_from_bytes(content, policy=email.policy.default)
    assert [(each.display_name, each.addr_spec) for each in mail["From"].addresses] == [(name, address)]
    assert content.isascii() and "Bcc" not in mail and mail.get_content().strip() == "Hej Søren"
    assert f"List-Unsubscribe: <{site}/s/token>\r\n".encode() in content


@pytest.mark.parametrize(
    ("changes", "told"),
    [
        ({"SMTP_FROM": "a@example.org, b@example.org"}, "one address"),
        ({"SMTP_URL": "imaps://mail.example.org"}, "smtp://"),
        ({"SMTP_URL": "smtp://user:12/ss@mail.example.org"}, "%2F"),
        ({"IMAP_URL": "https://mail.example.org"}, "imaps://"),
        ({"IMAP_URL": "imaps://user@mail.example.org"}, "password"),
        ({"IMAP_URL": "imaps://a:b@mail.example.org", "SMTP_URL": "", "SMTP_FROM": ""}, "need SMTP_URL"),
        ({"MAIL_OAUTH_CLIENT_ID": "a"}, "MAIL_OAUTH_CLIENT_SECRET must be set"),
        (OAUTH, "name the mailbox"),
        (OAUTH | {"MAIL_OAUTH_TOKEN_URL": "http://example.org/t"}, "https://"),
    ],
)
def test_a_mistake_in_the_settings_is_named_with_its_remedy(tmp_path, changes, told):
    with pytest.raises(InputError, match=told):
        _ = Settings(tmp_path, SOUND | changes).mail


def test_no_secret_can_reach_a_log(tmp_path):
    given = {"MAIL_OAUTH_CLIENT_SECRET": "hush-1", "IMAP_URL": "imaps://a:hush-2@mail.example.org"}
    settings = Settings(tmp_path, SOUND | OAUTH | given)
    assert {"hush-1", "hush-2"} <= set(settings.secrets()) and "hush" not in repr(settings.mail)


@pytest.mark.parametrize("is_read", [True, False])
async def test_a_family_is_asked_not_to_reply_only_if_nobody_would_hear(post, is_read):
    if not is_read:
        del post.live.changed_settings["IMAP_URL"]
    text = (await post.invite()).get_content()
    assert "Contact: desk@example.org" in text and ("do not reply" in text) != is_read
