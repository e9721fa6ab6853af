"""Runs Core statements on the driver's own cursor. Going through `Connection.execute` costs more than the query.

SQLAlchemy still writes the SQL and converts the values, and failures are raised as it would raise them.
"""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from typing import Any

import sqlalchemy as sa
from sqlalchemy.sql.compiler import SQLCompiler

_COMPILED = "checkback_compiled"
Converters = list[tuple[int, Callable[[Any], Any]]]


@dataclass(frozen=True, eq=False)
class Prepared:
    """Each connection keeps it compiled, so make it once. It cannot hold `IN` with a list of values."""

    statement: sa.SelectBase | sa.UpdateBase
    written: tuple[str, ...] = ()  # the columns that an insert or an update sets


class Cursor:
    """Runs prepared statements on the driver's cursor."""

    def __init__(self, connection: sa.Connection) -> None:
        if not connection.in_transaction():
            connection.begin()
        pooled = connection.connection
        self._connection = connection
        self._cursor: Any = pooled.cursor()
        self._compiled: dict[Prepared, _Compiled] = pooled.info.setdefault(_COMPILED, {})

    def rows(self, prepared: Prepared, values: Mapping[str, Any]) -> list[list[Any]]:
        compiled, rows = self._execute(prepared, values)
        return [_convert(list(row), compiled.readers) for row in rows]

    def named_rows(self, prepared: Prepared, values: Mapping[str, Any]) -> list[dict[str, Any]]:
        compiled, rows = self._execute(prepared, values)
        return [dict(zip(compiled.columns, _convert(list(row), compiled.readers), strict=True)) for row in rows]

    def run(self, prepared: Prepared, values: Mapping[str, Any]) -> None:
        self._execute(prepared, values)

    def insert(self, prepared: Prepared, values: Mapping[str, Any]) -> int:
        """The new row's id, or 0 if a conflict was ignored."""
        _, rows = self._execute(prepared, values)
        return int(rows[0][0] if rows else self._cursor.rowcount and self._cursor.lastrowid)

    def _execute(self, prepared: Prepared, values: Mapping[str, Any]) -> tuple["_Compiled", list[Any]]:
        if (compiled := self._compiled.get(prepared)) is None:
            compiled = self._compiled[prepared] = _Compiled(prepared, self._connection.dialect)
        try:
            self._cursor.execute(compiled.sql, compiled.bind(values))
            return compiled, self._cursor.fetchall() if compiled.columns else []
        except Exception as error:
            raise self._failure(compiled.sql, error) from error

    def _failure(self, sql: str, error: Exception) -> Exception:
        connection, dialect = self._connection, self._connection.dialect
        base = dialect.loaded_dbapi.Error
        is_lost = isinstance(error, base) and dialect.is_disconnect(error, connection.connection, self._cursor)
        if is_lost:
            connection.invalidate(error)
            connection.engine.dispose()  # the pool's other connections are most likely dead too
        return sa.exc.DBAPIError.instance(sql, None, error, base, True, is_lost, dialect)


class _Compiled:
    def __init__(self, prepared: Prepared, dialect: sa.Dialect) -> None:
        compiled = prepared.statement.compile(dialect=dialect, column_keys=list(prepared.written))
        assert isinstance(compiled, SQLCompiler) and not compiled.post_compile_params
        binds = {name: bind for bind, name in compiled.bind_names.items()}
        final = compiled.construct_expanded_state({name: None for name, bind in binds.items() if bind.required})
        self.sql, self._is_positional = final.statement, compiled.positional
        self._names = list(final.positiontup or final.parameters)
        self._constants = {name: bind.effective_value for name, bind in binds.items() if not bind.required}
        self._writers = _converters(binds[n].type.dialect_impl(dialect).bind_processor(dialect) for n in self._names)
        results = prepared.statement.exported_columns
        self.columns = [str(name) for name, _ in results.items()]
        self.readers = _converters(each.type.dialect_impl(dialect).result_processor(dialect, None) for each in results)

    def bind(self, values: Mapping[str, Any]) -> list[Any] | dict[str, Any]:
        given = {**self._constants, **values} if self._constants else values
        bound = _convert(list(map(given.__getitem__, self._names)), self._writers)
        return bound if self._is_positional else dict(zip(self._names, bound, strict=True))


def _converters(processors: Iterable[Callable[[Any], Any] | None]) -> Converters:
    return [(index, processor) for index, processor in enumerate(processors) if processor]


def _convert(values: list[Any], converters: Converters) -> list[Any]:
    for index, converter in converters:
        if (value := values[index]) is not None:
            values[index] = converter(value)
    return values
