"""One phone or Telegram chat: its screen, and the sending of a reply."""

import itertools
from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from datetime import datetime, timedelta
from functools import partial

from bot.channels.base import Incoming
from bot.channels.sms.inbound import as_incoming
from console.simulation.rehearsal.driver import Driver
from console.simulation.rehearsal.effect import Effect
from console.simulation.rehearsal.evidence import Evidence, Line
from flows.state import Button, Form
from scheduler.protocol.addresses import SMS
from scheduler.protocol.study import Study
from storage.transaction import Transaction

REPEATED_WEBHOOK, DOUBLE_SEND = "Reply handed to us twice", "Sent an answer twice"
_REPEATS = 0.004


@dataclass
class Stage:
    """What all the phones share."""

    study: Study
    driver: Driver
    evidence: Evidence
    name: str  # begins each id that the carriers give
    effect: Effect
    habits: Counter[str] = field(default_factory=Counter)
    ids: Iterator[int] = field(default_factory=itertools.count)


class Phone:
    """A made-up family's handset.

    Its people mean to do one thing at a time: a new plan takes the place of the one before.
    """

    def __init__(self, stage: Stage, channel: str, address: str) -> None:
        self.stage, self.channel, self.address = stage, channel, address
        self.lines = stage.evidence.handsets[channel, address]
        self.screen = ""  # what has come since they last wrote
        self.buttons: tuple[Button, ...] = ()
        self._plan = 0

    def show(self, line: Line, buttons: tuple[Button, ...]) -> None:
        self.lines.append(line)
        self.screen, self.buttons = f"{self.screen}\n{line.text}" if self.screen else line.text, buttons

    def plan(self, moment: datetime, action: Callable[[Transaction], None]) -> None:
        self._plan += 1
        self.stage.driver.agenda.add(moment, partial(self._carry_out, self._plan, action))

    def forget(self) -> None:
        self._plan += 1

    def write(self, tx: Transaction, text: str, luck: float = 1) -> None:
        """With bad `luck`, from 0 to 1, the carrier hands it to us twice, or they send it twice."""
        incoming = self._incoming(text, tx.now)
        self._send(tx, incoming)
        soon = tx.now + timedelta(seconds=1)
        if luck < _REPEATS:
            self.stage.habits[REPEATED_WEBHOOK] += 1
            self.stage.driver.agenda.add(soon, partial(self.stage.driver.receive, incoming=incoming))
        elif luck < 2 * _REPEATS and self._would_be_a_double():
            self.stage.habits[DOUBLE_SEND] += 1
            self.stage.driver.agenda.add(soon, partial(self._send_again, text))

    def add_soon(self, moment: datetime, text: str) -> None:
        """A word that answers nothing, unless something new has come by then. It spoils no plan."""
        seen = len(self.lines)
        self.stage.driver.agenda.add(moment, partial(self._add, seen, text))

    def _add(self, seen: int, text: str, tx: Transaction) -> None:
        if len(self.lines) == seen:
            self._send_again(text, tx)
        else:
            self.stage.driver.leave_as_it_is()

    def tap(self, tx: Transaction, button: Button) -> None:
        what = (self.address, self._next_id(), button.label, tx.now)
        self._send(tx, Incoming(self.channel, *what, form=Form.BUTTON, button=button.value))

    def _would_be_a_double(self) -> bool:
        """Otherwise it is rightly taken as a second reply: they repeat themselves because they have heard nothing."""
        has_heard = bool(self.screen) and self.stage.driver.is_caught_up
        return has_heard and self.stage.study.chat.repeat_guard.length > timedelta(seconds=1)

    def _send_again(self, text: str, tx: Transaction) -> None:
        self.lines.append(Line(tx.now, text))
        self.stage.driver.receive(tx, self._incoming(text, tx.now))

    def _send(self, tx: Transaction, incoming: Incoming) -> None:
        self.lines.append(Line(tx.now, incoming.text))
        self.screen = ""
        self.stage.driver.receive(tx, incoming)

    def _incoming(self, text: str, now: datetime) -> Incoming:
        what = (self.address, self._next_id(), text, now)
        return as_incoming(*what) if self.channel == SMS else Incoming(self.channel, *what)

    def _next_id(self) -> str:
        return f"{self.stage.name}-{next(self.stage.ids)}"

    def _carry_out(self, plan: int, action: Callable[[Transaction], None], tx: Transaction) -> None:
        if plan == self._plan:
            action(tx)
        else:
            self.stage.driver.leave_as_it_is()
