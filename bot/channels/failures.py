"""Every way in which a send can fail, on every channel, and whose fault it is.

Only a recipient's failure marks anybody unreachable. Our account's and the network's hold the message, tell the team,
and fail `/health` if they last. A message's own failure ends that message, and holds up no other.
"""

from datetime import timedelta
from enum import StrEnum
from typing import NamedTuple

from bot.channels.base import Fate, Outcome
from bot.network import about_a_filter
from scheduler.protocol.addresses import SMS, TELEGRAM, VOICE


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


class Failure(NamedTuple):
    channel: str
    codes: tuple[str, ...]  # Twilio's numbers, and parts of Telegram's descriptions
    fate: Fate
    why: str  # for the team: the cause, and the remedy where there is one
    wait: timedelta | None = None


_BAD_LOGIN = "Twilio refuses TWILIO_ACCOUNT_SID or TWILIO_AUTH_TOKEN. Copy both again from its console"

FAILURES = (
    Failure(SMS, ("21610",), Fate.OPTED_OUT, "They have texted STOP"),
    Failure(SMS, ("21211", "21268", "30005"), Fate.UNREACHABLE, "The number is not in use, or is not a person's"),
    Failure(SMS, ("21407", "21614", "21635", "30006"), Fate.UNREACHABLE, "It is a landline, or takes no texts"),
    Failure(SMS, ("30004", "30007"), Fate.UNREACHABLE, "Their phone or their network blocks our texts"),
    Failure(SMS, ("21612",), Fate.UNREACHABLE, "Our sender cannot reach their network"),
    Failure(SMS, ("30003", "30008"), Fate.HANDSET_OFF, "The phone is off, or out of reach"),
    # For a number in the study's own country, these are our account's fault.
    Failure(
        SMS, ("21408",), Fate.NO_ROUTE, "Twilio may not text this country. Allow it under Messaging, Geo permissions"
    ),
    Failure(SMS, ("21703",), Fate.NO_ROUTE, "The Messaging Service has no sender for this country. Add a number to it"),
    Failure(SMS, ("30032",), Fate.NO_ROUTE, "The toll-free sender is not verified. Verify it in Twilio's console"),
    Failure(
        SMS, ("30034",), Fate.NO_ROUTE, "The US sender is not registered for 10DLC. Register it in Twilio's console"
    ),
    Failure(SMS, ("21606", "21659"), Fate.NO_ROUTE, "TWILIO_FROM is not an SMS number of this account. Correct it"),
    Failure(SMS, ("20003",), Fate.OUR_ACCOUNT, _BAD_LOGIN),
    Failure(
        SMS,
        ("20404", "21701"),
        Fate.OUR_ACCOUNT,
        "Twilio does not know this account or Messaging Service. Check TWILIO_ACCOUNT_SID and TWILIO_FROM",
    ),
    Failure(SMS, ("30002",), Fate.OUR_ACCOUNT, "The Twilio account is suspended. Check its balance"),
    Failure(
        SMS, ("21608",), Fate.OUR_ACCOUNT, "A Twilio trial account texts verified numbers only. Upgrade the account"
    ),
    Failure(SMS, ("21663",), Fate.OUR_ACCOUNT, "The sender belongs to another Twilio region. Check TWILIO_API_URL"),
    Failure(
        SMS,
        ("20429", "21611", "30001", "30017", "30022", "30027", "30036", "63018"),
        Fate.BUSY,
        "Twilio or the phone network is busy",
    ),
    Failure(SMS, ("14107",), Fate.BUSY, "Twilio's loop guard has paused this conversation", timedelta(seconds=31)),
    Failure(SMS, ("21602", "21617", "30019"), Fate.REJECTED, "The text is empty or too long"),
    # A refused call is never made again: the alert's next repeat rings anew.
    Failure(VOICE, ("20003",), Fate.REJECTED, _BAD_LOGIN),
    Failure(VOICE, ("21210",), Fate.REJECTED, "TWILIO_VOICE_FROM is not a number of this account"),
    Failure(VOICE, ("21212",), Fate.REJECTED, "TWILIO_VOICE_FROM is not a number that can ring"),
    Failure(
        VOICE, ("21215",), Fate.REJECTED, "Twilio may not ring this country. Allow it under Voice, Geo permissions"
    ),
    Failure(VOICE, ("21219",), Fate.REJECTED, "A Twilio trial account rings verified numbers only"),
    Failure(VOICE, ("failed", "canceled"), Fate.UNREACHABLE, "the call could not be put through"),
    Failure(VOICE, ("busy", "no-answer"), Fate.UNANSWERED, "nobody answered"),
    Failure(TELEGRAM, ("blocked by the user", "can't initiate conversation"), Fate.UNREACHABLE, "the bot is blocked"),
    Failure(
        TELEGRAM, ("user is deactivated", "chat not found", "peer_id_invalid"), Fate.UNREACHABLE, "the chat is gone"
    ),
    Failure(
        TELEGRAM,
        ("unauthorized",),
        Fate.OUR_ACCOUNT,
        "Telegram refuses TELEGRAM_BOT_TOKEN. Copy it again from BotFather",
    ),
    Failure(TELEGRAM, ("logged out", "frozen"), Fate.OUR_ACCOUNT, "Telegram has shut the bot out. Ask BotFather why"),
)


def failure(channel: str, code: str) -> Failure | None:
    return next((each for each in FAILURES if each.channel == channel and code in each.codes), None)


def failure_in(channel: str, description: str) -> Failure | None:
    """For a carrier that gives words in place of a code."""
    said = description.lower()
    return next((each for each in FAILURES if each.channel == channel and any(c in said for c in each.codes)), None)


def of_http_status(status: int, is_the_carriers_answer: bool) -> Outcome | None:
    """What a refusal means before its code is read. A proxy or a web filter can answer in the carrier's place."""
    if status >= 500 or status == 408:
        return Outcome(Fate.UNKNOWN, f"HTTP {status}")
    if status == 429:
        return Outcome(Fate.BUSY, "HTTP 429", slow_down=True)
    return None if is_the_carriers_answer else Outcome(Fate.BUSY, about_a_filter(status))
