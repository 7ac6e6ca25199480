"""Engines for SQLite and PostgreSQL that give the same guarantees: snapshot reads and durable commits."""

import sqlite3
import zlib
from typing import Any

from sqlalchemy import URL, Connection, Engine, create_engine, event, func, make_url, select
from sqlalchemy.orm import Session

from unswap_store.settings import Settings

SQLITE_BUSY_SECONDS = 30


def open_engine(settings: Settings) -> Engine:
    if settings.database_url is None:
        return _sqlite(URL.create("sqlite", database=str(settings.data_dir / "unswap.sqlite")))
    url = make_url(settings.database_url)
    return _sqlite(url) if url.get_backend_name() == "sqlite" else _postgresql(url)


def for_reading(engine: Engine) -> Engine:
    """Transactions that see one snapshot throughout."""
    return engine if engine.name == "sqlite" else engine.execution_options(isolation_level="REPEATABLE READ")


def for_writing(engine: Engine) -> Engine:
    """On SQLite, transactions that take the write lock first: waiting cannot save a read that turns into a write."""
    return engine.execution_options(sqlite_begin="BEGIN IMMEDIATE")


def take_turn(db: Session, name: str) -> None:
    """Wait until no other transaction, in any process, has the turn of this name. SQLite's writers all take turns."""
    if db.get_bind().dialect.name == "postgresql":
        db.execute(select(func.pg_advisory_xact_lock(zlib.crc32(name.encode()))))


def damage(engine: Engine) -> str | None:
    """The first fault in an SQLite database's structure. PostgreSQL has its own tools for that."""
    if engine.name != "sqlite":
        return None
    with engine.connect() as connection:
        found = connection.exec_driver_sql("PRAGMA integrity_check(1)").scalar_one()
    return None if found == "ok" else " ".join(found.split())


def _sqlite(url: URL) -> Engine:
    engine = create_engine(
        url, pool_size=8, max_overflow=-1, hide_parameters=True, connect_args={"timeout": SQLITE_BUSY_SECONDS}
    )

    @event.listens_for(engine, "connect")
    def configure(connection: sqlite3.Connection, record: Any) -> None:
        connection.isolation_level = None  # transactions are begun below, not by the driver
        # FULL, because in WAL mode the usual NORMAL can lose the last commits in a power cut.
        for pragma in ("journal_mode=WAL", "synchronous=FULL", "foreign_keys=ON"):
            connection.execute(f"PRAGMA {pragma}")

    @event.listens_for(engine, "begin")
    def begin(connection: Connection) -> None:
        connection.exec_driver_sql(connection.get_execution_options().get("sqlite_begin", "BEGIN"))

    return engine


def _postgresql(url: URL) -> Engine:
    # A machine that freezes or is cut off sends no goodbye, and TCP alone would wait for hours at both ends.
    patience = {"connect_timeout": 5, "keepalives_idle": 10, "keepalives_interval": 5, "tcp_user_timeout": 30_000}
    engine = create_engine(
        url.set(drivername="postgresql+psycopg"),
        pool_pre_ping=True,
        pool_size=8,
        max_overflow=8,
        hide_parameters=True,
        connect_args={"client_encoding": "utf8"} | {name: patience[name] for name in patience.keys() - url.query},
    )

    @event.listens_for(engine, "connect")
    def free_abandoned_locks(connection: Any, record: Any) -> None:
        connection.execute("SET idle_in_transaction_session_timeout = '30s'")
        connection.commit()

    return engine
