"""The channels that have settings. Each library is imported only if its channel is on."""

from bot.channels.base import Channel
from bot.settings import Settings


def configured_channels(settings: Settings) -> list[Channel]:
    """Call it inside the running loop."""
    twilio, telegram, mail, public_url = settings.twilio, settings.telegram, settings.mail, settings.public_url
    channels: list[Channel] = []
    if twilio:
        from bot.channels.sms.channel import SmsChannel

        channels.append(SmsChannel(twilio, public_url))
    if twilio and public_url and (caller := settings.voice_from):
        from bot.channels.voice import VoiceChannel

        channels.append(VoiceChannel(twilio, caller, public_url))
    if telegram:
        from bot.channels.telegram.channel import TelegramChannel

        channels.append(TelegramChannel(telegram, public_url))
    if mail:
        from bot.channels.mail.channel import MailChannel

        channels.append(MailChannel(mail, public_url))
    return channels
