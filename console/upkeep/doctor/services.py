"""Telegram, mail, and the addresses at which we are reached and watched."""

from collections.abc import AsyncIterator
from email.utils import parseaddr

import aiohttp
from yarl import URL

from bot.network import Network, explain
from bot.settings import MailSettings, TelegramSettings
from console.upkeep.doctor.findings import Finding, check, fix, ok
from scheduler.protocol.study import Study


async def telegram(settings: TelegramSettings, public_url: str | None) -> AsyncIterator[Finding]:
    from telegram.error import TelegramError

    from bot.channels.telegram.sending import why_unusable
    from bot.channels.telegram.transport import connect
    from bot.channels.telegram.webhook import WEBHOOK_PATH

    bot = connect(settings)
    try:
        me, webhook = await bot.get_me(), await bot.get_webhook_info()
    except TelegramError as error:
        yield fix(why_unusable(error))
        return
    finally:
        await bot.request.shutdown()
    yield ok(f"Telegram knows the bot as @{me.username}.")
    if settings.username and settings.username.casefold() != (me.username or "").casefold():
        yield fix("TELEGRAM_BOT_USERNAME names another bot, so links would lead there. Remove it.")
    if me.can_join_groups:
        yield fix("The bot can be added to groups. Turn that off with /setjoingroups in BotFather.")
    if webhook.url and webhook.url != f"{public_url}{WEBHOOK_PATH}":
        yield check("The bot's webhook points elsewhere, and `serve` will take it over. Use another bot for staging.")
    elif webhook.last_error_message and webhook.pending_update_count:
        yield fix(f"Telegram cannot deliver {webhook.pending_update_count} updates: {webhook.last_error_message}")
    if public_url and (url := URL(public_url)).scheme == "https" and url.port not in (443, 80, 88, 8443):
        yield fix("Telegram calls ports 443, 80, 88 and 8443 only. Change CHECKBACK_PUBLIC_URL.")


async def mail(settings: MailSettings, study: Study | None) -> AsyncIterator[Finding]:
    import aiosmtplib

    from bot.channels.email import connection, explain

    members = [member for member in study.team if member.email] if study else []
    refused = []
    try:
        async with connection(settings) as server:
            await server.mail(parseaddr(settings.sender)[1])
            for member in members:
                try:
                    await server.rcpt(member.email or "")
                except aiosmtplib.SMTPRecipientRefused:
                    refused.append(fix(f"The mail server refuses the address of {member.name}. Correct 'team'."))
            await server.rset()
    except (aiosmtplib.SMTPException, OSError) as error:
        refused = [fix(f"{explain(error)}.")]
    for finding in refused or [ok("The mail server accepts the sender and the team's addresses.")]:
        yield finding


async def public_address(network: Network, public_url: str) -> AsyncIterator[Finding]:
    if "_" in (URL(public_url).host or ""):
        yield fix("Twilio refuses a host name with an underscore. Change CHECKBACK_PUBLIC_URL.")
    try:
        async with network.session(10) as session, session.get(f"{public_url}/health", allow_redirects=False) as answer:
            health = await answer.json()
            stuck, warnings = health["stuck"], health["warnings"]
    except aiohttp.ClientSSLError as error:
        yield fix(f"{public_url} cannot be trusted, so the carriers will not call it. {explain(error)}.")
        return
    except (aiohttp.ClientError, TimeoutError, ValueError, LookupError, TypeError):
        yield check(f"Checkback does not answer at {public_url}/health. If `serve` is running, check the web server.")
        return
    if stuck:
        yield fix(" ".join([f"`serve` is stuck: {', '.join(stuck)}.", *(warnings or ["See its log."])]))
    else:
        yield ok(f"`serve` answers at {public_url}.")


async def heartbeat(network: Network, url: str) -> AsyncIterator[Finding]:
    try:
        async with network.session(10) as session:
            await session.get(url, raise_for_status=True)
    except (aiohttp.ClientError, TimeoutError) as error:
        yield fix(f"CHECKBACK_HEARTBEAT_URL cannot be fetched. {explain(error)}.")
    else:
        yield ok("The heartbeat address answers. It has been sent one beat.")
