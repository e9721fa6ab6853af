"""Turns templates into responses. Everything that goes into a page is escaped, and pages run no scripts."""

import base64
import hashlib
import re
from collections.abc import Mapping
from datetime import date, datetime, timedelta
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any
from urllib.parse import urlencode
from zoneinfo import ZoneInfo

import phonenumbers
from aiohttp import web

from console.accounts.access import Right
from console.analysis.exports.protocol import in_words
from console.web.calls import Download, Site, case_path
from instruments.mistakes import InputError
from trial.entry import EntryError
from trial.registration import FieldError

if TYPE_CHECKING:
    import jinja2

FILES = Path(__file__).with_name("assets")
_POLICY = (
    "default-src 'none'; style-src 'self'; img-src 'self' data:; media-src 'self'; form-action 'self'; base-uri 'none'"
)
_WORDS = {"sms": "SMS", "email": "E-mail", "web": "Web form", "team": "Entered by the team", "form_due": "Form due"}


class Renderer:
    """Makes the console's responses from its templates."""

    def __init__(self, site: Site) -> None:
        self._site = site

    @property
    def _zone(self) -> ZoneInfo:
        return ZoneInfo(self._site.setup.study.timezone)

    def headers(self, policy: str = "") -> dict[str, str]:
        framing = "'self'" if self._site.visitor else "'none'"
        return {
            "Content-Security-Policy": f"{policy or _POLICY}; frame-ancestors {framing}",
            "Cache-Control": "no-store",
            "Referrer-Policy": "same-origin",
            "X-Content-Type-Options": "nosniff",
            "X-Robots-Tag": "noindex",
        }

    def html(self, template: str, values: Mapping[str, Any]) -> str:
        usual = {"study": self._site.setup.study, "errors": {}, "typed": {}, "failed": ""}
        return self._environment.get_template(template).render(usual | dict(values))

    def respond(self, html: str, status: int = 200) -> web.Response:
        return web.Response(text=html, status=status, content_type="text/html", headers=self.headers())

    def redirect(self, path: str) -> web.Response:
        return web.Response(status=303, headers=self.headers() | {"Location": self._site.base + path})

    def set_cookie(self, response: web.Response, name: str, value: str) -> None:
        is_secure = (self._site.setup.public_url or "").startswith("https")
        response.set_cookie(name, value, httponly=True, samesite="Lax", secure=is_secure)

    @cached_property
    def _environment(self) -> "jinja2.Environment":
        import jinja2

        loader = jinja2.FileSystemLoader(FILES)
        environment = jinja2.Environment(loader=loader, autoescape=True, trim_blocks=True, lstrip_blocks=True)
        environment.filters |= {"words": words, "day": self._day, "moment": self._moment, "qr": qr_code, "phone": phone}
        environment.filters["span"] = span
        environment.filters["pair"] = lambda name: (name, name)
        environment.globals |= {"base": self._site.base, "Right": Right, "urlencode": urlencode}
        environment.globals["case"] = lambda *parts: self._site.base + case_path(*parts)
        return environment

    def _day(self, when: date) -> str:
        day = when.astimezone(self._zone) if isinstance(when, datetime) else when
        return f"{day.day}\u00a0{day:%b}\u00a0{day.year}"

    def _moment(self, when: datetime) -> str:
        return f"{self._day(when)}, {when.astimezone(self._zone):%H:%M}"


def words(name: str) -> str:
    """Of an id: `week_2` is "Week 2"."""
    return _WORDS.get(name) or in_words(str(name))


def span(length: timedelta | None) -> str:
    if length is None:
        return "–"
    minutes = round(length.total_seconds() / 60)
    if minutes < 120:
        return f"{minutes}\u00a0min"
    return f"{round(minutes / 60)}\u00a0hours" if minutes < 48 * 60 else f"{round(minutes / 1440)}\u00a0days"


def phone(number: str) -> str:
    """A stranger may write from a short code or a name, which is shown as it is."""
    try:
        return phonenumbers.format_number(phonenumbers.parse(number), phonenumbers.PhoneNumberFormat.INTERNATIONAL)
    except phonenumbers.NumberParseException:
        return number


def qr_code(text: str) -> str:
    import segno

    return segno.make(text, error="m", micro=False).svg_data_uri(scale=4, border=4, light="#fff")


def printable(page: str) -> Download:
    """A page that stands alone, which may use its own style elements and nothing else."""
    styles = (hashlib.sha256(each.encode()).digest() for each in re.findall("<style>(.*?)</style>", page, re.DOTALL))
    allowed = " ".join(f"'sha256-{base64.b64encode(each).decode()}'" for each in styles)
    return Download(
        page.encode(errors="replace"), "text/html; charset=utf-8", policy=f"default-src 'none'; style-src {allowed}"
    )


def errors_of(error: InputError) -> dict[str, str]:
    """By field. The empty name stands for the form as a whole."""
    if isinstance(error, FieldError):
        return dict(error.by_field)
    if isinstance(error, EntryError):
        return {".".join(key): message for key, message in error.by_item.items()}
    return {"": str(error)}
