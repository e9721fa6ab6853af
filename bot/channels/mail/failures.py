"""Whose fault each failure of mail is, and what to do about it.

A server's own words can name a family's address, so only its codes go into an alert or a log.
"""

import re
import socket
import ssl
from enum import Enum
from typing import NamedTuple

from bot import network
from bot.channels.base import Fate, Outcome

_ENHANCED = re.compile(r"(?<![0-9.])[45]\.[0-9]{1,3}\.[0-9]{1,3}(?!\.?[0-9])")


class Stage(Enum):
    CONNECT = "connecting"
    TLS = "STARTTLS"
    LOGIN = "login"
    SENDER = "MAIL FROM"
    RECIPIENT = "RCPT TO"
    DATA = "DATA"
    BOUNCE = "a bounce"


class MailFault(Exception):
    """Mail cannot be sent or read. The text gives the cause and the remedy, and holds no secret."""

    def __init__(self, fate: Fate, sentence: str, stage: Stage = Stage.LOGIN, said: str = "") -> None:
        super().__init__(sentence)
        self.outcome, self.stage = Outcome(fate, sentence), stage
        self.said = said  # the server's own words, for `doctor` alone


class Failure(NamedTuple):
    stages: tuple[Stage, ...]
    codes: str  # a pattern for the whole of the enhanced code, or of the basic code where the server gives none
    words: str  # a pattern that the server's text must hold too
    fate: Fate
    sentence: str


_ANY = tuple(Stage)
_AT_HANDOVER = tuple(stage for stage in Stage if stage is not Stage.BOUNCE)
_ADDRESSED = (Stage.RECIPIENT, Stage.DATA, Stage.BOUNCE)
_NO_SUCH_USER = (
    r"(user|recipient|mailbox|address) (is )?(unknown|not found|does ?n.t exist|does not exist|disabled)"
    r"|(unknown|no such|invalid) (user|recipient|mailbox|address)|recipientnotfound|domain not found|unroute?able"
)

