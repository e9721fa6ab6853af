"""Phone numbers, mailboxes and time zones as people write them. A mistake is a `ValueError` with its remedy."""

import re
from functools import cache
from zoneinfo import available_timezones

import phonenumbers

from flows.text import tidy
from instruments.mistakes import nearest

SMS, TELEGRAM, EMAIL, WEB, VOICE = "sms", "telegram", "email", "web", "voice"
_MAILBOX = re.compile(r"[A-Za-z0-9.!#$%&'*+/=?^_`{|}~-]+@([A-Za-z0-9-]+\.)+[A-Za-z0-9-]{2,}")


def read_phone(text: str, country: str) -> str:
    """In international form, so that every spelling of a number is the same address."""
    plain = _undo_spreadsheet(tidy(text).removeprefix("'").removeprefix("=").strip('"'))
    try:
        number = phonenumbers.parse(plain, country) if re.fullmatch(r"[+0-9 ()./-]+", plain) else None
    except phonenumbers.NumberParseException:
        number = None
    if number is None or not phonenumbers.is_valid_number(number):
        raise ValueError(
            f"'{text}' is not a phone number in {country}. Check the digits, begin a foreign number with + and its "
            "country code, and leave the cell empty if there is none."
        )
    return phonenumbers.format_number(number, phonenumbers.PhoneNumberFormat.E164)


def sms_warning(phone: str) -> str | None:
    if phone.startswith("+91"):
        return "Twilio has no two-way SMS in India, so replies will not arrive. Use Telegram."
    if phonenumbers.number_type(phonenumbers.parse(phone)) == phonenumbers.PhoneNumberType.FIXED_LINE:
        return "this looks like a landline, which cannot take texts."
    return None


def read_mailbox(text: str) -> str:
    """A domain with letters such as æ is put as mail servers spell it, so that both spellings are the same address."""
    mailbox = with_ascii_domain(text)
    if not mailbox.rpartition("@")[0].isascii() and _MAILBOX.fullmatch(re.sub(r"[^\W\x00-\x7f]", "x", mailbox)):
        raise ValueError(f"'{text}' has a letter before the @ that most mail servers refuse. Ask how it is spelled.")
    if not _MAILBOX.fullmatch(mailbox) or len(mailbox) > 254:
        raise ValueError(f"'{text}' is not an e-mail address. Give one address, like name@example.org.")
    return mailbox.lower()


def with_ascii_domain(mailbox: str) -> str:
    """By IDNA 2008. Python's own codec would turn ß into ss, which is another domain."""
    name, at, domain = mailbox.rpartition("@")
    if domain.isascii():
        return mailbox
    import idna

    try:
        return name + at + idna.encode(domain, uts46=True).decode()
    except UnicodeError:
        return mailbox


def read_timezone(text: str) -> str:
    if zone := _zones().get(text.casefold()):
        return zone
    guess = nearest(text, _zones().values()) or "Europe/Copenhagen"
    raise ValueError(f"'{text}' is not a time zone. Did you mean '{guess}'?")


@cache
def _zones() -> dict[str, str]:
    return {zone.casefold(): zone for zone in available_timezones()}


def _undo_spreadsheet(text: str) -> str:
    """A spreadsheet takes a phone number for a quantity. It is recovered only if every digit is still there."""
    if match := re.fullmatch(r"([0-9])[.,]?([0-9]*)e\+?([0-9]{1,2})", text):
        if len(match[2]) != int(match[3]):
            raise ValueError(
                f"'{text.upper()}' is a phone number that a spreadsheet has shortened, and digits are lost. "
                "Format the column as text and type the number again."
            )
        return match[1] + match[2]
    return re.sub(r"^(\+?[0-9]{7,})[.,]0{1,2}$", r"\1", text)
