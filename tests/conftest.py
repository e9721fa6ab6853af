import os
import shutil
import uuid
from contextlib import contextmanager

import psycopg
import pytest
from hypothesis import settings

from storage.engines import open_engine, sqlite_url
from storage.schema import upgrading
from tests.support.command import Command
from tests.support.folders import StudyFolder
from tests.support.live import Live
from tests.support.world import Store, World

POSTGRES = os.environ.get("CHECKBACK_TEST_POSTGRES")
settings.register_profile("seeded", derandomize=True, database=None, deadline=None, max_examples=150)
settings.load_profile("seeded")


@pytest.fixture
def folder(tmp_path):
    return StudyFolder(tmp_path / "study")


@contextmanager
def new_database(like="template1"):
    if not POSTGRES:
        pytest.skip("set CHECKBACK_TEST_POSTGRES to test on PostgreSQL too")
    name = f"checkback_test_{uuid.uuid4().hex}"
    with psycopg.connect(POSTGRES, autocommit=True) as server:
        server.execute(f"CREATE DATABASE {name} TEMPLATE {like}")
        yield f"{POSTGRES.rpartition('/')[0]}/{name}"
        server.execute(f"DROP DATABASE {name} WITH (FORCE)")


def make_tables(url):
    with open_engine(url) as engine, upgrading(engine):
        pass


@pytest.fixture(scope="session")
def sqlite_tables(tmp_path_factory):
    """Running the migrations for every test took a third of the time. Each test copies their result instead."""
    make_tables(sqlite_url(path := tmp_path_factory.mktemp("tables") / "empty.db"))
    return path


@pytest.fixture(scope="session")
def postgres_tables():
    with new_database() as url:
        make_tables(url)
        yield url.rpartition("/")[2]


@pytest.fixture
def postgres_url():
    """A database with nothing in it."""
    with new_database() as url:
        yield url


@pytest.fixture(params=["sqlite", "postgres"] if POSTGRES else ["sqlite"])
def database_url(request, folder):
    if request.param == "postgres":
        with new_database(like=request.getfixturevalue("postgres_tables")) as url:
            yield url
    else:
        yield sqlite_url(shutil.copy(request.getfixturevalue("sqlite_tables"), folder.path / "checkback.db"))


@pytest.fixture
def store(folder, database_url):
    store = Store(folder, database_url)
    yield store
    store.database.close()


@pytest.fixture
async def world(folder, database_url):
    world = World(folder, database_url)
    yield world
    await world.stop()
    world.database.close()


@pytest.fixture
async def asked(world):
    """The parent has just been asked the first question of week 2, by SMS. Nobody else is asked that week."""
    world.folder.parents_only()
    world.enrol()
    await world.play("""
        at 2027-02-15 09:00
        parent < ... Reply 1 to start. ...
        parent > 1
        parent < (1/6) How big ...
    """)
    return world


@pytest.fixture
async def live(folder, database_url):
    live = Live(folder, database_url)
    async with live.carriers:
        yield live
        await live.stop()
    live.database.close()


@pytest.fixture
def checkback(folder, database_url):
    return Command(folder.path, CHECKBACK_DATABASE_URL=database_url)
