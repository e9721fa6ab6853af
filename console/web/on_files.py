"""Lets a page work on the study's files, which is too slow for a transaction and cannot be rolled back with one."""

from collections.abc import Awaitable, Callable

from bot.reloading import Reloader
from console.web.calls import Result
from instruments.mistakes import InputError


class OnFiles(Exception):
    """Raised by a page's function once it has read its form. The gateway ends the transaction, and then does `work`."""

    def __init__(self, work: Callable[[Reloader], Awaitable[Result]]) -> None:
        self._work = work

    async def do(self, reloader: Reloader | None) -> Result:
        if reloader is None:
            raise InputError("The demo changes no files. This works in the console of `checkback serve`.")
        return await self._work(reloader)
