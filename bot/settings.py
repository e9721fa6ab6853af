"""Settings, from the environment or else from `.env` in the study folder. docs/going-live.md lists them."""

import io
import ipaddress
import os
import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from urllib.parse import SplitResult, unquote, urlsplit

from dotenv.parser import parse_stream

from bot.network import NETWORK_NAMES, Network, read_network
from instruments.files import read_text
from instruments.mistakes import InputError, nearest
from scheduler.protocol.addresses import read_mailbox
from storage.engines import sqlite_url

ENV_FILE, DATABASE_FILE = ".env", "checkback.db"
MAX_ENV_BYTES = 2**20
NAMES = (
    *("CHECKBACK_SECRET_KEY", "CHECKBACK_DATABASE_URL", "CHECKBACK_PUBLIC_URL", "CHECKBACK_HEARTBEAT_URL"),
    *("TWILIO_ACCOUNT_SID", "TWILIO_AUTH_TOKEN", "TWILIO_FROM", "TWILIO_API_URL", "TWILIO_SEGMENTS_PER_SECOND"),
    *("TELEGRAM_BOT_TOKEN", "TELEGRAM_BOT_USERNAME", "TELEGRAM_API_URL", "TELEGRAM_MESSAGES_PER_SECOND"),
    *("SMTP_URL", "SMTP_FROM", "CHECKBACK_NEW_SECRET_KEY", "TWILIO_VOICE_FROM"),
    *NETWORK_NAMES,
)


@dataclass(frozen=True)
class TwilioSettings:
    account: str
    token: str = field(repr=False)
    sender: str
    api_url: str | None
    rate: float
    network: Network

    @property
    def uses_service(self) -> bool:
        return self.sender.startswith("MG")


@dataclass(frozen=True)
class TelegramSettings:
    token: str = field(repr=False)
    username: str
    api_url: str
    rate: float
    network: Network


@dataclass(frozen=True)
class MailSettings:
    host: str
    port: int
    implicit_tls: bool
    username: str | None
    password: str | None = field(repr=False)
    sender: str


