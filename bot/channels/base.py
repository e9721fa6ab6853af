"""What every channel is given, and what it gives back."""

import math
from collections.abc import Awaitable, Callable, Coroutine, Sequence
from dataclasses import dataclass
from datetime import datetime, timedelta
from enum import Enum, auto
from typing import Any, NamedTuple, Protocol

from aiohttp import web

from flows.state import Button, Form, Reading
from scheduler.timing.clock import Clock
from storage.worker import StorageWorker

TIMEOUT_SECONDS = 15
LARGEST_FILE = 20 * 2**20  # Telegram hands a bot nothing larger
TOO_LARGE = "it is larger than 20 MB"


class Attached(NamedTuple):
    """A file that came with a message, as its carrier names it."""

    kind: str  # in words, such as "voice message"
    source: str


class CannotBeKept(Exception):
    """The carrier will never hand this file over. The text says why, for the team."""


@dataclass(frozen=True, slots=True)
class Incoming:
    """One message as a carrier brought it."""

    channel: str
    sender: str
    external_id: str
    text: str
    received_at: datetime
    sent_at: datetime | None = None  # in whole seconds, where the carrier says
    form: Form = Form.TEXT
    carrier_command: str | None = None  # a STOP, START or HELP that the carrier has acted on itself
    button: str = ""  # "PROMPT:VALUE"
    attached: tuple[Attached, ...] = ()

    @property
    def at(self) -> datetime:
        return min(self.sent_at or self.received_at, self.received_at)


@dataclass(frozen=True, slots=True)
class Outgoing:
    id: int
    attempt: int
    to: str
    text: str
    handed_at: datetime
    valid_for: timedelta | None = None
    buttons: tuple[Button, ...] = ()
    chart: dict[str, Any] | None = None
    subject: str = ""
    in_doubt: bool = False  # look it up instead of sending it
    known_ids: frozenset[str] = frozenset()


class Fate(Enum):
    ACCEPTED = auto()
    DELIVERED = auto()
    UNKNOWN = auto()  # it may or may not have gone
    NOT_FOUND = auto()  # looked up, and the carrier has no record of it
    BUSY = auto()  # not sent; the carrier asks us to wait, or cannot be reached
    HANDSET_OFF = auto()
    UNANSWERED = auto()  # a call that nobody took
    OPTED_OUT = auto()
    UNREACHABLE = auto()
    NO_ROUTE = auto()  # a foreign number, in a country that our account or our sender does not reach
    OUR_ACCOUNT = auto()  # not sent, and no fault of the recipient: the operator must act
    REJECTED = auto()  # the carrier will never take this message


@dataclass(frozen=True, slots=True)
class Outcome:
    fate: Fate
    code: str = ""
    external_id: str | None = None
    wait: timedelta | None = None
    slow_down: bool = False  # the whole channel should ease off
    carrier_time: datetime | None = None


class Backlog(Enum):
    """What people sent while we were not listening. An answer in it counts only if its window is still open."""

    TAKEN_IN = auto()
    COMING = auto()
    UNKNOWN = auto()  # the carrier cannot be asked


class Host(Protocol):
    """The service, as a channel sees it. Each call returns once its effect is committed."""

    clock: Clock
    store: StorageWorker

    @property
    def country(self) -> str: ...

    async def receive(self, messages: Sequence[Incoming]) -> list[Reading | None]: ...

    async def report(self, message_id: int, attempt: int, outcome: Outcome) -> None: ...

    async def set_blocked(self, channel: str, address: str, blocked: bool) -> None: ...

    async def leads(self, channel: str, lease: timedelta) -> bool: ...

    async def trouble(self, topic: str, summary: str | None) -> None: ...

    async def hears(self, channel: str, fault: str | None, patience: timedelta = ...) -> None: ...

    async def acknowledge_call(self, message_id: int) -> str: ...

    def spawn(self, work: Coroutine[Any, Any, None]) -> None: ...

    def repeat(self, seconds: float, work: Callable[[], Awaitable[None]]) -> None: ...


@dataclass
class Channel:
    """A way to reach people, such as SMS or Telegram."""

    name: str
    rate: float = math.inf  # units of `cost` a second, over all nodes
    most_at_once: int = 50
    can_look_up: bool = False
    backlog: Backlog = Backlog.TAKEN_IN
    burst: float = 0  # units of `cost` that may go ahead of the pace. A wave gets half of them
    reads_mail: bool = False

    def cost(self, text: str) -> int:
        return 1

    def routes(self) -> list[web.RouteDef]:
        return []

    async def start(self, host: Host) -> None:
        """Connects, and takes in what arrived while we were away. A carrier that is down must not stop the rest."""

    async def listen(self) -> None:
        """Called once the routes are being served."""

    async def send(self, message: Outgoing) -> Outcome:
        raise NotImplementedError

    async def look_up(self, message: Outgoing) -> Outcome:
        raise NotImplementedError

    async def fetch(self, source: str) -> bytes:
        """The file that an `Attached` stands for."""
        raise CannotBeKept("this channel carries no files")

    async def close(self) -> None:
        pass
