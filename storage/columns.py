"""Column types, and `@table`, which derives a Core table from a dataclass so that each is written once."""

import dataclasses
import json
from collections.abc import Callable
from datetime import UTC, date, datetime
from enum import StrEnum
from functools import lru_cache
from types import NoneType
from typing import Annotated, Any, ClassVar, TypeVar, get_args, get_origin, get_type_hints
from weakref import WeakKeyDictionary

import sqlalchemy as sa

from storage.cipher import Cipher

metadata = sa.MetaData(
    naming_convention={
        "ix": "ix_%(table_name)s_%(column_0_N_name)s",
        "uq": "uq_%(table_name)s_%(column_0_N_name)s",
        "fk": "fk_%(table_name)s_%(column_0_name)s",
        "pk": "pk_%(table_name)s",
    }
)

# A column type sees only the dialect, and every engine has its own. So that is where the cipher hangs.
ciphers: WeakKeyDictionary[sa.Dialect, Cipher] = WeakKeyDictionary()

_to_json = json.JSONEncoder(ensure_ascii=False).encode
_decode = json.JSONDecoder().raw_decode


def from_json(text: str) -> Any:
    """For JSON that we wrote. `json.loads` spends most of its time looking for space around it."""
    return _decode(text)[0]


class Moment(sa.TypeDecorator[datetime]):
    """A column for a point in time.

    SQLite drops an offset without converting, so every time is turned to UTC on the way in.
    """

    impl = sa.DateTime(timezone=True)
    cache_ok = True

    def process_bind_param(self, value: datetime | None, dialect: sa.Dialect) -> datetime | None:
        return value and _in_utc(value)

    def process_result_value(self, value: datetime | None, dialect: sa.Dialect) -> datetime | None:
        return value and value.astimezone(UTC)

    def bind_processor(self, dialect: sa.Dialect) -> Any:
        return _write_moment if dialect.name == "sqlite" else super().bind_processor(dialect)

    def result_processor(self, dialect: sa.Dialect, coltype: Any) -> Any:
        return _read_moment if dialect.name == "sqlite" else super().result_processor(dialect, coltype)


def _in_utc(value: datetime) -> datetime:
    if value.tzinfo is None:
        raise ValueError("A time without a zone cannot be stored.")
    return value.astimezone(UTC)


def _write_moment(value: datetime | None) -> str | None:
    return None if value is None else _as_text(value if value.tzinfo is UTC else _in_utc(value))


@lru_cache(maxsize=64)  # a transaction writes its own time again and again
def _as_text(in_utc: datetime) -> str:
    """The same text that SQLAlchemy would write, in a fraction of the time."""
    return in_utc.isoformat(" ", "microseconds").removesuffix("+00:00")


def _read_moment(text: str | None) -> datetime | None:
    return None if text is None else datetime.fromisoformat(text + "Z")


class Encrypted(sa.TypeDecorator[Any]):
    """Any JSON value, encrypted. Code above this layer cannot forget to do it."""

    impl = sa.LargeBinary
    cache_ok = True

    def bind_processor(self, dialect: sa.Dialect) -> Callable[[Any], bytes | None]:
        return lambda value: None if value is None else ciphers[dialect].seal(_to_json(value))

    def result_processor(self, dialect: sa.Dialect, coltype: Any) -> Callable[[bytes | None], Any]:
        return lambda value: None if value is None else from_json(ciphers[dialect].unseal(value))


class Named(sa.TypeDecorator[StrEnum]):
    """An enum kept as plain text, so that a new member needs no migration."""

    impl = sa.Text
    cache_ok = True

    def __init__(self, members: type[StrEnum]) -> None:
        super().__init__()
        self.members = members

    def bind_processor(self, dialect: sa.Dialect) -> Callable[[Any], str | None]:
        return lambda value: None if value is None else str(value)

    def result_processor(self, dialect: sa.Dialect, coltype: Any) -> Callable[[str | None], StrEnum | None]:
        by_text: dict[str | None, StrEnum | None] = {None: None, **{str(each): each for each in self.members}}
        return by_text.__getitem__


T = TypeVar("T")
Sealed = Annotated[T, Encrypted]

_TYPES: dict[type, Any] = {
    str: sa.Text,
    int: sa.Integer,
    bool: sa.Boolean,
    bytes: sa.LargeBinary,
    date: sa.Date,
    datetime: Moment,
    dict: sa.JSON,
    list: sa.JSON,
}


@dataclasses.dataclass(eq=False)
class Record:
    table: ClassVar[sa.Table]
    id: int = dataclasses.field(default=0, kw_only=True)


R = TypeVar("R", bound=Record)


def table(name: str, *extras: sa.schema.SchemaItem, **references: str) -> Callable[[type[R]], type[R]]:
    """`references` maps a column to the table that it points at."""

    def decorate(record: type[R]) -> type[R]:
        hints = get_type_hints(record, include_extras=True)
        columns = [_column(f.name, hints[f.name], references.get(f.name)) for f in dataclasses.fields(record)]
        record.table = sa.Table(name, metadata, *columns, *extras)
        return record

    return decorate


def partial_index(name: str, *columns: str, where: str, unique: bool = False) -> sa.Index:
    return sa.Index(name, *columns, unique=unique, sqlite_where=sa.text(where), postgresql_where=sa.text(where))


def _column(name: str, hint: Any, reference: str | None) -> sa.Column[Any]:
    is_sealed = get_origin(hint) is Annotated
    hint = get_args(hint)[0] if is_sealed else hint
    nullable = NoneType in get_args(hint)
    hint = get_args(hint)[0] if nullable else hint
    plain = get_origin(hint) or hint
    kind = Encrypted if is_sealed else Named(plain) if issubclass(plain, StrEnum) else _TYPES[plain]
    keys = [sa.ForeignKey(f"{reference}.id")] if reference else []
    return sa.Column(name, kind, *keys, nullable=nullable, primary_key=name == "id")
