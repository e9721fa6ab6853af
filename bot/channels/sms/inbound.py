"""An incoming SMS, whether it came by webhook or was found in Twilio's list."""

from datetime import datetime

from bot.channels.base import Attached, Incoming
from flows.state import Form
from flows.vocabulary import CARRIER_WORDS, Command
from scheduler.protocol.addresses import SMS

_OPT_OUT_TYPES = {"STOP": Command.STOP, "HELP": Command.HELP}


def as_incoming(
    sender: str,
    sid: str,
    body: str,
    received_at: datetime,
    sent_at: datetime | None = None,
    attached: tuple[Attached, ...] = (),
    is_machine_made: bool = False,
    opt_out_type: str = "",
) -> Incoming:
    form = Form.MEDIA if attached else Form.AUTOMATIC if is_machine_made else Form.TEXT
    command = _OPT_OUT_TYPES.get(opt_out_type) or CARRIER_WORDS.get(body.strip().lower())
    return Incoming(SMS, sender, sid, body, received_at, sent_at, form, command, attached=attached)
