"""Goes through the study, the database and each service. A part that fails does not stop the next."""

import os
import shutil
from collections.abc import AsyncIterator, Callable, Iterator
from datetime import timedelta
from urllib.parse import urlsplit

import sqlalchemy as sa

from bot.conversation import Setup
from bot.outbox.recovery import latest_message_at
from bot.serving import NO_WAY_TO_TEAM
from bot.settings import ENV_FILE, Settings
from bot.team import CANNOT_RING, can_reach_team
from console.upkeep.doctor import services
from console.upkeep.doctor.findings import Finding, check, fix, off, ok
from instruments.mistakes import InputError
from scheduler.protocol.addresses import EMAIL, SMS
from scheduler.protocol.loading import load_study
from scheduler.protocol.study import Study
from storage.database import Database
from storage.engines import explain, is_read_only, sqlite_path
from storage.schema import encoding_fault
from storage.tables import Assessment, Message
from storage.transaction import Transaction
from storage.worker import touch

_OVERDUE = timedelta(minutes=10)
_LEAST_FREE_BYTES = 500 * 2**20


class Examination:
    """One run of the doctor."""

    def __init__(self, settings: Settings, open_database: Callable[[], Database]) -> None:
        self._settings, self._open_database = settings, open_database
        self._study: Study | None = None

    async def findings(self) -> AsyncIterator[tuple[str, Finding]]:
        parts = {"Study": self._files, "Database": self._database, "Network": self._network, "SMS": self._sms}
        parts |= {"Telegram": self._telegram, "Mail": self._mail, "Monitoring": self._monitoring}
        for name, part in parts.items():
            try:
                async for finding in part():
                    yield name, finding
            except InputError as error:
                yield name, fix(str(error))

    async def _files(self) -> AsyncIterator[Finding]:
        study = self._study = load_study(self._settings.folder)
        yield ok("The study's files are valid.")
        channels = {
            name for name, setting in ((SMS, "TWILIO_FROM"), (EMAIL, "SMTP_URL")) if self._settings.get(setting)
        }
        if not can_reach_team(Setup(study, frozenset(channels))):
            yield fix(NO_WAY_TO_TEAM)
        elif not any(member.phone for member in study.team):
            yield check("Nobody under 'team' has a 'phone', so urgent alerts go by mail only.")
        if self._settings.voice_from and self._settings.public_url and SMS in channels:
            yield check("Allow the team's countries under Voice, Geo permissions at Twilio, and try one urgent alert.")
        elif any(member.ring for member in study.team):
            yield fix(CANNOT_RING)
        env = self._settings.folder / ENV_FILE
        if os.name == "posix" and env.exists() and env.stat().st_mode & 0o007:
            yield fix(f"Anybody on this machine can read {ENV_FILE}. Run: chmod 600 {ENV_FILE}")

    async def _database(self) -> AsyncIterator[Finding]:
        with self._open_database() as database, database.read() as tx:
            yield ok(f"{'SQLite' if database.is_sqlite else 'PostgreSQL'} opens with this key.")
            if (file := sqlite_path(database.engine)) and shutil.disk_usage(file.parent).free < _LEAST_FREE_BYTES:
                yield fix("The database's disk has less than 500 MB free. Make room.")
            for finding in (*_writing(database, tx), *_backlog(tx)):
                yield finding

    async def _network(self) -> AsyncIterator[Finding]:
        network = self._settings.network
        proxy = network.proxies.get("https")
        if proxy is None and "http" in network.proxies:
            yield check("HTTP_PROXY is set and HTTPS_PROXY is not, so the carriers are reached without the proxy.")
        else:
            yield ok(f"Web requests go through {urlsplit(proxy).hostname}." if proxy else "No web proxy is set.")
        if network.authority:
            network.ssl_context()
            yield ok(f"The authorities in {network.authority.name} are trusted, as well as the system's.")

    async def _sms(self) -> AsyncIterator[Finding]:
        if (twilio := self._settings.twilio) is None:
            yield off("TWILIO_ACCOUNT_SID, TWILIO_AUTH_TOKEN and TWILIO_FROM are not set.")
            return
        from console.upkeep.doctor import sms

        async for finding in sms.examine(twilio, self._settings.public_url, self._study.country if self._study else ""):
            yield finding

    async def _telegram(self) -> AsyncIterator[Finding]:
        if (telegram := self._settings.telegram) is None:
            yield off("TELEGRAM_BOT_TOKEN is not set.")
            return
        async for finding in services.telegram(telegram, self._settings.public_url):
            yield finding

    async def _mail(self) -> AsyncIterator[Finding]:
        if (mail := self._settings.mail) is None:
            yield off("SMTP_URL and SMTP_FROM are not set.")
            return
        from console.upkeep.doctor.mail import examine

        async for finding in examine(mail, self._study):
            yield finding

    async def _monitoring(self) -> AsyncIterator[Finding]:
        if public_url := self._settings.public_url:
            async for finding in services.public_address(self._settings.network, public_url):
                yield finding
        if not (heartbeat_url := self._settings.heartbeat_url):
            yield check("CHECKBACK_HEARTBEAT_URL is not set, so nobody will notice if `serve` dies.")
            return
        async for finding in services.heartbeat(self._settings.network, heartbeat_url):
            yield finding


def _writing(database: Database, reading: Transaction) -> Iterator[Finding]:
    """Tries a write, and takes it back."""
    if fault := encoding_fault(reading.connection):
        yield fix(f"{fault}, and move the study there with `checkback copy-to`.")
    try:
        with database.rehearse() as tx:
            if not database.is_sqlite:
                tx.connection.execute(sa.select(sa.func.set_config("lock_timeout", "10s", True)))
            touch(tx)
    except sa.exc.DBAPIError as error:
        remedy = "Ask whoever runs it whether it is full, or is a standby" if is_read_only(error) else "Tell IT"
        yield fix(f"The database takes no writes, so no message can be stored: {explain(error)}. {remedy}.")
    latest = latest_message_at(reading)
    if latest and latest > reading.now + _OVERDUE:
        yield fix(f"The latest message is dated {latest:%Y-%m-%d %H:%M} UTC, which is yet to come. Check the clock.")


def _backlog(tx: Transaction) -> Iterator[Finding]:
    waiting = {
        "assessments are due and untouched. Is `serve` running?": Assessment.table.c.wake_at,
        "messages are due and unsent. `checkback export messages` says why.": Message.table.c.due_at,
    }
    for what, column in waiting.items():
        if count := tx.connection.scalar(sa.select(sa.func.count()).where(column < tx.now - _OVERDUE)):
            yield fix(f"{count} {what}")