# The first row that fits counts. Postfix refuses a client or a sender only at RCPT TO, so the stage blames nobody.
# fmt: off
FAILURES = (
    Failure(_ANY, r"5\.7\.30", "", Fate.OUR_ACCOUNT,
            "Microsoft 365 takes no password for sending any more. Set up OAuth with the MAIL_OAUTH settings"),
    Failure(_ANY, r"5\.7\.139", "basic auth", Fate.OUR_ACCOUNT,
            "Microsoft 365 takes no password for sending any more. Set up OAuth with the MAIL_OAUTH settings"),
    Failure(_ANY, r"5\.7\.139", "", Fate.OUR_ACCOUNT,
            "Microsoft 365 does not let this mailbox log in to send. Ask IT to allow Authenticated SMTP and OAuth"),
    Failure((Stage.LOGIN,), r"5.*", "application-specific", Fate.OUR_ACCOUNT,
            "Google wants an app password. Make one, and put it in SMTP_URL"),
    Failure(_ANY, r"5\.7\.60|5\.2\.252", "", Fate.OUR_ACCOUNT,
            "The user in SMTP_URL may not send as SMTP_FROM. Use the user's own address, or ask IT for Send As"),
    Failure(_ANY, r"5\.4\.5|5\.1\.90|5\.7\.23[23]", "", Fate.OUR_ACCOUNT,
            "The account has sent as much mail as it may in a day. Wait, or ask IT for a higher limit"),
    Failure(_AT_HANDOVER, r"5.*", "submissionquota|sender'?s .*quota", Fate.OUR_ACCOUNT,
            "The account has sent as much mail as it may in a day. Wait, or ask IT for a higher limit"),
    Failure(_AT_HANDOVER, r"5.*", "starttls", Fate.OUR_ACCOUNT,
            "The mail server wants an encrypted connection. Use smtps:// in SMTP_URL"),
    Failure((Stage.LOGIN,), r"5.*", "", Fate.OUR_ACCOUNT,
            "The mail server refuses the login. Check the user and the password in SMTP_URL, or with OAuth, that the "
            "application has been granted this mailbox"),
    Failure(_AT_HANDOVER, r"530|5\.7\.57", "", Fate.OUR_ACCOUNT,
            "The mail server wants a login. Put a user and a password in SMTP_URL, or set up OAuth"),
    Failure(_AT_HANDOVER, r".*", r"relay(ing)? (access )?(is )?(denied|not)|(unable|not permitted) to relay",
            Fate.OUR_ACCOUNT,
            "The mail server will not pass our mail on. Ask IT to let this machine relay, or log in with SMTP_URL"),
    Failure(_ANY, r"5\.1\.[78]", "", Fate.OUR_ACCOUNT,
            "The mail server refuses SMTP_FROM, or has blocked it. Check it, and ask IT"),
    Failure(_ANY, r"5.*", r"sender (address )?(rejected|verif|denied|unknown)", Fate.OUR_ACCOUNT,
            "The mail server refuses SMTP_FROM, or has blocked it. Check it, and ask IT"),
    Failure(_ADDRESSED, r"[45]\.2\.2", "", Fate.HANDSET_OFF,
            "The mailbox is full"),
    Failure(_ADDRESSED, r"552", r"mailbox .*full|quota", Fate.HANDSET_OFF,
            "The mailbox is full"),
    Failure(_ADDRESSED, r"5\.1\.(1|2|3|6|10)|5\.2\.1", "", Fate.UNREACHABLE,
            "There is no such mailbox"),
    Failure(_ADDRESSED, r"55[0134]|5\.[01]\.0|5\.4\.4|5\.5\.0", _NO_SUCH_USER, Fate.UNREACHABLE,
            "There is no such mailbox"),
    Failure((Stage.BOUNCE,), r"5\.7\..*", "", Fate.OUR_ACCOUNT,
            "The recipient's server refuses mail from us. Ask IT to check SPF, DKIM and DMARC for SMTP_FROM"),
    Failure((Stage.BOUNCE,), r"5.*", r"spam|bl[oa]ck ?list|blocked|reputation|\bspf\b|dkim|dmarc", Fate.OUR_ACCOUNT,
            "The recipient's server refuses mail from us. Ask IT to check SPF, DKIM and DMARC for SMTP_FROM"),
    Failure(_ADDRESSED, r"5\.6\..*|5\.3\.4|5\.2\.3", "", Fate.REJECTED,
            "A mail was refused for its form or its size. Ask IT what the mail server's log says"),
    Failure((Stage.BOUNCE,), r"5.*", "", Fate.UNREACHABLE,
            "The mail came back as undeliverable"),
    Failure((Stage.BOUNCE,), r".*", "", Fate.REJECTED,
            "A mail came back undelivered, and no address is to blame. Read the bounce in the study's mailbox"),
    Failure(_AT_HANDOVER, r"4\.4\.2|4\.3\.2|4\.7\.28", "rate|limit|too many", Fate.BUSY,
            "The mail server asks us to slow down. If it goes on, lower SMTP_MAILS_PER_MINUTE"),
    Failure(_AT_HANDOVER, r"4.*", "", Fate.BUSY,
            "The mail server asks us to try later. If it goes on, ask IT"),
    Failure((Stage.CONNECT,), r".*", "", Fate.OUR_ACCOUNT,
            "The mail server turns this machine away. Check SMTP_URL, and ask IT to let this machine send"),
    Failure((Stage.TLS,), r".*", "", Fate.OUR_ACCOUNT,
            "The mail server offers no encryption. Check the port in SMTP_URL, or try smtps://"),
    Failure((Stage.LOGIN,), r".*", "", Fate.OUR_ACCOUNT,
            "The mail server does not offer this kind of login. A relay needs no user in SMTP_URL, and OAuth needs a "
            "server that offers XOAUTH2"),
    Failure((Stage.SENDER,), r".*", "", Fate.OUR_ACCOUNT,
            "The mail server refuses SMTP_FROM, or has blocked it. Check it, and ask IT"),
    Failure((Stage.RECIPIENT,), r".*", "", Fate.OUR_ACCOUNT,
            "The mail server refuses a recipient, and does not say that the address is wrong. Ask IT whether this "
            "machine may send there"),
    Failure((Stage.DATA,), r".*", "", Fate.REJECTED,
            "The mail server refuses a mail for what it holds, perhaps as spam. Ask IT to let our mail through"),
)
# fmt: on


def of_refusal(stage: Stage, basic_code: int | None, said: str) -> Outcome:
    """What a server's no comes to. The enhanced code is looked for in what it `said`."""
    enhanced = enhanced_code(said)
    codes = [code for code in (str(basic_code or ""), enhanced) if code]
    # 530 is told by its basic code alone: its enhanced code is the catch-all 5.7.0.
    code = "530" if basic_code == 530 and enhanced in ("", "5.7.0", "5.7.1", "5.5.1") else "".join(codes[-1:])
    failure = next(
        each
        for each in FAILURES
        if stage in each.stages and re.fullmatch(each.codes, code) and re.search(each.words, said, re.IGNORECASE)
    )
    cause, stop, remedy = failure.sentence.partition(". ")
    return Outcome(failure.fate, f"{cause} ({' '.join(codes)}){stop}{remedy}" if codes else failure.sentence)


def enhanced_code(said: str) -> str:
    return match[0] if (match := _ENHANCED.search(said)) else ""


def unreachable_server(setting: str, error: BaseException) -> str:
    """Why there is no connection. Mail cannot go through a web proxy, so none is advised."""
    causes = [error]
    while (cause := causes[-1].__cause__ or causes[-1].__context__) and cause not in causes:
        causes.append(cause)
    if any(isinstance(each, ssl.SSLError) for each in causes):
        why = network.explain(error)
    elif any(isinstance(each, socket.gaierror) for each in causes):
        why = "Its name cannot be looked up. Check the name"
    elif any(isinstance(each, TimeoutError) for each in causes):
        why = "It does not answer in time. Check the firewall, and that the port fits the scheme"
    else:
        why = "The connection is refused or cut. Check the host, the port and the firewall"
    return f"The mail server in {setting} cannot be reached. {why}"
