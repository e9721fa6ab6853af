"""What a turn and a scheduler pass cost in a large study, beside a small one."""

import statistics
import time
from contextlib import AsyncExitStack
from pathlib import Path

from benchmarks.harness import contest, report
from benchmarks.harness.deployment import Deployment, deployed
from benchmarks.harness.prompts import Wave
from bot.channels.base import Channel
from bot.service import Service
from scheduler.protocol.addresses import SMS, TELEGRAM
from scheduler.protocol.loading import load_study
from scheduler.timing.clock import Clock
from storage.tables import Participant

_SMALL, _TALKERS = 1000, 100
_WAVES, _IDLE_PASSES = 3, 500


async def measure(folder: Path, times: int, rounds: int, turns: int) -> None:
    async with AsyncExitStack() as stack:
        studies = [await stack.enter_async_context(deployed(folder / name)) for name in ("small", "large")]
        contenders = []
        for deployment, copies in zip(studies, (1, times), strict=True):
            await _populate(deployment, copies)
            served = contest.checkback(f"{_SMALL * copies:,} participants", deployment, _TALKERS)
            contenders.append(await stack.enter_async_context(served))
        await contest.compete(contenders, rounds, turns)
        sides = list(zip(studies, (1, times), strict=True))
        waves = [[await _prompt_ms(*side, number) for side in sides] for number in range(_WAVES)]
        idle = await _idle_pass_ms(studies)
    costs = {
        "turn": [1000 / each.rate for each in contenders],
        "pass with nothing due": idle,
        "due prompt": [statistics.median(each) for each in zip(*waves, strict=True)],
    }
    measured = "; ".join(
        f"{name} {big / small:.2f} ({small:.2f} and {big:.2f} ms)" for name, (small, big) in costs.items()
    )
    holds = all(big <= 1.5 * small for small, big in costs.values())
    report.row(f"Cost with {_SMALL * times:,} participants, over {_SMALL:,}", "At most 1.5 times", measured, holds)


async def _populate(deployment: Deployment, copies: int) -> None:
    await deployment.enrol(_TALKERS, crowd=_SMALL - _TALKERS)
    deployment.add_history(multiplied=copies)
    report.require(deployment.count(Participant.table.c.id > 0) == _SMALL * copies, "participants are missing")
    megabytes = (deployment.folder / "checkback.db").stat().st_size / 1e6
    report.note(f"{_SMALL * copies:,} participants: {megabytes:,.0f} MB")


async def _prompt_ms(deployment: Deployment, copies: int, number: int) -> float:
    """From being due to being with the carrier. They are spread over the whole of the crowd."""
    size = (_SMALL - _TALKERS) // _WAVES
    places = range(_TALKERS + 1 + number * size, _TALKERS + 1 + (number + 1) * size)
    wave = Wave(deployment, [place + _SMALL * (place % copies) for place in places])
    seconds = await wave.finish()
    wave.check()
    return 1000 * seconds / size


async def _idle_pass_ms(studies: list[Deployment]) -> list[float]:
    """In this process, since one pass a second is too little to see from outside."""
    channels = [Channel(SMS), Channel(TELEGRAM)]
    services = [Service(load_study(each.folder), each.database, Clock(), channels) for each in studies]
    times: list[list[float]] = [[] for _ in services]
    for _ in range(_IDLE_PASSES):
        for service, own in zip(services, times, strict=True):
            began = time.perf_counter()
            await service.catch_up()
            own.append(time.perf_counter() - began)
    for service in services:
        await service.stop()
    return [1000 * statistics.median(own) for own in times]


if __name__ == "__main__":
    report.run(measure, __doc__, times=100, rounds=3, turns=12)
