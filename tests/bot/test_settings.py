import pytest

from bot.settings import Settings
from instruments.mistakes import InputError

TWILIO = {"TWILIO_ACCOUNT_SID": "AC" + "0" * 32, "TWILIO_AUTH_TOKEN": "t", "TWILIO_FROM": "+4520300000"}


@pytest.mark.parametrize(
    ("given", "part", "remedy"),
    [
        ({"TWILIO_AUTH_TOKEN": "t"}, "twilio", "TWILIO_ACCOUNT_SID and TWILIO_FROM must be set too"),
        (TWILIO | {"TWILIO_FROM": "Harbour"}, "twilio", "cannot receive replies"),
        (TWILIO | {"TWILIO_SEGMENTS_PER_SECOND": "0"}, "twilio", "at least 0.1"),
        ({"TELEGRAM_BOT_TOKEN": "nonsense"}, "telegram", "BotFather"),
        ({"CHECKBACK_PUBLIC_URL": "http://study.example.org"}, "public_url", "https://"),
        ({"SMTP_URL": "mail.example.org", "SMTP_FROM": "a@example.org"}, "mail", "smtp://"),
        ({"SMTP_URL": "smtp://u:pa/ss@mail.example.org", "SMTP_FROM": "a@example.org"}, "mail", "%2F"),
    ],
)
def test_a_bad_setting_is_named_with_its_remedy(tmp_path, given, part, remedy):
    with pytest.raises(InputError, match=remedy):
        getattr(Settings(tmp_path, given), part)


def test_a_channel_without_settings_is_off(tmp_path):
    settings = Settings(tmp_path, {})
    assert (settings.twilio, settings.telegram, settings.mail, settings.public_url) == (None,) * 4


def test_the_environment_wins_over_the_file(tmp_path):
    (tmp_path / ".env").write_text("TELEGRAM_BOT_TOKEN=1:file\nTELEGRAM_BOT_USERNAME=@from_file\n")
    telegram = Settings(tmp_path, {"TELEGRAM_BOT_TOKEN": "1:environment"}).telegram
    assert (telegram.token, telegram.username) == ("1:environment", "from_file")


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
@pytest.mark.parametrize("line", ["SMTP_URL={}", 'export smtp_url = "{}"  # mail', "SMTP_URL=“{}”"])
def test_the_file_is_read_as_people_save_it(tmp_path, encoding, line):
    text = line.format("smtps://søren:p%40$s@mail.example.org") + "\r\n\r\nSMTP_FROM=a@example.org \r\n"
    (tmp_path / ".env").write_bytes(text.encode(encoding))
    mail = Settings(tmp_path, {}).mail
    assert (mail.smtp.username, mail.smtp.password, mail.smtp.port) == ("søren", "p@$s", 465)
    assert mail.sender == "a@example.org"


@pytest.mark.parametrize(
    ("line", "cause"),
    [("TWILLIO_FROM=1", "Did you mean TWILIO_FROM"), ("SMTP_FROM: a", "NAME=value"), ("SMTP_FROM=b", "set twice")],
)
def test_a_bad_line_is_named(tmp_path, line, cause):
    (tmp_path / ".env").write_text(f"SMTP_FROM=a\n\n{line}\n")
    with pytest.raises(InputError, match=f".env:3: .*{cause}"):
        Settings(tmp_path, {})
