"""Rewrites a database's files, so that they hold no old copy of what was erased or encrypted again."""

from contextlib import closing
from typing import Any

import sqlalchemy as sa

from storage.columns import Encrypted, metadata


def compact(engine: sa.Engine) -> bool:
    """False if it could not finish, because the database was busy or the disk is too full for a second copy."""
    with closing(engine.raw_connection()) as raw:
        driver: Any = raw.driver_connection
        try:
            return _rewrite_file(driver) if engine.dialect.name == "sqlite" else _rewrite_tables(driver)
        except engine.dialect.loaded_dbapi.OperationalError:
            return False
        finally:
            raw.invalidate()


def _rewrite_file(driver: Any) -> bool:
    """`secure_delete` is not enough: a page that was split keeps copies of the rows that moved out of it."""
    driver.execute("VACUUM")
    is_busy, _, _ = driver.execute("PRAGMA wal_checkpoint(TRUNCATE)").fetchone()
    return not is_busy


def _rewrite_tables(driver: Any) -> bool:
    """A plain VACUUM only marks old rows as free, and the planner's statistics hold samples of the values."""
    driver.autocommit = True
    driver.execute("SET lock_timeout = '5s'")
    for table in metadata.sorted_tables:
        if any(isinstance(column.type, Encrypted) for column in table.c):
            driver.execute(f"VACUUM (FULL, ANALYZE) {table.name}")
    return True
