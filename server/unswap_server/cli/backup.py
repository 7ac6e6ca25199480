"""`unswap backup` and `unswap restore`."""

import os
import shutil
import sys
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, BinaryIO, cast

import typer

from unswap.errors import InputError
from unswap_server.cli.starting import DataDir, explaining_database_errors, open_store

if TYPE_CHECKING:
    from unswap_store.backup import Contents

_STANDARD_STREAM = Path("-")


def backup(
    file: Annotated[Path, typer.Argument(help="The zip to write, or - for standard output.")], data_dir: DataDir = None
) -> None:
    """Save every video, answer and account to one file. The server may keep running."""
    from unswap_store.backup import back_up

    store = open_store(data_dir, "backup")
    with explaining_database_errors(), _output(file) as output:
        contents = back_up(store, output)
    _report("Backed up", contents)


def restore(
    file: Annotated[Path, typer.Argument(help="A backup, or - for standard input.")], data_dir: DataDir = None
) -> None:
    """Load a backup into a new data folder or an empty database, SQLite or PostgreSQL."""
    from unswap_store.backup import restore

    store = open_store(data_dir, "restore")
    with explaining_database_errors(), _input(file, store.settings.data_dir) as source:
        contents = restore(store, source)
    _report("Restored", contents)


@contextmanager
def _output(path: Path) -> Iterator[BinaryIO]:
    from unswap_store.files.atomic import replacing

    if path == _STANDARD_STREAM:
        if sys.stdout.isatty():
            raise InputError("a backup is not text: send it to a file or a pipe")
        yield sys.stdout.buffer
    elif path.exists():
        raise InputError(f"{path} exists already; give the backup a new name")
    else:
        os.umask(0o077)  # it holds password hashes
        with replacing(path.absolute(), scratch=path.absolute().parent) as file:
            yield file


@contextmanager
def _input(path: Path, scratch: Path) -> Iterator[BinaryIO]:
    if path != _STANDARD_STREAM:
        with path.open("rb") as file:
            yield file
    else:
        with tempfile.TemporaryFile(dir=scratch) as copy:  # a zip is read from its end
            shutil.copyfileobj(sys.stdin.buffer, copy)
            yield cast(BinaryIO, copy)


def _report(verb: str, contents: "Contents") -> None:
    counts = ", ".join(f"{table}: {contents.rows[table]:,}" for table in ("videos", "answers", "users"))
    when = f"{contents.created_at:%Y-%m-%d %H:%M} UTC"
    print(f"{verb} the work as of {when} ({counts}, files: {len(contents.files):,}).", file=sys.stderr)
    if contents.missing:
        raise InputError(f"the backup lacks these files, which its storage had lost: {', '.join(contents.missing)}")
