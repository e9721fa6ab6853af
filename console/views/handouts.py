"""What the team hands over at enrolment: a code for each phone, and a link for Telegram."""

import asyncio
from collections.abc import Iterator
from typing import Any

from bot import carriers
from bot.settings import TelegramSettings
from console.analysis.exports.cells import Row
from flows.catalogue import catalogue
from flows.language import among
from scheduler.protocol.addresses import TELEGRAM
from scheduler.protocol.study import STAFF, Study
from scheduler.records.links import telegram_link
from scheduler.records.people import find_participant, respondents_of
from storage import audit
from storage.audit import Actor
from storage.database import Database
from storage.tables import Participant, Respondent, RespondentStatus
from storage.transaction import Transaction


def handouts(tx: Transaction, study: Study, actor: Actor, bot_name: str | None, study_id: str | None) -> Iterator[Row]:
    yield ("participant", "role", "code", "url")
    participants = [find_participant(tx, study_id)] if study_id else tx.all(Participant)
    for participant in participants:
        for role, respondent in respondents_of(tx, participant.id).items():
            if respondent.status is not RespondentStatus.ACTIVE or role not in study.roles or role == STAFF:
                continue
            has_link = bot_name and TELEGRAM in study.roles[role].channels
            url = f"https://t.me/{bot_name}?start={telegram_link(tx, respondent).token}" if has_link else None
            yield (participant.study_id, role, respondent.code, url)
    audit.record(tx, actor, "codes and links shown", study_id or "")


def slip_wording(study: Study, participant: Participant, respondent: Respondent) -> dict[str, Any]:
    """What one person's part of the printed sheet is worded with."""
    language = among(study.languages, respondent.chosen_language or respondent.language or participant.language)
    voice, crisis_help = catalogue(language), study.roles[respondent.role].crisis_help or study.crisis_help
    return {
        "voice": voice,
        "title": study.title.text(language),
        "crisis_help": voice.in_order(crisis_help.text(language)),
    }


def bot_name(database: Database, settings: TelegramSettings) -> str | None:
    """From the settings, from an earlier look, or else from Telegram."""
    with database.read() as tx:
        name = known_bot_name(tx, settings)
    if not name and (name := asyncio.run(_ask_telegram(settings))):
        with database.write() as tx:
            carriers.remember(tx, TELEGRAM, **{_bot_id(settings): name})
    return name


def known_bot_name(tx: Transaction, settings: TelegramSettings) -> str | None:
    name: str | None = settings.username or carriers.recall(tx, TELEGRAM, _bot_id(settings))
    return name


def _bot_id(settings: TelegramSettings) -> str:
    return settings.token.partition(":")[0]


async def _ask_telegram(settings: TelegramSettings) -> str | None:
    from telegram.error import TelegramError

    from bot.channels.telegram.transport import connect

    bot = connect(settings)
    try:
        return (await bot.get_me()).username
    except TelegramError:
        return None
    finally:
        await bot.request.shutdown()
