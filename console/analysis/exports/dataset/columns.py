"""A column of the data set."""

import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from enum import StrEnum

Cells = dict[str, str]  # one row, by each column's key. A missing value is left out
YES_NO = {"0": "No", "1": "Yes"}
_WHOLE = re.compile(r"-?[0-9]{1,9}")


class Type(StrEnum):
    NUMBER = "number"
    TEXT = "text"
    DATE = "date"


@dataclass(frozen=True)
class Column:
    """One column of the data set.

    Underscores make names ambiguous, so `key` has other marks: ROLE.INSTRUMENT.ITEM, ITEM=CODE, and SUBJECT:FACT.
    """

    key: str
    label: str
    type: Type = Type.TEXT
    labels: Mapping[str, str] = field(default_factory=dict)  # by code
    note: str = ""
    section: str = ""
    name: str = ""  # by default, the key with underscores
    is_choice: bool = False  # an item whose every code is in `labels`
    is_multiple: bool = False  # an item that holds several such codes, with spaces between
    is_measure: bool = False  # an item or a score
    gives_way: bool = False  # it never takes a name from another column, which scripts may already go by

    @property
    def full_name(self) -> str:
        return re.sub(r"[^A-Za-z0-9_]", "_", self.key.replace("=-", "=minus_")).strip("_")


def present(cells: Mapping[str, object]) -> Cells:
    return {key: str(value) for key, value in cells.items() if value not in (None, "")}


def is_whole(code: str) -> bool:
    return _WHOLE.fullmatch(code) is not None


def recoding(column: Column, is_allowed: Callable[[str], object]) -> dict[str, str]:
    """For a format that cannot hold some codes. They get the numbers after the highest, in the options' order."""
    highest = max((int(code) for code in column.labels if is_whole(code)), default=0)
    refused = (code for code in column.labels if not is_allowed(code))
    return {code: str(number) for number, code in enumerate(refused, max(highest, 0) + 1)}
