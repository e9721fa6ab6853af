"""Reads a mail server's refusal, to look it up in the table of failures.

A server's own words can name a family's address, so only its codes go into an alert or a log.
"""

import re
import socket
import ssl

from bot import network
from bot.channels.base import Fate, Outcome
from bot.channels.failures import Stage, failure
from scheduler.protocol.addresses import EMAIL

_ENHANCED = re.compile(r"(?<![0-9.])[45]\.[0-9]{1,3}\.[0-9]{1,3}(?!\.?[0-9])")


class MailFault(Exception):
    """Mail cannot be sent or read. The text gives the cause and the remedy, and holds no secret."""

    def __init__(self, fate: Fate, sentence: str, stage: Stage = Stage.LOGIN, said: str = "") -> None:
        super().__init__(sentence)
        self.outcome, self.stage = Outcome(fate, sentence), stage
        self.said = said  # the server's own words, for `doctor` alone


def of_refusal(stage: Stage, basic_code: int | None, said: str) -> Outcome:
    """What a server's no comes to. The enhanced code is looked for in what it `said`."""
    enhanced = enhanced_code(said)
    codes = [code for code in (str(basic_code or ""), enhanced) if code]
    # 530 is told by its basic code alone: its enhanced code is the catch-all 5.7.0.
    code = "530" if basic_code == 530 and enhanced in ("", "5.7.0", "5.7.1", "5.5.1") else "".join(codes[-1:])
    known = failure(EMAIL, code, said, stage)
    assert known, "each stage's last row takes any code"
    cause, stop, remedy = known.why.partition(". ")
    return Outcome(known.fate, f"{cause} ({' '.join(codes)}){stop}{remedy}" if codes else known.why)


def enhanced_code(said: str) -> str:
    return match[0] if (match := _ENHANCED.search(said)) else ""


def unreachable_server(setting: str, error: BaseException) -> str:
    """Why there is no connection. Mail cannot go through a web proxy, so none is advised."""
    causes = network.causes_of(error)
    if any(isinstance(each, ssl.SSLError) for each in causes):
        why = network.explain(error)
    elif any(isinstance(each, socket.gaierror) for each in causes):
        why = "Its name cannot be looked up. Check the name"
    elif any(isinstance(each, TimeoutError) for each in causes):
        why = "It does not answer in time. Check the firewall, and that the port fits the scheme"
    else:
        why = "The connection is refused or cut. Check the host, the port and the firewall"
    return f"The mail server in {setting} cannot be reached. {why}"
