"""Moves a study to another database. The one that it leaves refuses to be used, so that there is only one record."""

from pathlib import Path

import sqlalchemy as sa

from bot.settings import DATABASE_FILE
from instruments.mistakes import InputError
from storage import audit
from storage.audit import Actor
from storage.columns import metadata
from storage.copying import copy_rows, holds_data, snapshot
from storage.database import Database
from storage.engines import explain, open_engine, sqlite_path
from storage.holding import hold_tables
from storage.in_use import nobody_serving
from storage.tables import Vault
from storage.transaction import Transaction


def copy_to(database: Database, actor: Actor, url: str) -> int:
    with (
        nobody_serving(database.engine, "copy it, or answers given meanwhile would be left behind"),
        open_engine(url) as engine,
    ):
        _require_empty(engine, database.engine)
        with database.write() as tx:
            audit.record(tx, actor, "copy to another database begun", to=_place(engine))
        # No other command writes between the copy and the mark, so nothing is saved here and missing there.
        with database.write() as tx:
            hold_tables(tx.connection, list(metadata.tables))
            [vault] = tx.all(Vault)
            with engine.begin() as target:
                count = copy_rows(tx.connection, target)
                target.execute(Vault.table.update().values(left_behind=[*vault.left_behind, _place(database.engine)]))
            tx.change(vault, moved_to=_place(engine))
    return count


def left_behind(tx: Transaction, folder: Path) -> list[str]:
    """The databases that the study was in before, with any file in its folder that is not the one in use."""
    usual = folder / DATABASE_FILE
    places = [*tx.all(Vault)[0].left_behind, *([f"sqlite:///{usual.resolve()}"] if usual.exists() else [])]
    return [place for place in dict.fromkeys(places) if place != _place(tx.connection.engine)]


def _require_empty(engine: sa.Engine, ours: sa.Engine) -> None:
    try:
        with snapshot(engine) as target:
            is_used = holds_data(target)
    except sa.exc.DBAPIError as error:
        raise InputError(
            f"The target cannot be opened: {explain(error)}. Create the database, and check the URL."
        ) from None
    if is_used or _place(engine) == _place(ours):
        raise InputError("The target database already holds a study. Use an empty database.")


def _place(engine: sa.Engine) -> str:
    """Without the password, which a URL's query can hold too."""
    url, file = engine.url, sqlite_path(engine)
    hosts = {name: value for name, value in url.query.items() if name in ("host", "port")}
    bare = sa.URL.create("postgresql", url.username, None, url.host, url.port, url.database, hosts)
    return f"sqlite:///{file.resolve()}" if file else bare.render_as_string()
