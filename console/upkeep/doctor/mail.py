"""Tries OAuth, sending and reading, as `serve` would. No mail is sent, and none is opened."""

from collections.abc import AsyncIterator

from bot.channels.base import TIMEOUT_SECONDS, Fate
from bot.channels.mail.imap import open_mailbox
from bot.channels.mail.oauth import Tokens
from bot.channels.mail.refusals import MailFault
from bot.channels.mail.settings import MailSettings, Server
from bot.channels.mail.smtp import submission
from console.upkeep.doctor.findings import Finding, check, fix, ok
from scheduler.protocol.addresses import EMAIL
from scheduler.protocol.study import Study


async def examine(settings: MailSettings, study: Study | None) -> AsyncIterator[Finding]:
    tokens = Tokens(settings.oauth, settings.network) if settings.oauth else None
    if tokens:
        try:
            await tokens.current()
        except MailFault as fault:
            yield fix(f"{fault}.")
            return
        yield ok("OAuth gives a token.")
    for finding in await _sending(settings, tokens, study):
        yield finding
    if settings.imap is None:
        yield check("IMAP_URL is not set, so replies and bounces are not read. Somebody must read SMTP_FROM's mailbox.")
        return
    yield await _reading(settings, settings.imap, tokens)
    if "@" in (user := settings.imap.username or "") and user.lower() != settings.sender:
        yield check("IMAP_URL's user is not SMTP_FROM. Make sure that mail to SMTP_FROM arrives in that mailbox.")


async def _sending(settings: MailSettings, tokens: Tokens | None, study: Study | None) -> list[Finding]:
    members = [(member.name, member.email) for member in study.team if member.email] if study else []
    findings = []
    try:
        async with submission(settings, tokens, patience=2 * TIMEOUT_SECONDS) as server:
            for name, address in members:
                try:
                    await server.address_to(address)
                except MailFault as fault:
                    remedy = " Correct 'team'." if fault.outcome.fate is Fate.UNREACHABLE else ""
                    findings.append(fix(f"Mail to {name} is refused. {_told(fault, settings.smtp)}{remedy}"))
    except MailFault as fault:
        return [fix(_told(fault, settings.smtp))]
    findings = findings or [ok("The mail server accepts the sender and the team's addresses.")]
    if study and not settings.smtp.username and any(EMAIL in role.channels for role in study.roles.values()):
        findings.append(check("A relay may take mail for the hospital alone. Pilot with a private mailbox too."))
    return findings


async def _reading(settings: MailSettings, server: Server, tokens: Tokens | None) -> Finding:
    try:
        async with open_mailbox(server, settings.network, tokens) as mailbox:
            count = len(await mailbox.uids_after(0))
    except MailFault as fault:
        return fix(_told(fault, server))
    return ok(f"Replies and bounces can be read. Mails in {server.folder}: {count}.")


def _told(fault: MailFault, server: Server) -> str:
    """With the server's own words, which IT will ask for."""
    said = fault.said.replace(server.password, "[secret]") if server.password else fault.said
    said = "".join(char for char in " ".join(said.split())[:300] if char.isprintable())
    return f'{fault}. The server said: "{said}"' if said else f"{fault}."
