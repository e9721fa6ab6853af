"""Every way in which a send can fail, on every channel, and whose fault it is.

Only a recipient's failure marks anybody unreachable. Our account's and the network's hold the message, tell the team,
and fail `/health` if they last. A message's own failure ends that message, and holds up no other.
"""

import re
from datetime import timedelta
from enum import Enum, StrEnum
from typing import NamedTuple

from bot.channels.base import Fate, Outcome
from bot.network import about_a_filter
from scheduler.protocol.addresses import EMAIL, SMS, TELEGRAM, VOICE


class Blame(StrEnum):
    RECIPIENT = "the recipient's"
    ACCOUNT = "our account's"
    NETWORK = "the network's"
    MESSAGE = "that one message's"


BLAME = {
    Fate.HANDSET_OFF: Blame.RECIPIENT,
    Fate.UNANSWERED: Blame.RECIPIENT,
    Fate.OPTED_OUT: Blame.RECIPIENT,
    Fate.UNREACHABLE: Blame.RECIPIENT,
    Fate.NO_ROUTE: Blame.RECIPIENT,
    Fate.OUR_ACCOUNT: Blame.ACCOUNT,
    Fate.BUSY: Blame.NETWORK,
    Fate.UNKNOWN: Blame.NETWORK,
    Fate.REJECTED: Blame.MESSAGE,
}


class Stage(Enum):
    """How far a mail had come."""

    CONNECT = "connecting"
    TLS = "STARTTLS"
    LOGIN = "login"
    SENDER = "MAIL FROM"
    RECIPIENT = "RCPT TO"
    DATA = "DATA"
    BOUNCE = "a bounce"


class Failure(NamedTuple):
    codes: str  # a pattern for the whole code. For mail that is the enhanced code, or the basic one where there is none
    fate: Fate
    why: str  # for the team: the cause, and the remedy where there is one
    words: str = ""  # a pattern that the carrier's text must hold too
    stages: tuple[Stage, ...] = ()  # of a mail; without any, at every stage
    wait: timedelta | None = None


_AT_HANDOVER = tuple(stage for stage in Stage if stage is not Stage.BOUNCE)
_ADDRESSED = (Stage.RECIPIENT, Stage.DATA, Stage.BOUNCE)
_NO_SUCH_USER = (
    r"(user|recipient|mailbox|address) (is )?(unknown|not found|does ?n.t exist|does not exist|disabled|unavailable)"
    r"|(unknown|no such|invalid) (user|recipient|mailbox|address)|recipientnotfound|domain not found|unroute?able"
    r"|no mailbox"
)
_POLICY = (
    r"spam|bl[oa]ck ?list|blocked|\bis listed\b|reputation|\bspf\b|dkim|dmarc|policy|prohibit|not authori[sz]ed"
    r"|\b5\.7\.[0-9]+\b(?!\.[0-9])"
)

