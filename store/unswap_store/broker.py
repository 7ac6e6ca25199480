"""The Celery broker. A message only says "look for jobs", so losing or repeating one is harmless."""

import os
import sqlite3
import threading
from contextlib import closing
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING

import structlog
from sqlalchemy import URL

from unswap_store.settings import Settings

if TYPE_CHECKING:
    from celery import Celery

TASK = "unswap.work"
# kombu's default is to wait for ever. A worker's wait for a message lasts 1 s, which this must exceed.
REDIS_SECONDS = 3

log = structlog.get_logger()


class Broker:
    def __init__(self, settings: Settings) -> None:
        self._url = settings.broker_url
        self._path = settings.data_dir / "broker.sqlite"
        self._pending: set[str] = set()
        self._changed = threading.Condition()
        self._sender: threading.Thread | None = None

    @cached_property
    def celery(self) -> "Celery":
        from celery import Celery

        # Celery puts these ahead of any configuration, and they can only be meant for some other program.
        for name in [name for name in os.environ if name.startswith("CELERY_")]:
            os.environ.pop(name, None)
        app = Celery("unswap", set_as_current=False)
        app.conf.update(
            task_ignore_result=True,
            task_publish_retry_policy={"max_retries": 1, "interval_start": 0},
            broker_connection_retry_on_startup=True,
            broker_connection_max_retries=None,
            worker_enable_remote_control=False,
            worker_hijack_root_logger=False,
        )
        if self._url is None:
            url = URL.create("sqlite", database=str(self._path)).render_as_string()
            options = {"creator": lambda: _connect(self._path)}
            app.conf.update(broker_url=f"sqla+{url}", broker_transport_options=options)
        else:
            patience = {"socket_connect_timeout": REDIS_SECONDS, "socket_timeout": REDIS_SECONDS}
            app.conf.update(broker_url=self._url, broker_transport_options=patience)
        return app

    def prepare(self, queues: list[str]) -> None:
        """Create the SQLite broker's tables and queues, which processes that start together would race to do."""
        if self._url is None:
            with self.celery.connection_for_write() as connection:
                for queue in queues:
                    connection.default_channel.queue_declare(queue)

    def send(self, queue: str) -> None:
        self.celery.send_task(TASK, args=[queue], queue=queue)

    def send_soon(self, queue: str) -> None:
        """Send from a background thread, so that a slow or absent broker never holds up a request."""
        with self._changed:
            self._pending.add(queue)
            self._changed.notify()
            if self._sender is None:
                self._sender = threading.Thread(target=self._send_forever, name="broker-sender", daemon=True)
                self._sender.start()

    def remind(self, queue: str) -> None:
        """Send unless a message is waiting already, or they would pile up for as long as the workers are busy."""
        # From the pool, because each new connection to SQLite stays open until the garbage collector runs.
        with self.celery.pool.acquire(block=True) as connection:
            connection.ensure_connection(max_retries=0)
            waiting = connection.default_channel.queue_declare(queue).message_count
        if not waiting:
            self.send(queue)

    def check(self) -> None:
        """Raise if the broker cannot be reached."""
        with self.celery.connection_for_write() as connection:
            connection.ensure_connection(max_retries=0)
            connection.default_channel  # noqa: B018

    def delete_delivered(self) -> None:
        """kombu's SQLite transport only hides the messages that it has delivered."""
        if self._url is None and self._path.exists():
            with closing(_connect(self._path)) as connection, connection:
                connection.execute("DELETE FROM kombu_message WHERE NOT visible")

    def _send_forever(self) -> None:
        while True:
            with self._changed:
                self._changed.wait_for(lambda: self._pending)
                queue = self._pending.pop()
            try:
                self.send(queue)
            except Exception as error:  # the sweeper will send again
                log.warning("could not reach the broker", queue=queue, error=str(error))


def _connect(path: Path) -> sqlite3.Connection:
    connection = sqlite3.connect(path, timeout=30, check_same_thread=False)
    connection.execute("PRAGMA journal_mode=WAL")
    connection.execute("PRAGMA synchronous=NORMAL")
    return connection
