"""Which version of the schema a database has, and bringing it up to date with Alembic."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import sqlalchemy as sa

from instruments.mistakes import InputError

MIGRATIONS = Path(__file__).with_name("migrations")
# Read from the file names, because importing Alembic would slow every command.
VERSIONS = sorted(path.name.partition("_")[0] for path in (MIGRATIONS / "versions").glob("[0-9]*.py"))
VERSION = VERSIONS[-1]
_UPGRADE_LOCK = 0x636B6230


def version_of(connection: sa.Connection) -> str | None:
    tables = sa.inspect(connection).get_table_names()
    if "alembic_version" not in tables:
        return None
    version: str | None = connection.scalar(sa.text("SELECT version_num FROM alembic_version"))
    if version and version not in VERSIONS:
        raise InputError(
            f"The database has schema {version}, from a newer Checkback or another program; this one knows up to "
            f"{VERSION}. Nothing was changed. Install the newer release, or check CHECKBACK_DATABASE_URL."
        )
    return version


@contextmanager
def upgrading(engine: sa.Engine) -> Iterator[sa.Connection]:
    """One transaction in which the schema is current. Nodes that start together take turns."""
    with engine.begin() as connection:
        if engine.dialect.name == "postgresql":
            connection.execute(sa.select(sa.func.pg_advisory_xact_lock(_UPGRADE_LOCK)))
        version = version_of(connection)
        if version is None and (fault := encoding_fault(connection)):
            raise InputError(fault)
        if version != VERSION:
            migrate(connection, VERSION)
        yield connection


def encoding_fault(connection: sa.Connection) -> str | None:
    """SQL_ASCII keeps whatever bytes it is given, and so it does no harm."""
    if connection.dialect.name != "postgresql":
        return None
    encoding = connection.scalar(sa.select(sa.func.current_setting("server_encoding")))
    if encoding in ("UTF8", "SQL_ASCII"):
        return None
    return (
        f"The database's encoding is {encoding}, which cannot hold every letter. "
        "Ask for one that is made with: CREATE DATABASE NAME ENCODING 'UTF8' TEMPLATE template0"
    )


def migrate(connection: sa.Connection, version: str) -> None:
    from alembic import command
    from alembic.config import Config

    config = Config(attributes={"connection": connection})
    config.set_main_option("script_location", str(MIGRATIONS).replace("%", "%%"))
    command.upgrade(config, version)
