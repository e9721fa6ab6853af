"""A mail's words are found however it is encoded, and a machine is told from a person."""

import email

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from bot.channels.mail.bounces import read_bounce
from bot.channels.mail.replies import CUT, Author, as_incoming
from tests.support.folders import local
from tests.support.mailbox import bounce, letter

NOW = local("2027-02-15 10:00")


def read(mail):
    return as_incoming(email.message_from_bytes(bytes(mail)), "here", NOW, NOW)


def with_html(plain, html):
    mail = letter(plain)
    mail.add_alternative(html, subtype="html")
    return mail


def forwarding(inner):
    mail = letter("See below")
    mail.add_attachment(inner)
    return mail


@pytest.mark.parametrize(
    ("mail", "text"),
    [
        (letter("<style>p {}</style><p>Jeg vil\n<b>d</b>&oslash;</p>nu", subtype="html"), "Jeg vil dø\nnu"),
        (with_html("Hello", "<p>Hello</p>"), "Hello"),
        (with_html("Needs HTML", "<p>Call me</p>"), "Needs HTML\nCall me"),
        (letter("Jeg vil dø", charset="iso-8859-1"), "Jeg vil dø"),
        (letter("मदद", charset="utf-8"), "मदद"),
        (letter("Помогите", charset="koi8-r"), "Помогите"),
        (b"Content-Type: text/plain; charset=nonsense\n\nd\xf8\0", "dø"),
        (b"Content-Type: text/plain; charset=iso-8859-1\n\nd\xc3\xb8", "dø"),
        (b"Content-Type: multipart/mixed; boundary=missing\n\nCall me", "Call me"),
        (forwarding(letter("Call me")), "See below\n\nRe: Harbour study\n\nCall me"),
    ],
    ids=range(10),
)
def test_the_words_are_found(mail, text):
    assert read(mail).text == text


def test_the_end_of_a_very_long_mail_is_kept():
    text = read(letter("word " * 20_000 + "PS call me")).text
    assert CUT in text and text.endswith("PS call me")


@pytest.mark.parametrize(
    "sender", [b"Holm, J\xc3\xb8rn <Jo@bl\xc3\xa5b\xc3\xa6r.example>", b"jo@xn--blbr-roah.example (Jo)"]
)
def test_the_sender_is_the_address_that_the_roster_holds(sender):
    assert read(b"From: " + sender + b"\n\nHi").sender == "jo@xn--blbr-roah.example"


@pytest.mark.parametrize(
    ("facts", "author"),
    [
        ({"Auto_Submitted": "no"}, Author.PERSON),
        ({"subject": "Re: Automatic reply: hello"}, Author.PERSON),
        ({"Auto_Submitted": "auto-replied"}, Author.AUTOMATIC_REPLY),
        ({"X_Autoreply": "yes"}, Author.AUTOMATIC_REPLY),
        ({"subject": "Autosvar: Spørgsmål"}, Author.AUTOMATIC_REPLY),
        ({"subject": "Out of office next week"}, Author.MACHINE),
        ({"Auto_Submitted": "auto-generated"}, Author.MACHINE),
        ({"Precedence": "bulk"}, Author.MACHINE),
        ({"sender": "no-reply@example.org"}, Author.MACHINE),
        ({"sender": ""}, Author.MACHINE),
    ],
    ids=str,
)
def test_a_machine_is_told_from_a_person(facts, author):
    assert read(letter("Hello", **facts)).author is author


@settings(max_examples=60, deadline=None, derandomize=True)
@given(st.integers(0, 600), st.integers(0, 30), st.binary(max_size=12))
def test_a_damaged_mail_gives_text_that_can_be_stored(at, length, noise):
    for whole in (bounce("<a@b>"), bytes(with_html("Hej Søren", "<p>Hej</p>"))):
        content = whole[:at] + noise + whole[at + length :]
        read_bounce(email.message_from_bytes(content))
        mail = read(content)
        assert b"\0" not in (mail.text + mail.sender + mail.subject).encode()
