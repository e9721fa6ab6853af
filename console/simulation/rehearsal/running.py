"""Runs a whole rehearsal on scratch databases."""

import math
import multiprocessing
import os
import secrets
import signal
import tempfile
import threading
from collections.abc import Callable
from concurrent.futures import CancelledError, ProcessPoolExecutor, wait
from dataclasses import dataclass
from datetime import date, datetime, time, timedelta
from pathlib import Path
from typing import Any
from zoneinfo import ZoneInfo

import sqlalchemy as sa

from bot.conversation import Setup
from console.simulation.rehearsal.event_times import Rhythm, rhythms
from console.simulation.rehearsal.figures import Figures, sum_up
from console.simulation.rehearsal.playing import Play, Script
from scheduler.protocol.addresses import EMAIL, SMS, TELEGRAM
from scheduler.protocol.loading import load_study
from scheduler.protocol.study import STAFF, Study
from storage.cipher import Cipher
from storage.database import Database
from storage.engines import sqlite_url

FIRST_DAY = date(2022, 1, 3)  # fixed, so that a seed always gives the same; and past, so that nothing kept falls due
GROUP = 25  # at most. It does not depend on the machine, since the groups shape the result
_QUESTIONS, _FEWEST, _WEEKS = 8000, 3, 9
_SCRATCH = ("synchronous=OFF", "secure_delete=OFF", "cache_size=-200000")

Progress = Callable[[float], None]  # from 0 to 1


@dataclass(frozen=True)
class Rehearsal:
    """A finished rehearsal, as its report needs it."""

    participants: int
    seed: int
    recruiting_weeks: int
    groups: int = 1
    effect: float = 0

    def script(self, study: Study, group: int) -> Script:
        start = datetime.combine(FIRST_DAY, time(8), ZoneInfo(study.timezone))
        size = len(range(group, self.participants, self.groups))
        end = start + timedelta(weeks=self.recruiting_weeks)
        return Script(size, self.seed, start, end, first_number=group + 1, step=self.groups, effect=self.effect)


def usual_size(study: Study) -> int:
    """Fewer for a long protocol, so that a first try never takes long."""
    weekly = [event for event, rhythm in rhythms(study).items() if rhythm is Rhythm.WEEKLY]
    questions = sum(
        len(study.files[name].instrument.items) * (_WEEKS if study.first_event(timepoint) in weekly else 1)
        for (_, role), timepoint in study.occasions.items()
        for ask in timepoint.ask
        if role in ask.of and role != STAFF
        for name in study.spelled_out(ask.instrument)
    )
    return max(_FEWEST, min(_QUESTIONS // max(questions, 1), GROUP))


def groups_for(participants: int) -> int:
    return math.ceil(participants / GROUP)


def play_group(study: Study, script: Script, path: Path, key: str, progress: Progress) -> Figures:
    with Database(sqlite_url(path), Cipher(key), lambda: script.start) as database:
        database.engine.dispose()
        sa.event.listen(database.engine, "connect", _as_scratch)
        play = Play(database, Setup(study, frozenset((SMS, TELEGRAM, EMAIL))), script)
        play.run(progress)
        with database.read() as tx:
            return sum_up(tx, play)


def play_on_scratch(folder: Path, study: Study, rehearsal: Rehearsal, progress: Progress) -> Figures:
    """Each group has a database of its own, and where there are several, a process."""
    with tempfile.TemporaryDirectory(prefix="checkback-rehearsal-") as scratch:
        if rehearsal.groups == 1:
            return play_group(study, rehearsal.script(study, 0), Path(scratch, "0.db"), secrets.token_hex(32), progress)
        return _play_side_by_side(folder, Path(scratch), rehearsal, progress)


def _play_side_by_side(folder: Path, scratch: Path, rehearsal: Rehearsal, progress: Progress) -> Figures:
    context, total, groups = multiprocessing.get_context("spawn"), Figures(), range(rehearsal.groups)
    shared = _Shared(context.RawArray("d", rehearsal.groups), context.RawValue("b"))
    with ProcessPoolExecutor(min(rehearsal.groups, os.cpu_count() or 1), context, _join, (shared,)) as pool:
        futures = [pool.submit(_work, folder, scratch / f"{group}.db", rehearsal, group) for group in groups]
        try:
            for future in futures:
                while not wait([future], timeout=0.5).done:
                    progress(sum(shared.done) / rehearsal.groups)
                total.add(future.result())
        finally:
            shared.is_called_off.value = True
            pool.shutdown(cancel_futures=True)
    return total


@dataclass(frozen=True)
class _Shared:
    done: Any  # by group
    is_called_off: Any


_shared: _Shared  # in a worker. Shared memory can be handed over only when a process starts


def _join(shared: _Shared) -> None:
    global _shared
    _shared = shared
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=_end_with_the_parent, daemon=True).start()


def _end_with_the_parent() -> None:
    """One that is killed cannot tell its workers, and they would wait for ever."""
    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(1)


def _work(folder: Path, path: Path, rehearsal: Rehearsal, group: int) -> Figures:
    def progress(done: float) -> None:
        _shared.done[group] = done
        if _shared.is_called_off.value:
            raise CancelledError

    study = load_study(folder)
    try:
        return play_group(study, rehearsal.script(study, group), path, secrets.token_hex(32), progress)
    finally:
        path.unlink(missing_ok=True)


def _as_scratch(connection: Any, _: Any) -> None:
    for pragma in _SCRATCH:
        connection.execute(f"PRAGMA {pragma}")
