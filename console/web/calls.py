"""What a page's function is given, and what it gives back. Each runs inside one transaction, and does no other I/O."""

import re
import tempfile
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field
from datetime import date
from pathlib import Path
from typing import Any
from urllib.parse import quote

from multidict import MultiDict

from bot.conversation import Setup
from console.accounts.access import Access, Right, Viewer
from instruments.mistakes import InputError
from scheduler.protocol.study import Study
from storage.audit import Actor
from storage.tables import Participant
from storage.transaction import Transaction
from trial.registration import FieldError
from trial.roster import read_when


@dataclass(frozen=True)
class Site:
    """What a console is fixed with."""

    setup: Setup
    base: str = ""  # the path that it is served under
    sms_sender: str = ""
    bot_name: Callable[[Transaction], str | None] = lambda tx: None
    visitor: Viewer | None = None  # the demo's, who need not sign in


@dataclass(frozen=True)
class Upload:
    name: str
    content: bytes

    @contextmanager
    def on_disk(self) -> Iterator[Path]:
        """The file readers want a path."""
        with tempfile.TemporaryDirectory(prefix="checkback-") as scratch:
            path = Path(scratch) / (re.sub(r"[^\w.-]", "_", self.name)[-60:].strip(".") or "upload")
            path.write_bytes(self.content)
            yield path


@dataclass
class Call:
    """One request, as a page's function sees it."""

    site: Site
    access: Access
    path: Mapping[str, str]
    query: Mapping[str, str]
    form: MultiDict[str] = field(default_factory=MultiDict)
    files: Mapping[str, Upload] = field(default_factory=dict)
    session: int = 0
    origin: str = ""

    @property
    def tx(self) -> Transaction:
        return self.access.tx

    @property
    def study(self) -> Study:
        return self.access.study

    @property
    def actor(self) -> Actor:
        return self.access.viewer.actor(self.text("reason"))

    def participant(self, right: Right) -> Participant:
        return self.access.participant(self.path["id"], right)

    def text(self, name: str) -> str:
        return self.form.get(name, "").replace("\r\n", "\n").strip()

    def required(self, name: str, remedy: str) -> str:
        if not self.text(name):
            raise FieldError({name: remedy})
        return self.text(name)

    def upload(self, name: str) -> Upload:
        if name not in self.files:
            raise FieldError({name: "Choose a CSV or xlsx file."})
        return self.files[name]

    def day(self, name: str) -> date | None:
        with about(name):
            return read_when(self.text(name), self.study).day if self.text(name) else None

    def page_number(self) -> int:
        written = self.query.get("page", "")
        return max(int(written), 1) if written.isascii() and written.isdigit() and len(written) < 7 else 1


@dataclass(frozen=True)
class Show:
    template: str
    values: dict[str, Any]


@dataclass(frozen=True)
class Go:
    """`news` travels in a cookie, so it names nobody."""

    path: str
    news: str = ""


@dataclass(frozen=True)
class Download:
    content: bytes
    media_type: str
    name: str = ""  # without one, the browser shows it
    policy: str = ""


class Undo(Exception):
    """Shows what a change would do, and rolls it back."""

    def __init__(self, shown: Show) -> None:
        self.shown = shown


Result = Show | Go | Download
Handler = Callable[[Call], Result]
NeedsCode = Callable[[Mapping[str, str]], bool]  # whether this form must come with a fresh one-time code


@dataclass(frozen=True)
class Route:
    """After a mistake in a POST, the page `again` is shown with the error and with what was typed."""

    method: str
    path: str
    right: Right
    handler: Handler
    again: Handler | None = None
    writes: bool = False
    needs_code: NeedsCode = lambda form: False


def get(path: str, right: Right, handler: Handler, writes: bool = False) -> Route:
    return Route("GET", path, right, handler, writes=writes)


def post(
    path: str,
    right: Right,
    handler: Handler,
    again: Handler,
    writes: bool = True,
    needs_code: NeedsCode = lambda form: False,
) -> Route:
    return Route("POST", path, right, handler, again, writes, needs_code)


def case_path(study_id: str, *rest: object) -> str:
    return "/".join(["/participants", quote(study_id, safe=""), *map(str, rest)])


@contextmanager
def about(name: str) -> Iterator[None]:
    """A mistake in here is shown beside this field."""
    try:
        yield
    except FieldError:
        raise
    except (InputError, ValueError) as error:
        raise FieldError({name: str(error)}) from None


def has_reason(form: Mapping[str, str]) -> bool:
    """For an act that is refused without a reason, so that forgetting it does not use a one-time code up."""
    return bool(form.get("reason", "").strip())
