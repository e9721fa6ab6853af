"""`doctor` against real SMTP and IMAP servers. It logs in as `serve` does, so this tries OAuth and TLS too."""

import asyncio
import base64
import ssl
from datetime import UTC, datetime, timedelta
from ipaddress import ip_address

import pytest
from aiosmtpd.smtp import SMTP, AuthResult
from cryptography import x509
from cryptography.hazmat.primitives import hashes, serialization
from cryptography.hazmat.primitives.asymmetric import ec

from bot.channels.mail.oauth import Tokens
from bot.channels.mail.smtp import submission
from bot.settings import Settings
from console.upkeep.doctor.mail import examine
from scheduler.protocol.loading import load_study
from tests.support.carriers import free_port
from tests.support.mailbox import PASSWORD, USER, ImapServer, TokenServer, xoauth2


class Hospital:
    """Its SMTP server takes OAuth, and refuses every password as Microsoft 365 does."""

    def __init__(self, folder, imap, oauth):
        self.folder, self.imap, self.oauth, self.at_rcpt, self._listeners = folder, imap, oauth, "250 OK", []

    async def listen(self, implicit_tls=None, **options):
        def password(*_):
            return AuthResult(success=False, handled=False, message="550 5.7.30 Basic authentication is not supported")

        def server():
            return SMTP(self, hostname="localhost", auth_require_tls=False, authenticator=password, **options)

        self._listeners.append(await asyncio.get_running_loop().create_server(server, "127.0.0.1", 0, ssl=implicit_tls))
        return f"127.0.0.1:{self._listeners[-1].sockets[0].getsockname()[1]}"

    def close(self):
        for listener in self._listeners:
            listener.close()

    async def auth_XOAUTH2(self, server, arguments):
        return AuthResult(success=base64.b64decode(arguments[1]) in map(xoauth2, self.oauth.good), handled=False)

    async def handle_RCPT(self, *_):
        return self.at_rcpt

    def settings(self, **changes):
        given = {"SMTP_URL": f"smtp://bot%40example.org@{self.smtp}", "SMTP_FROM": USER}
        given["IMAP_URL"] = self.imap.url.replace(f":{PASSWORD}", "")
        return Settings(self.folder.path, given | self.oauth.settings | changes).mail

    async def doctor(self, **changes):
        findings = examine(self.settings(**changes), load_study(self.folder.path))
        return "\n".join([f"{each.verdict} {each.text}" async for each in findings])


@pytest.fixture
async def hospital(folder):
    async with ImapServer() as imap, TokenServer(imap.tokens) as oauth:
        hospital = Hospital(folder, imap, oauth)
        hospital.smtp = await hospital.listen()
        yield hospital
        hospital.close()


async def test_one_token_serves_sending_and_reading(hospital):
    assert [line[:2] for line in (await hospital.doctor()).splitlines()] == ["ok"] * 3
    [asked] = hospital.oauth.requests
    assert (asked["grant_type"], asked["scope"]) == ("client_credentials", "https://outlook.office365.com/.default")


async def test_a_token_is_renewed_when_it_ends_or_is_refused(hospital):
    settings = hospital.settings()
    tokens, counts = Tokens(settings.oauth, settings.network), []
    for lifetime, is_revoked in ((0, False), (3600, False), (3600, False), (3600, True)):
        hospital.oauth.lifetime = lifetime
        if is_revoked:
            hospital.oauth.good.clear()
        async with submission(settings, tokens):
            counts.append(len(hospital.oauth.requests))
    assert counts == [1, 2, 2, 3]


@pytest.mark.parametrize(
    ("refusal", "told"),
    [
        ((401, {"error": "invalid_client", "error_description": "AADSTS7000222: oauth-test-secret"}), "has expired"),
        ((401, {"error": "invalid_client"}), "MAIL_OAUTH_CLIENT_ID"),
        ((403, "blocked"), "web filter"),
        ((200, []), "gives no token"),
    ],
)
async def test_a_refused_token_is_explained_without_the_secret(hospital, refusal, told):
    hospital.oauth.refusal = refusal
    said = await hospital.doctor()
    assert said.startswith("FIX") and told in said and "oauth-test-secret" not in said


async def test_each_fault_is_named_for_what_it_is(hospital):
    passwords = dict.fromkeys(hospital.oauth.settings, "") | {"IMAP_URL": f"{hospital.imap.url}/Missing"}
    said = await hospital.doctor(**passwords, SMTP_URL=f"smtp://bot:right@{hospital.smtp}")
    assert "Set up OAuth" in said and "The folder 'Missing' cannot be opened" in said

    hospital.at_rcpt = "554 5.7.1 Relay access denied"
    said = await hospital.doctor(IMAP_URL=f"imap://bot@127.0.0.1:{free_port()}")
    assert "let this machine relay" in said and "Correct 'team'" not in said and "IMAP_URL cannot be reached" in said

    hospital.at_rcpt, hospital.imap.tokens = "550 5.1.1 User unknown", set()
    said = await hospital.doctor()
    assert "Correct 'team'" in said and "IMAP.AccessAsApp" in said


async def test_encryption_is_required_and_a_hospitals_own_authority_is_trusted_once_it_is_named(hospital, monkeypatch):
    monkeypatch.setattr("bot.channels.mail.settings.is_loopback", lambda host: False)
    assert (await hospital.doctor()).count("offers no encryption") == 2

    context = certified(hospital.folder.path / "authority.pem")
    imaps = await asyncio.start_server(hospital.imap._serve, "127.0.0.1", 0, ssl=context)
    reading = {"IMAP_URL": f"imaps://bot%40example.org@127.0.0.1:{imaps.sockets[0].getsockname()[1]}"}
    servers = {"smtps": await hospital.listen(context), "smtp": await hospital.listen(tls_context=context)}
    for scheme, server in servers.items():
        given = reading | {"SMTP_URL": f"{scheme}://bot%40example.org@{server}"}
        assert (await hospital.doctor(**given)).count("SSL_CERT_FILE") == 2
        assert "FIX" not in await hospital.doctor(**given, SSL_CERT_FILE="authority.pem")
    imaps.close()


def certified(path):
    key, name = ec.generate_private_key(ec.SECP256R1()), x509.Name.from_rfc4514_string("CN=A test")
    now, day = datetime.now(UTC), timedelta(days=1)
    builder = x509.CertificateBuilder(name, name, key.public_key(), 1, now - day, now + day)
    builder = builder.add_extension(x509.SubjectAlternativeName([x509.IPAddress(ip_address("127.0.0.1"))]), False)
    pem, secret = serialization.Encoding.PEM, path.with_name("key.pem")
    path.write_bytes(builder.sign(key, hashes.SHA256()).public_bytes(pem))
    secret.write_bytes(key.private_bytes(pem, serialization.PrivateFormat.PKCS8, serialization.NoEncryption()))
    context = ssl.create_default_context(ssl.Purpose.CLIENT_AUTH)
    context.load_cert_chain(path, secret)
    return context
