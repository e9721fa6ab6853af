"""Every refusal is one recipient's, our account's, the network's or one mail's."""

import email

import pytest

from bot.channels.base import Fate
from bot.channels.failures import Stage
from bot.channels.mail.bounces import read_bounce
from bot.channels.mail.refusals import of_refusal
from tests.support.mailbox import bounce, letter

OURS = f"checkback-{'a' * 32}"


@pytest.mark.parametrize(
    ("stage", "reply", "fate", "told"),
    [
        (Stage.CONNECT, "554 No SMTP service here", Fate.OUR_ACCOUNT, "turns this machine away"),
        (Stage.CONNECT, "421 4.3.2 Shutting down", Fate.BUSY, "later"),
        (Stage.LOGIN, "550 5.7.30 Basic authentication is not supported", Fate.OUR_ACCOUNT, "OAuth"),
        (Stage.LOGIN, "535 5.7.139 SmtpClientAuthentication is disabled", Fate.OUR_ACCOUNT, "Authenticated SMTP"),
        (Stage.LOGIN, "534 5.7.9 Application-specific password required", Fate.OUR_ACCOUNT, "app password"),
        (Stage.LOGIN, "535 5.7.8 No", Fate.OUR_ACCOUNT, "refuses the login"),
        (Stage.SENDER, "530 5.7.0 Authentication required", Fate.OUR_ACCOUNT, "wants a login"),
        (Stage.SENDER, "550 5.1.1 User unknown", Fate.OUR_ACCOUNT, "SMTP_FROM"),
        (Stage.RECIPIENT, "554 5.7.1 <jo@example.org>: Relay access denied", Fate.OUR_ACCOUNT, "relay"),
        (Stage.RECIPIENT, "454 4.7.1 <jo@example.org>: Relay access denied", Fate.OUR_ACCOUNT, "relay"),
        (Stage.RECIPIENT, "550 5.1.0 Sender address rejected: User unknown", Fate.OUR_ACCOUNT, "SMTP_FROM"),
        (Stage.RECIPIENT, "554 5.7.1 Client host [10.5.1.1] blocked", Fate.OUR_ACCOUNT, "(554 5.7.1)"),
        (Stage.RECIPIENT, "550 Not from 5.1.1.9", Fate.OUR_ACCOUNT, "(550)"),
        (Stage.RECIPIENT, "550 5.1.1 <jo@example.org>: Recipient address rejected", Fate.UNREACHABLE, "no such"),
        (Stage.RECIPIENT, "550 No such user here", Fate.UNREACHABLE, "no such"),
        (Stage.RECIPIENT, "450 4.1.1 User unknown", Fate.BUSY, "later"),
        (Stage.RECIPIENT, "552 5.2.2 Over quota", Fate.HANDSET_OFF, "full"),
        (Stage.RECIPIENT, "550 Requested action not taken: mailbox unavailable", Fate.UNREACHABLE, "no such"),
        (Stage.RECIPIENT, "550 5.4.1 Recipient address rejected: Access denied", Fate.UNREACHABLE, "no such"),
        (Stage.RECIPIENT, "550 #5.1.0 Address rejected.", Fate.UNREACHABLE, "no such"),
        (Stage.RECIPIENT, "450 4.1.2 Recipient address rejected: Domain not found", Fate.HANDSET_OFF, "domain"),
        (Stage.BOUNCE, "550 5.0.0 relay not permitted", Fate.OUR_ACCOUNT, "relay"),
        (Stage.BOUNCE, "530 5.0.0 Authentication required", Fate.OUR_ACCOUNT, "login"),
        (Stage.BOUNCE, "554 5.2.0 SubmissionQuotaExceededException", Fate.OUR_ACCOUNT, "in a day"),
        (Stage.BOUNCE, "550 5.0.0 Administrative prohibition", Fate.OUR_ACCOUNT, "refuses mail from us"),
        (Stage.BOUNCE, "550 5.0.350 Remote server returned -> 550 5.7.1 No", Fate.OUR_ACCOUNT, "refuses mail from us"),
        (Stage.BOUNCE, "550 5.4.300 Message expired", Fate.REJECTED, "expired"),
        (Stage.BOUNCE, "552 5.0.0 The mailbox is full", Fate.HANDSET_OFF, "full"),
        (Stage.BOUNCE, "550 5.1.1 User unknown. See our policy", Fate.UNREACHABLE, "no such"),
        (Stage.DATA, "554 5.7.1 Spam message rejected", Fate.REJECTED, "spam"),
        (Stage.DATA, "554 5.2.252 SendAsDenied", Fate.OUR_ACCOUNT, "Send As"),
        (Stage.DATA, "554 5.2.2 SubmissionQuotaExceededException", Fate.OUR_ACCOUNT, "in a day"),
        (Stage.DATA, "421 4.4.2 Message submission rate has exceeded the limit", Fate.BUSY, "PER_MINUTE"),
    ],
)
def test_a_refusal_blames_the_right_party_and_names_no_address(stage, reply, fate, told):
    outcome = of_refusal(stage, int(reply[:3]), reply[4:])
    assert outcome.fate is fate and told in outcome.code and "@" not in outcome.code


@pytest.mark.parametrize("stage", Stage)
def test_every_code_has_a_row_and_a_passing_or_policy_failure_never_makes_anybody_unreachable(stage):
    for basic in (None, *range(400, 600, 7)):
        for said in ("4.0.0", "4.1.1 user unknown", "5.7.1 user unknown", "5.7.999"):
            assert of_refusal(stage, basic, said).fate is not Fate.UNREACHABLE
        assert of_refusal(stage, basic, "").code


def in_words(text, sender="MAILER-DAEMON@example.org"):
    return bytes(letter(f"{text}\n\nMessage-ID: <{OURS}@example.org>", sender, "Failure notice"))


@pytest.mark.parametrize(
    ("content", "verdict"),
    [
        (bounce(f"<{OURS}@x>", "5.0.0", diagnosis="550 5.7.1 policy"), (OURS, Fate.OUR_ACCOUNT)),
        (bounce(f"<{OURS}@x>", "4.4.7"), (OURS, Fate.REJECTED)),
        (bounce(f"<{OURS}@x>", "2.0.0", "delivered"), (OURS, None)),
        (bounce(f"<staff@x>\nReferences: <{OURS}@x>"), ("", Fate.UNREACHABLE)),
        (in_words("The server said: 550 unknown user"), (OURS, Fate.UNREACHABLE)),
        (in_words("Your mail is delayed: 550 5.1.1"), (OURS, None)),
        (in_words("I got 550 5.1.1 from you", "jonas@example.org"), None),
    ],
    ids=range(7),
)
def test_a_bounce_is_known_by_its_report_or_its_words(content, verdict):
    found = read_bounce(email.message_from_bytes(content))
    assert (found and (found.about, found.outcome and found.outcome.fate)) == verdict
