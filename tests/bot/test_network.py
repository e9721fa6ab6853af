"""A hospital's proxy, its own certificate authority and its database URLs."""

import ssl
from datetime import UTC, datetime, timedelta
from ipaddress import ip_address

import aiohttp
import psycopg
import pytest
from aiohttp import web
from cryptography import x509
from cryptography.hazmat.primitives import hashes, serialization
from cryptography.hazmat.primitives.asymmetric import ec

from bot.network import explain
from bot.settings import Settings
from instruments.mistakes import InputError
from tests.support.carriers import StandIn, free_port
from tests.support.command import Command
from tests.support.folders import CHILD, family
from tests.support.live import CHAT


def network(folder, env_file="", **environment):
    (folder / ".env").write_text(env_file)
    return Settings(folder, environment).network


@pytest.fixture
async def inspected(tmp_path):
    """The URL of a server whose certificate is the hospital's own."""
    key, now = ec.generate_private_key(ec.SECP256R1()), datetime.now(UTC)
    name = x509.Name.from_rfc4514_string("CN=Made-up hospital")
    draft = x509.CertificateBuilder(name, name, key.public_key(), 1, now - timedelta(days=1), now + timedelta(days=1))
    draft = draft.add_extension(x509.SubjectAlternativeName([x509.IPAddress(ip_address("127.0.0.1"))]), False)
    certificate, pem = draft.sign(key, hashes.SHA256()), serialization.Encoding.PEM
    (tmp_path / "ca.pem").write_bytes(certificate.public_bytes(pem))
    (tmp_path / "ca.cer").write_bytes(certificate.public_bytes(serialization.Encoding.DER))
    (tmp_path / "key").write_bytes(
        key.private_bytes(pem, serialization.PrivateFormat.PKCS8, serialization.NoEncryption())
    )
    context = ssl.create_default_context(ssl.Purpose.CLIENT_AUTH)
    context.load_cert_chain(tmp_path / "ca.pem", tmp_path / "key")
    runner = web.AppRunner(web.Application())
    await runner.setup()
    await web.TCPSite(runner, "127.0.0.1", 0, ssl_context=context).start()
    yield f"https://127.0.0.1:{runner.addresses[0][1]}"
    await runner.cleanup()


async def visit(network, url):
    try:
        async with network.session(10) as session, session.get(url) as response:
            return f"HTTP {response.status}"
    except aiohttp.ClientError as error:
        return explain(error)


@pytest.mark.parametrize(
    ("env_file", "environment", "proxy"),
    [
        ("HTTPS_PROXY=proxy.example.org:8080", {}, "http://proxy.example.org:8080"),
        ("https_proxy=http://a.example.org", {"https_proxy": "http://b.example.org"}, "http://b.example.org"),
        ("HTTPS_PROXY=http://a.example.org", {"HTTPS_PROXY": ""}, None),
        ("HTTPS_PROXY=http://a.example.org\nNO_PROXY=localhost; *.example.net", {}, None),
        ("HTTP_PROXY=http://a.example.org", {}, None),
    ],
)
def test_which_proxy_is_used(tmp_path, env_file, environment, proxy):
    assert network(tmp_path, env_file, **environment).proxy_for("https://api.example.net/path") == proxy


@pytest.mark.parametrize("proxy", ["socks5://proxy.example.org", "http://me:pass/word@proxy.example.org:8080"])
def test_a_proxy_that_cannot_be_used_is_refused_without_showing_it(tmp_path, proxy):
    with pytest.raises(InputError, match="HTTPS_PROXY must look like") as refusal:
        network(tmp_path, HTTPS_PROXY=proxy)
    assert "example.org" not in str(refusal.value)


@pytest.mark.parametrize("database_url", ["sqlite"], indirect=True)
@pytest.mark.parametrize("carrier", ["twilio", "telegram"])
async def test_a_carrier_is_reached_through_the_proxy_in_the_env_file(live, carrier):
    """The stand-in is its own proxy, and nothing listens at the carrier's address."""
    stand_in, other = (live.twilio, live.telegram) if carrier == "twilio" else (live.telegram, live.twilio)
    (live.folder.path / ".env").write_text(f"HTTP_PROXY={stand_in.url}\nNO_PROXY={other.url.partition('//')[2]}")
    live.changed_settings[f"{carrier.upper()}_API_URL"] = f"http://127.0.0.1:{free_port()}"
    await live.start()
    await live.twilio.text(CHILD, "HELP")
    await live.telegram.write(CHAT, "HELP")
    await live.twilio.hears(CHILD, "112")
    await live.telegram.hears(CHAT, "112")


@pytest.mark.parametrize("file", ["ca.pem", "ca.cer"])
async def test_the_hospitals_authority_is_trusted_once_it_is_named(tmp_path, inspected, file):
    assert "SSL_CERT_FILE" in await visit(network(tmp_path), inspected)
    assert await visit(network(tmp_path, f"SSL_CERT_FILE={file}"), inspected) == "HTTP 404"


async def test_each_obstacle_is_named(tmp_path, inspected):
    closed, trusting = f"127.0.0.1:{free_port()}", network(tmp_path, "SSL_CERT_FILE=ca.pem")
    assert "another name" in await visit(trusting, inspected.replace("127.0.0.1", "localhost"))
    assert "refused" in await visit(trusting, f"https://{closed}")
    assert "proxy does not answer" in await visit(network(tmp_path, HTTPS_PROXY=closed), inspected)
    proxy = await StandIn(None).open([])
    proxy.down = 407
    assert "wants a login" in await visit(network(tmp_path, HTTPS_PROXY=proxy.url), inspected)
    await proxy.close()
    with pytest.raises(InputError, match="holds no certificate"):
        network(tmp_path, "SSL_CERT_FILE=key").ssl_context()


def test_passwords_are_kept_out_of_the_log_however_the_url_is_written(tmp_path):
    given = {"CHECKBACK_DATABASE_URL": "postgresql://me:first@a:1,b:2/study", "HTTPS_PROXY": "me:second@proxy:8080"}
    assert Settings(tmp_path, given).secrets() == ["first", "second"]


def test_a_database_url_may_name_a_standby_first(folder, postgres_url):
    user, _, place = postgres_url.rpartition("@")
    checkback = Command(folder.path, CHECKBACK_DATABASE_URL=f"{user}@127.0.0.1:{free_port()},{place}")
    checkback("enrol", folder.roster(family()))


@pytest.mark.parametrize("encoding", ["SQL_ASCII", "LATIN1"])
def test_a_database_is_used_only_if_it_can_hold_every_letter(folder, postgres_url, encoding):
    server, _, name = postgres_url.rpartition("/")
    with psycopg.connect(f"{server}/postgres", autocommit=True) as admin:
        admin.execute(f"DROP DATABASE {name}")
        admin.execute(f"CREATE DATABASE {name} ENCODING '{encoding}' LOCALE 'C' TEMPLATE template0")
    result = Command(folder.path, CHECKBACK_DATABASE_URL=postgres_url).attempt("enrol", folder.roster(family()))
    assert (result.exit_code, "UTF8" in result.stderr) == ((0, False) if encoding == "SQL_ASCII" else (1, True))
