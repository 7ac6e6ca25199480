"""`unswap worker`."""

import time
from enum import StrEnum
from typing import TYPE_CHECKING, Annotated

import typer

from unswap_server.cli.starting import DataDir, exit_on_signals, open_store

if TYPE_CHECKING:
    from unswap_store import Store


class Queue(StrEnum):
    FIT = "fit"
    RESAMPLE = "resample"
    INDEX = "index"
    APPEARANCE = "appearance"


def worker(
    data_dir: DataDir = None,
    queue: Annotated[
        list[Queue] | None, typer.Option(help="Start a process for this queue. Repeatable.", show_default="one of each")
    ] = None,
) -> None:
    """Run jobs for a server that has the same settings."""
    from unswap_worker.supervisor import supervised

    exit_on_signals()
    store = open_store(data_dir, "supervisor")
    _wait_for_migrations(store)
    queues = [each.value for each in queue or Queue]
    with supervised(store, queues):
        print(f"Unswap is working on the queues {', '.join(queues)}. Ctrl-C stops it.", flush=True)
        while True:
            time.sleep(3600)


def _wait_for_migrations(store: "Store") -> None:
    from sqlalchemy.exc import OperationalError

    from unswap_store import schema

    said = None
    while True:
        try:
            if schema.is_current(store.engine):
                return
            problem = "Waiting for `unswap serve` to set up the database."
        except OperationalError as error:
            problem = f"Waiting for the database: {str(error.orig).splitlines()[0]}"
        if problem != said:
            print(said := problem, flush=True)
        time.sleep(1)
