"""The mail settings: the two servers, the sender, the pace and OAuth."""

import re
from collections.abc import Callable
from dataclasses import dataclass, field
from urllib.parse import unquote, urlsplit

from bot.network import Network
from bot.settings import is_loopback
from instruments.mistakes import InputError
from scheduler.protocol.addresses import read_mailbox

_MICROSOFT_SCOPE = "https://outlook.office365.com/.default"
_PORTS = {"smtp": 587, "smtps": 465, "imap": 143, "imaps": 993}
_EXAMPLES = {
    "SMTP_URL": "smtp://USER:PASSWORD@HOST:587 or smtps://USER:PASSWORD@HOST",
    "IMAP_URL": "imaps://USER:PASSWORD@HOST",
}
_NAME_AND_ADDRESS = re.compile(r"([^<>\r\n]*)<([^<>]*)>")


@dataclass(frozen=True)
class Server:
    host: str
    port: int
    implicit_tls: bool
    username: str | None
    password: str | None = field(repr=False)
    folder: str  # for IMAP

    @property
    def needs_starttls(self) -> bool:
        """Off this machine, a server that offers no encryption is refused."""
        return not self.implicit_tls and not is_loopback(self.host)


@dataclass(frozen=True)
class OAuthSettings:
    token_url: str
    client_id: str
    client_secret: str = field(repr=False)
    scope: str


@dataclass(frozen=True)
class MailSettings:
    smtp: Server
    imap: Server | None
    oauth: OAuthSettings | None
    sender: str
    sender_name: str
    per_minute: float
    network: Network


def read_mail_settings(get: Callable[[str], str], per_minute: float, network: Network) -> MailSettings:
    """`get` gives a setting by its name. Those that belong together are known to be set together."""
    smtp = _server("SMTP_URL", get("SMTP_URL"))
    imap = _server("IMAP_URL", get("IMAP_URL")) if get("IMAP_URL") else None
    oauth = None
    if token_url := get("MAIL_OAUTH_TOKEN_URL"):
        scope = get("MAIL_OAUTH_SCOPE") or _MICROSOFT_SCOPE
        oauth = OAuthSettings(token_url, get("MAIL_OAUTH_CLIENT_ID"), get("MAIL_OAUTH_CLIENT_SECRET"), scope)
    if imap and not (imap.username and (imap.password or oauth)):
        raise InputError(f"IMAP_URL needs a user, and a password unless OAuth is set up: {_EXAMPLES['IMAP_URL']}.")
    if oauth and not (smtp.username or imap):
        raise InputError("With OAuth, SMTP_URL must name the mailbox as its user: smtp://study%40example.org@HOST:587.")
    name, address = _sender(get("SMTP_FROM"))
    return MailSettings(smtp, imap, oauth, address, name, per_minute, network)


def _server(name: str, text: str) -> Server:
    mistake = InputError(
        f"{name} must look like {_EXAMPLES[name]}. In the user and the password, write / as %2F, # as %23 and ? as %3F."
    )
    try:
        url = urlsplit(text)
        port, host = url.port, (url.hostname or "").encode("idna").decode()
    except ValueError:
        raise mistake from None
    is_right_scheme = url.scheme in _PORTS and url.scheme.startswith(name[:4].lower())
    if not is_right_scheme or not host or port == 0 or "@" in url.path + url.query + url.fragment:
        raise mistake
    username, password = (unquote(part) if part else None for part in (url.username, url.password))
    folder = unquote(url.path.strip("/")) or "INBOX"
    return Server(host, port or _PORTS[url.scheme], url.scheme.endswith("s"), username, password, folder)


def _sender(text: str) -> tuple[str, str]:
    """All that stands before the angle bracket is one name, whatever commas it holds."""
    match = _NAME_AND_ADDRESS.fullmatch(text)
    name, address = (match[1].strip(), match[2].strip()) if match else ("", text)
    if len(name) > 1 and name[0] == name[-1] == '"':
        name = re.sub(r"\\(.)", r"\1", name[1:-1])
    try:
        return " ".join(name.split()), read_mailbox(address)
    except ValueError as error:
        raise InputError(f"SMTP_FROM: {error}") from None
