"""What became of a text, from Twilio's word on it."""

from dataclasses import replace
from typing import Any

import phonenumbers

from bot.channels.base import Fate, Outcome
from bot.channels.twilio_api import of_code, of_error
from scheduler.protocol.addresses import SMS


def of_refusal(error: Exception, to: str, country: str) -> Outcome:
    """An unknown refusal of a number at home is put to the operator, since nothing shows the family to be at fault."""
    return _at_home(of_error(SMS, error, Fate.NO_ROUTE), to, country)


def of_status(status: str, code: str, sid: str, to: str, country: str) -> Outcome:
    """An unknown failure gets a few more tries, and then the team is told."""
    if status in ("failed", "undelivered", "canceled"):
        return _at_home(of_code(SMS, code, Fate.HANDSET_OFF, sid), to, country)
    return Outcome(Fate.DELIVERED if status in ("delivered", "read") else Fate.ACCEPTED, external_id=sid)


def of_record(record: Any, country: str) -> Outcome:
    outcome = of_status(str(record.status), str(record.error_code), record.sid, record.to or "", country)
    return replace(outcome, carrier_time=record.date_created)


def _at_home(outcome: Outcome, to: str, country: str) -> Outcome:
    """An account that cannot text one foreign number is sound. One that cannot text the study's country is not."""
    if outcome.fate is Fate.NO_ROUTE and (not to or _is_in(country, to)):
        return replace(outcome, fate=Fate.OUR_ACCOUNT)
    return outcome


def _is_in(country: str, number: str) -> bool:
    try:
        return phonenumbers.region_code_for_number(phonenumbers.parse(number)) == country
    except phonenumbers.NumberParseException:  # such as a short code that has written to us
        return False
