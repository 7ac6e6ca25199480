"""What the commands that open the store have in common."""

import signal
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from unswap.errors import InputError

if TYPE_CHECKING:
    from unswap_store import Store

DataDir = Annotated[
    Path | None,
    typer.Option(
        help="Where the database and the files are kept.",
        file_okay=False,
        show_default="UNSWAP_DATA_DIR, or your user data folder",
    ),
]


def open_store(data_dir: Path | None, process: str) -> "Store":
    from sqlalchemy.exc import ArgumentError

    from unswap_store import Store, logs, space
    from unswap_store.settings import Settings

    settings = Settings.load(data_dir)
    logs.configure(settings, process)
    space.release_if_needed(settings)
    try:
        return Store(settings)
    except (ValueError, ArgumentError) as error:
        raise InputError(str(error)) from error


@contextmanager
def explaining_database_errors() -> Iterator[None]:
    from sqlalchemy.exc import DBAPIError

    from unswap_store import space

    try:
        yield
    except DBAPIError as error:
        cause = "the disk is full" if space.is_full(error) else str(error.orig).splitlines()[0]
        raise InputError(f"the database cannot be used: {cause}") from error


def exit_on_signals() -> None:
    """Leave by the usual way out, so that everything that was started is stopped."""
    for number in (signal.SIGINT, signal.SIGTERM):
        signal.signal(number, lambda *_: sys.exit(0))
