"""The way out of a hospital's network: its web proxy, and its own certificate authority."""

import socket
import ssl
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cache
from pathlib import Path
from typing import TYPE_CHECKING
from urllib.parse import unquote, urlsplit

from instruments.mistakes import InputError

if TYPE_CHECKING:
    import aiohttp

NETWORK_NAMES = ("HTTPS_PROXY", "HTTP_PROXY", "NO_PROXY", "SSL_CERT_FILE")
_WRONG_NAME, _OUT_OF_DATE = 62, (9, 10)  # OpenSSL's X509_V_ERR codes


@dataclass(frozen=True)
class Network:
    """How other hosts are reached. Every outgoing web request is made in a `session` from here."""

    proxies: Mapping[str, str] = field(default_factory=dict, repr=False)  # by scheme, and "no" for the exceptions
    authority: Path | None = None

    def proxy_for(self, url: str) -> str | None:
        if not (proxy := self.proxies.get(urlsplit(url).scheme)):
            return None
        from urllib.request import proxy_bypass_environment  # type: ignore[attr-defined]

        return None if proxy_bypass_environment(urlsplit(url).netloc.rpartition("@")[2], self.proxies) else proxy

    def ssl_context(self) -> ssl.SSLContext:
        """Trusts the system's authorities, and the hospital's own beside them."""
        return _trusting(self.authority)

    def session(self, timeout_seconds: float | None = None) -> "aiohttp.ClientSession":
        """Call it inside the running loop. aiohttp's `trust_env` cannot see `.env`, and takes a thread per request."""
        import aiohttp
        from yarl import URL

        async def by_proxy(request: aiohttp.ClientRequest, send: aiohttp.ClientHandlerType) -> aiohttp.ClientResponse:
            if proxy := self.proxy_for(str(request.url)):
                request.update_proxy(URL(proxy), None, None)
            return await send(request)

        return aiohttp.ClientSession(
            connector=aiohttp.TCPConnector(ssl=self.ssl_context() if self.authority else True),
            timeout=aiohttp.ClientTimeout(total=timeout_seconds),
            cookie_jar=aiohttp.DummyCookieJar(),
            middlewares=[by_proxy] if self.proxies else [],
        )


def read_network(folder: Path, given: Mapping[str, str]) -> Network:
    """`given` has each of `NETWORK_NAMES`, empty where it is not set."""
    proxies = {name.partition("_")[0].lower(): _proxy(name, given[name]) for name in NETWORK_NAMES[:2] if given[name]}
    if proxies and given["NO_PROXY"]:
        proxies["no"] = given["NO_PROXY"].replace(";", ",").replace("*.", ".")
    return Network(proxies, folder / given["SSL_CERT_FILE"] if given["SSL_CERT_FILE"] else None)


def was_never_sent(error: BaseException) -> bool:
    """No connection was made, so the other side cannot have the request."""
    import aiohttp

    return isinstance(
        error, aiohttp.ClientConnectorError | aiohttp.ClientHttpProxyError | aiohttp.ConnectionTimeoutError
    )


def explain(error: BaseException) -> str:
    """The cause and the remedy. An error's own text is never used, since it can hold a URL with a token in it."""
    import aiohttp

    causes = causes_of(error)
    if certificate := next((each for each in causes[::-1] if isinstance(each, ssl.SSLCertVerificationError)), None):
        return _about_certificate(certificate)
    if isinstance(error, aiohttp.ClientProxyConnectionError):
        return "The proxy does not answer. Check HTTPS_PROXY"
    if isinstance(error, aiohttp.ClientHttpProxyError):
        return about_a_filter(error.status)
    if isinstance(error, aiohttp.ClientResponseError):
        return about_a_filter(407) if error.status == 407 else f"It answers HTTP {error.status}. Check the address"
    if any(isinstance(each, socket.gaierror) for each in causes):
        return "Its name cannot be looked up. Check the name, and set HTTPS_PROXY if this network has a proxy"
    if any(isinstance(each, ssl.SSLError) for each in causes):
        return "No encrypted connection can be agreed. Check the port, and ask whether a firewall inspects it"
    if any(isinstance(each, TimeoutError) for each in causes):
        return "It does not answer in time. Check the firewall, and set HTTPS_PROXY if this network has a proxy"
    return "The connection is refused or cut. Check the firewall, and set HTTPS_PROXY if this network has a proxy"


def causes_of(error: BaseException) -> list[BaseException]:
    """The error, and each that led to it. Libraries wrap what really went wrong."""
    causes = [error]
    while (cause := causes[-1].__cause__ or causes[-1].__context__) and cause not in causes:
        causes.append(cause)
    return causes


def about_a_filter(status: int) -> str:
    """For an answer that came from something between us and the service."""
    if status == 407:
        return "The proxy wants a login. Write HTTPS_PROXY as http://USER:PASSWORD@HOST:PORT"
    return f"A proxy or a web filter answers in its place, with HTTP {status}. Ask IT to let this service through"


def _about_certificate(error: ssl.SSLCertVerificationError) -> str:
    code = getattr(error, "verify_code", None)
    if code == _WRONG_NAME:
        return "Its certificate is for another name. Check the name, and whether a web filter answers in its place"
    if code in _OUT_OF_DATE:
        return "Its certificate has expired, or is not valid yet. Check this machine's clock, and then tell its owner"
    return "Its certificate is not trusted. If the hospital has its own authority, name that file in SSL_CERT_FILE"


def _proxy(name: str, text: str) -> str:
    url = text if "://" in text else f"http://{text}"
    try:
        parts = urlsplit(url)
        is_sound = parts.scheme in ("http", "https") and parts.hostname and parts.port != 0
        is_sound = is_sound and ":" not in unquote(parts.username or "") and "@" not in parts.path + parts.fragment
    except ValueError:
        is_sound = False
    if not is_sound:
        raise InputError(
            f"{name} must look like http://HOST:PORT or http://USER:PASSWORD@HOST:PORT. In the password, write / as "
            "%2F, # as %23 and ? as %3F. SOCKS is not spoken: to go without a proxy, set it to nothing."
        )
    return url


@cache
def _trusting(authority: Path | None) -> ssl.SSLContext:
    context = ssl.create_default_context()
    if authority is None:
        return context
    try:
        content = authority.read_bytes()
        # Windows exports a certificate as DER unless told otherwise.
        context.load_verify_locations(cadata=content.decode("ascii", "ignore") if b"-----BEGIN" in content else content)
    except (OSError, ValueError) as error:
        why = "holds no certificate" if isinstance(error, ssl.SSLError | ValueError) else "cannot be read"
        raise InputError(f"SSL_CERT_FILE: {authority} {why}. Ask IT for the authority's .pem or .cer file.") from None
    return context
