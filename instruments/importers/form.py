"""A questionnaire as its source describes it, in terms that all the sources share."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from enum import Enum

from instruments.importers.logic import Logic
from instruments.importers.text import Texts, one_line
from instruments.items import Kind

MAX_BYTES = 20 * 2**20
MAX_FIELDS = 20_000
MAX_NESTING = 30
OWN_NUMBER_UNUSED = "the source's number for the question is not shown. Chat counts the questions itself."


@dataclass(frozen=True)
class Choice:
    key: str  # what the source's logic calls it
    texts: Texts
    weight: str | None = None  # what it scores, where the source keeps that apart from the key
    exclusive: bool = False


@dataclass
class Field:
    """A question if it has a `kind`, a calculation if it has one, left out if it says why, and otherwise a passage."""

    name: str
    texts: Texts = field(default_factory=dict)
    kind: Kind | None = None
    calculation: Logic | None = None
    left_out: str = ""
    conditions: tuple[Logic, ...] = ()
    required: bool = False
    group: tuple[str, ...] = ()  # from the outermost inwards
    is_heading: bool = False  # of its group
    heads_table: bool = False  # the question that the rows after it answer
    is_unseen: bool = False  # the source shows it to nobody
    matrix: str = ""  # the table of which it is a row
    choices: list[Choice] = field(default_factory=list)
    list_name: str = ""
    list_is_elsewhere: bool = False
    low: str = ""
    high: str = ""
    decimals: int | None = None
    labels: dict[int, Texts] = field(default_factory=dict)
    cautions: list[str] = field(default_factory=list)

    @property
    def is_passage(self) -> bool:
        return not (self.kind or self.calculation or self.left_out)


@dataclass
class Form:
    name: str
    title: str
    fields: list[Field] = field(default_factory=list)
    version: str = ""
    about: dict[str, str] = field(default_factory=dict)
    language_is_assumed: bool = False
    cautions: list[str] = field(default_factory=list)


class Level(Enum):
    LEFT_OUT = "Left out"
    CHECK = "Check"


@dataclass
class Notes:
    """What the coordinator has to know. Fields with the same fate share a line."""

    names: dict[tuple[Level, str], dict[str, None]] = field(default_factory=dict)

    def left_out(self, name: str, reason: str) -> None:
        self.names.setdefault((Level.LEFT_OUT, reason), {})[name] = None

    def check(self, name: str, *cautions: str) -> None:
        for caution in cautions:
            self.names.setdefault((Level.CHECK, caution), {})[name] = None

    def lines(self) -> list[str]:
        return [
            one_line(f"{level.value}{_listed(names)}: {text}")
            for wanted in Level
            for (level, text), names in self.names.items()
            if level is wanted
        ]


def _listed(names: Iterable[str]) -> str:
    return f" {', '.join(filter(None, names))}".rstrip()
