"""What the doctor reports about each thing that it tries."""

from enum import StrEnum
from typing import NamedTuple


class Verdict(StrEnum):
    OK = "ok"
    OFF = "off"
    CHECK = "check"  # only a person can tell
    FIX = "FIX"


class Finding(NamedTuple):
    verdict: Verdict
    text: str


def ok(text: str) -> Finding:
    return Finding(Verdict.OK, text)


def off(text: str) -> Finding:
    return Finding(Verdict.OFF, text)


def check(text: str) -> Finding:
    return Finding(Verdict.CHECK, text)


def fix(text: str) -> Finding:
    return Finding(Verdict.FIX, text)
