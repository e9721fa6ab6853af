"""Logging that gives nobody away: no token, no number, and no exception's text, which can quote an answer."""

import logging
import re
import traceback
from collections.abc import Sequence
from typing import Any

import sqlalchemy as sa

from storage.engines import explain

_PERSONAL = re.compile(r"\+?[0-9]{7,}|[^\s@]+@[^\s@]+\.[A-Za-z]+")
_QUIET = {"aiohttp": logging.WARNING, "alembic": logging.WARNING, "apscheduler": logging.ERROR}
_QUIET |= dict.fromkeys(("httpx", "httpcore", "twilio", "psycopg"), logging.ERROR)
_QUIET["telegram"] = logging.CRITICAL + 1  # it logs whatever it cannot parse, and that can be a family's words


class DiscreetFormatter(logging.Formatter):
    """Writes log lines without secrets, numbers or what a family wrote."""

    def __init__(self, secrets: Sequence[str]) -> None:
        super().__init__("%(asctime)s %(levelname)s %(message)s", "%Y-%m-%d %H:%M:%S")
        self._secrets = secrets

    def format(self, record: logging.LogRecord) -> str:
        record.exc_text = None
        text = super().format(record)
        for secret in self._secrets:
            text = text.replace(secret, "[secret]")
        return _PERSONAL.sub("[hidden]", text)

    def formatException(self, ei: Any) -> str:
        return "".join(traceback.format_tb(ei[2])) + describe(ei[1])


def describe(error: BaseException) -> str:
    if isinstance(error, sa.exc.OperationalError | sa.exc.InternalError):
        return f"database: {explain(error)}"
    return type(error).__name__


def set_up_logging(secrets: Sequence[str]) -> None:
    handler = logging.StreamHandler()
    handler.setFormatter(DiscreetFormatter(secrets))
    logging.basicConfig(level=logging.INFO, handlers=[handler], force=True)
    logging.raiseExceptions = False  # a full disk must not turn every log line into a traceback
    for name, level in _QUIET.items():
        logging.getLogger(name).setLevel(level)