# A channel's first row that fits counts.
# fmt: off
FAILURES = {
    SMS: (
        Failure("21610", Fate.OPTED_OUT, "They have texted STOP"),
        Failure("21211|21268|30005", Fate.UNREACHABLE, "The number is not in use, or is not a person's"),
        Failure("21407|21614|21635|30006", Fate.UNREACHABLE, "It is a landline, or takes no texts"),
        Failure("30004|30007", Fate.UNREACHABLE, "Their phone or their network blocks our texts"),
        Failure("21612", Fate.UNREACHABLE, "Our sender cannot reach their network"),
        Failure("30003|30008", Fate.HANDSET_OFF, "The phone is off, or out of reach"),
        # For a number in the study's own country, NO_ROUTE is our account's fault.
        Failure("21408", Fate.NO_ROUTE, "Twilio may not text this country. Allow it under Messaging, Geo permissions"),
        Failure("21703", Fate.NO_ROUTE, "The Messaging Service has no sender for this country. Add a number to it"),
        Failure("30032", Fate.NO_ROUTE, "The toll-free sender is not verified. Verify it in Twilio's console"),
        Failure("30034", Fate.NO_ROUTE, "The US sender is not registered for 10DLC. Register it in Twilio's console"),
        Failure("21606|21659", Fate.NO_ROUTE, "TWILIO_FROM is not an SMS number of this account. Correct it"),
        Failure("20003", Fate.OUR_ACCOUNT,
                "Twilio refuses TWILIO_ACCOUNT_SID or TWILIO_AUTH_TOKEN. Copy both again from its console"),
        Failure("20404|21701", Fate.OUR_ACCOUNT,
                "Twilio does not know this account or Messaging Service. Check TWILIO_ACCOUNT_SID and TWILIO_FROM"),
        Failure("30002", Fate.OUR_ACCOUNT, "The Twilio account is suspended. Check its balance"),
        Failure("21608", Fate.OUR_ACCOUNT, "A Twilio trial account texts verified numbers only. Upgrade the account"),
        Failure("21663", Fate.OUR_ACCOUNT, "The sender belongs to another Twilio region. Check TWILIO_API_URL"),
        Failure("20429|21611|30001|30017|30022|30027|30036|63018", Fate.BUSY, "Twilio or the phone network is busy"),
        Failure("14107", Fate.BUSY, "Twilio's loop guard has paused this conversation", wait=timedelta(seconds=31)),
        Failure("21602|21617|30019", Fate.REJECTED, "The text is empty or too long"),
    ),
    # A refused call is never made again: the alert's next repeat rings anew.
    VOICE: (
        Failure("20003", Fate.REJECTED,
                "Twilio refuses TWILIO_ACCOUNT_SID or TWILIO_AUTH_TOKEN. Copy both again from its console"),
        Failure("21210", Fate.REJECTED, "TWILIO_VOICE_FROM is not a number of this account"),
        Failure("21212", Fate.REJECTED, "TWILIO_VOICE_FROM is not a number that can ring"),
        Failure("21215", Fate.REJECTED, "Twilio may not ring this country. Allow it under Voice, Geo permissions"),
        Failure("21219", Fate.REJECTED, "A Twilio trial account rings verified numbers only"),
        Failure("failed|canceled", Fate.UNREACHABLE, "the call could not be put through"),
        Failure("busy|no-answer", Fate.UNANSWERED, "nobody answered"),
    ),
    TELEGRAM: (
        Failure(".*", Fate.UNREACHABLE, "the bot is blocked", words="blocked by the user|can't initiate conversation"),
        Failure(".*", Fate.UNREACHABLE, "the chat is gone", words="user is deactivated|chat not found|peer_id_invalid"),
        Failure(".*", Fate.OUR_ACCOUNT, "Telegram refuses TELEGRAM_BOT_TOKEN. Copy it again from BotFather",
                words="unauthorized"),
        Failure(".*", Fate.OUR_ACCOUNT, "Telegram has shut the bot out. Ask BotFather why", words="logged out|frozen"),
    ),
    # Postfix refuses a client or a sender only at RCPT TO, so the stage alone blames nobody.
    EMAIL: (
        Failure(r"5\.7\.30", Fate.OUR_ACCOUNT,
                "Microsoft 365 takes no password for sending any more. Set up OAuth with the MAIL_OAUTH settings"),
        Failure(r"5\.7\.139", Fate.OUR_ACCOUNT,
                "Microsoft 365 takes no password for sending any more. Set up OAuth with the MAIL_OAUTH settings",
                words="basic auth"),
        Failure(r"5\.7\.139", Fate.OUR_ACCOUNT,
                "Microsoft 365 does not let this mailbox log in to send. Ask IT to allow Authenticated SMTP and "
                "OAuth"),
        Failure("5.*", Fate.OUR_ACCOUNT, "Google wants an app password. Make one, and put it in SMTP_URL",
                stages=(Stage.LOGIN,), words="application-specific"),
        Failure(r"5\.7\.60|5\.2\.252", Fate.OUR_ACCOUNT,
                "The user in SMTP_URL may not send as SMTP_FROM. Use the user's own address, or ask IT for Send As"),
        Failure(r"5\.4\.5|5\.1\.90|5\.7\.23[23]", Fate.OUR_ACCOUNT,
                "The account has sent as much mail as it may in a day. Wait, or ask IT for a higher limit"),
        Failure("5.*", Fate.OUR_ACCOUNT,
                "The account has sent as much mail as it may in a day. Wait, or ask IT for a higher limit",
                words="submissionquota|sender'?s .*quota"),
        Failure("5.*", Fate.OUR_ACCOUNT, "The mail server wants an encrypted connection. Use smtps:// in SMTP_URL",
                stages=_AT_HANDOVER, words="starttls"),
        Failure("5.*", Fate.OUR_ACCOUNT,
                "The mail server refuses the login. Check the user and the password in SMTP_URL, or with OAuth, "
                "that the application has been granted this mailbox", stages=(Stage.LOGIN,)),
        Failure(r"530|5\.7\.57", Fate.OUR_ACCOUNT,
                "The mail server wants a login. Put a user and a password in SMTP_URL, or set up OAuth",
                stages=_AT_HANDOVER),
        Failure(".*", Fate.OUR_ACCOUNT,
                "The mail server will not pass our mail on. Ask IT to let this machine relay, or log in with "
                "SMTP_URL",
                words="relay(ing)? (access )?(is )?(denied|not)|(unable|not permitted) to relay"),
        Failure("5.*", Fate.OUR_ACCOUNT, "A mail server further on wants a login from ours. Ask IT",
                stages=(Stage.BOUNCE,), words="authentication (is )?required|(must|not) authenticate"),
        Failure(r"5\.1\.[78]", Fate.OUR_ACCOUNT,
                "The mail server refuses SMTP_FROM, or has blocked it. Check it, and ask IT"),
        Failure("5.*", Fate.OUR_ACCOUNT, "The mail server refuses SMTP_FROM, or has blocked it. Check it, and ask IT",
                words="sender (address )?(rejected|verif|denied|unknown)"),
        Failure(r"[45]\.2\.2", Fate.HANDSET_OFF, "The mailbox is full", stages=_ADDRESSED),
        Failure(r"55[024]|5\.[02]\.0", Fate.HANDSET_OFF, "The mailbox is full", stages=_ADDRESSED,
                words="mailbox .*full|(over|mailbox|disk|user) ?quota|quota exceeded"),
        Failure("552", Fate.HANDSET_OFF, "The mailbox is full", stages=_ADDRESSED, words="quota"),
        # Postfix takes a mistyped domain for a passing fault, and would have us try for ever.
        Failure(r"4\.1\.2", Fate.HANDSET_OFF, "The address's domain is not found", stages=(Stage.RECIPIENT,)),
        # Microsoft 365's and Cisco's words for a mailbox that is not in the directory.
        Failure(r"5\.4\.1", Fate.UNREACHABLE, "There is no such mailbox", stages=_ADDRESSED,
                words="recipient address rejected: access denied"),
        Failure(r"5\.1\.0", Fate.UNREACHABLE, "There is no such mailbox", stages=_ADDRESSED,
                words=r"5\.1\.0 address rejected"),
        Failure(r"5\.1\.(1|2|3|6|10)|5\.2\.1", Fate.UNREACHABLE, "There is no such mailbox", stages=_ADDRESSED),
        Failure(r"55[0134]|5\.[01]\.0|5\.4\.4|5\.5\.0", Fate.UNREACHABLE, "There is no such mailbox",
                stages=_ADDRESSED, words=_NO_SUCH_USER),
        Failure(r"5\.7\..*", Fate.OUR_ACCOUNT,
                "The recipient's server refuses mail from us. Ask IT to check SPF, DKIM and DMARC for SMTP_FROM",
                stages=(Stage.BOUNCE,)),
        Failure("5.*", Fate.OUR_ACCOUNT,
                "The recipient's server refuses mail from us. Ask IT to check SPF, DKIM and DMARC for SMTP_FROM",
                stages=(Stage.BOUNCE,), words=_POLICY),
        Failure(r"5\.6\..*|5\.3\.4|5\.2\.3", Fate.REJECTED,
                "A mail was refused for its form or its size. Ask IT what the mail server's log says",
                stages=_ADDRESSED),
        Failure(r"5\.4\.(6|7|14|300|316)", Fate.REJECTED,
                "A mail went in circles, or was held up on its way until it expired. Ask IT", stages=(Stage.BOUNCE,)),
        Failure("5.*", Fate.UNREACHABLE, "The mail came back as undeliverable", stages=(Stage.BOUNCE,)),
        Failure(".*", Fate.REJECTED,
                "A mail came back undelivered, and no address is to blame. Read the bounce in the study's mailbox",
                stages=(Stage.BOUNCE,)),
        Failure(r"4\.4\.2|4\.3\.2|4\.7\.28", Fate.BUSY,
                "The mail server asks us to slow down. If it goes on, lower SMTP_MAILS_PER_MINUTE",
                stages=_AT_HANDOVER, words="rate|limit|too many"),
        Failure("4.*", Fate.BUSY, "The mail server asks us to try later. If it goes on, ask IT", stages=_AT_HANDOVER),
        Failure(".*", Fate.OUR_ACCOUNT,
                "The mail server turns this machine away. Check SMTP_URL, and ask IT to let this machine send",
                stages=(Stage.CONNECT,)),
        Failure(".*", Fate.OUR_ACCOUNT,
                "The mail server offers no encryption. Check the port in SMTP_URL, or try smtps://",
                stages=(Stage.TLS,)),
        Failure(".*", Fate.OUR_ACCOUNT,
                "The mail server does not offer this kind of login. A relay needs no user in SMTP_URL, and OAuth "
                "needs a server that offers XOAUTH2", stages=(Stage.LOGIN,)),
        Failure(".*", Fate.OUR_ACCOUNT, "The mail server refuses SMTP_FROM, or has blocked it. Check it, and ask IT",
                stages=(Stage.SENDER,)),
        Failure(".*", Fate.OUR_ACCOUNT,
                "The mail server refuses a recipient, and does not say that the address is wrong. Ask IT whether "
                "this machine may send there", stages=(Stage.RECIPIENT,)),
        Failure(".*", Fate.REJECTED,
                "The mail server refuses a mail for what it holds, perhaps as spam. Ask IT to let our mail through",
                stages=(Stage.DATA,)),
    ),
}
# fmt: on


def failure(channel: str, code: str = "", said: str = "", stage: Stage | None = None) -> Failure | None:
    rows = (each for each in FAILURES[channel] if not each.stages or stage in each.stages)
    return next((each for each in rows if re.fullmatch(each.codes, code) and re.search(each.words, said, re.I)), None)


def of_http_status(status: int, is_the_carriers_answer: bool) -> Outcome | None:
    """What a refusal means before its code is read. A proxy or a web filter can answer in the carrier's place."""
    if status >= 500 or status == 408:
        return Outcome(Fate.UNKNOWN, f"HTTP {status}")
    if status == 429:
        return Outcome(Fate.BUSY, "HTTP 429", slow_down=True)
    return None if is_the_carriers_answer else Outcome(Fate.BUSY, about_a_filter(status))