class Settings:
    """The installation's settings.

    Each part is checked when it is asked for, so a mistake in the mail settings does not stop an export.
    """

    def __init__(self, folder: Path, environment: Mapping[str, str] = os.environ) -> None:
        self.folder = folder
        self._values = _read_env_file(folder / ENV_FILE) | {n: environment[n] for n in NAMES if n in environment}
        # Other programs read the proxy's names in small letters first, and so do we.
        self._values |= {n: environment[n.lower()] for n in NETWORK_NAMES if "PROXY" in n and n.lower() in environment}

    def get(self, name: str) -> str:
        return self._values.get(name, "").strip()

    @property
    def database_url(self) -> str:
        url = self.get("CHECKBACK_DATABASE_URL")
        if url.startswith("sqlite:///"):
            return sqlite_url(self.folder / url.removeprefix("sqlite:///"))
        return url or sqlite_url(self.folder / DATABASE_FILE)

    @property
    def network(self) -> Network:
        return read_network(self.folder, {name: self.get(name) for name in NETWORK_NAMES})

    @property
    def backups(self) -> Path:
        return self.folder / "backups"

    @property
    def public_url(self) -> str | None:
        url = self._url("CHECKBACK_PUBLIC_URL")
        if url and (urlsplit(url).query or urlsplit(url).fragment):
            raise InputError("CHECKBACK_PUBLIC_URL cannot hold '?' or '#'. Give it like https://study.example.org.")
        return url

    @property
    def heartbeat_url(self) -> str | None:
        return self._url("CHECKBACK_HEARTBEAT_URL", private=False) and self.get("CHECKBACK_HEARTBEAT_URL")

    @property
    def twilio(self) -> TwilioSettings | None:
        if not (given := self._together("TWILIO_ACCOUNT_SID", "TWILIO_AUTH_TOKEN", "TWILIO_FROM")):
            return None
        account, token, sender = given[0], given[1], re.sub("[ ()-]", "", given[2])
        if not re.fullmatch("AC[0-9a-fA-F]{32}", account):
            raise InputError("TWILIO_ACCOUNT_SID must be 'AC' and 32 hex digits. Copy it from Twilio's console.")
        if not re.fullmatch(r"\+[0-9]{6,15}|[0-9]{4,6}|MG[0-9a-fA-F]{32}", sender):
            raise InputError(
                "TWILIO_FROM must be a number like +4520123400, or a Messaging Service id (MG...). "
                "A name cannot be the sender, because it cannot receive replies."
            )
        rate = self._rate("TWILIO_SEGMENTS_PER_SECOND", 1)
        return TwilioSettings(account, token, sender, self._url("TWILIO_API_URL"), rate, self.network)

    @property
    def voice_from(self) -> str | None:
        caller = re.sub("[ ()-]", "", self.get("TWILIO_VOICE_FROM"))
        if caller and not re.fullmatch(r"\+[0-9]{6,15}", caller):
            raise InputError("TWILIO_VOICE_FROM must be one of the account's numbers, like +4520123400.")
        return caller or None

    @property
    def telegram(self) -> TelegramSettings | None:
        if not (token := self.get("TELEGRAM_BOT_TOKEN")):
            return None
        if not re.fullmatch(r"[0-9]+:[\w-]+", token, re.ASCII):
            raise InputError("TELEGRAM_BOT_TOKEN must look like 123456:ABC-def. Copy it from BotFather.")
        api_url = self._url("TELEGRAM_API_URL") or "https://api.telegram.org"
        rate = self._rate("TELEGRAM_MESSAGES_PER_SECOND", 25)
        return TelegramSettings(token, self.get("TELEGRAM_BOT_USERNAME").lstrip("@"), api_url, rate, self.network)

    @property
    def mail(self) -> MailSettings | None:
        if not (given := self._together("SMTP_URL", "SMTP_FROM")):
            return None
        url = _split(given[0])
        if url is None or url.scheme not in ("smtp", "smtps") or not url.hostname:
            raise InputError(
                "SMTP_URL must look like smtp://USER:PASSWORD@HOST:587 or smtps://USER:PASSWORD@HOST. "
                "In the user and the password, write / as %2F, # as %23 and ? as %3F."
            )
        try:
            read_mailbox(given[1].rpartition("<")[2].removesuffix(">"))
        except ValueError as error:
            raise InputError(f"SMTP_FROM: {error}") from None
        login = [unquote(part) if part else None for part in (url.username, url.password)]
        tls = url.scheme == "smtps"
        return MailSettings(url.hostname, url.port or (465 if tls else 587), tls, login[0], login[1], given[1])

    def secrets(self) -> list[str]:
        """What no log may show."""
        urls = map(self.get, ("SMTP_URL", "CHECKBACK_DATABASE_URL", "HTTPS_PROXY", "HTTP_PROXY"))
        names = ("CHECKBACK_SECRET_KEY", "TWILIO_AUTH_TOKEN", "TELEGRAM_BOT_TOKEN", "CHECKBACK_HEARTBEAT_URL")
        return [secret for secret in (*map(self.get, names), *map(_password_in, urls)) if secret]

    def _together(self, *names: str) -> list[str]:
        values = [self.get(name) for name in names]
        if any(values) and not all(values):
            missing = " and ".join(name for name in names if not self.get(name))
            raise InputError(f"{missing} must be set too. Set all of {', '.join(names)}, or none of them.")
        return values if all(values) else []

    def _url(self, name: str, private: bool = True) -> str | None:
        if not (text := self.get(name).rstrip("/")):
            return None
        url = _split(text)
        host = url.hostname if url else None
        if (
            not url
            or not host
            or url.scheme not in ("https", "http")
            or (url.scheme == "http" and private and not is_loopback(host))
        ):
            raise InputError(f"{name} must begin with https:// and a host name. Plain http:// is for 127.0.0.1 only.")
        return text

    def _rate(self, name: str, default: float) -> float:
        text = self.get(name).replace(",", ".")
        if text and (not re.fullmatch(r"[0-9]{0,9}\.?[0-9]{1,9}", text) or float(text) < 0.1):
            raise InputError(f"{name} must be a number, at least 0.1. The default is {default}.")
        return float(text or default)


def is_loopback(host: str) -> bool:
    try:
        return ipaddress.ip_address(host).is_loopback
    except ValueError:
        return host == "localhost"


def _password_in(url: str) -> str:
    found = re.match(r"(?:\w[\w+]*://)?[^:/]*:([^/]+)@", url)
    return found[1] if found else ""


def _split(text: str) -> SplitResult | None:
    try:
        url = urlsplit(text)
        return url if url.port != 0 else None
    except ValueError:
        return None


def _read_env_file(path: Path) -> dict[str, str]:
    if not path.exists():
        return {}
    values: dict[str, str] = {}
    for entry in parse_stream(io.StringIO(read_text(path, ENV_FILE, MAX_ENV_BYTES))):
        text = entry.original.string
        line = entry.original.line + text[: len(text) - len(text.lstrip())].count("\n")
        name, value = (entry.key or "").upper(), (entry.value or "").strip("“”‘’")
        if entry.error or (entry.key and entry.value is None):
            raise InputError(f"{ENV_FILE}:{line}: cannot be read. Write one setting on each line, as NAME=value.")
        if name not in NAMES and (meant := nearest(name, NAMES, cutoff=0.85)):
            raise InputError(f"{ENV_FILE}:{line}: unknown setting {name}. Did you mean {meant}?")
        if name in NAMES and value and values.setdefault(name, value) != value:
            raise InputError(f"{ENV_FILE}:{line}: {name} is set twice, to different values. Remove one.")
    return values
