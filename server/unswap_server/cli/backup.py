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
    # The data folder's disk may be full, which is when a backup is most wanted.
    scratch = Path(tempfile.gettempdir()) if file == _STANDARD_STREAM else file.absolute().parent
    os.umask(0o077)  # it holds password hashes
    with explaining_database_errors(), _explaining_a_full_disk(scratch), _output(file) as output:
        contents = back_up(store, output, scratch)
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
def _explaining_a_full_disk(folder: Path) -> Iterator[None]:
    from unswap_store import space

    try:
        yield
    except Exception as error:
        if space.is_full(error):
            raise InputError(f"a disk is full, so no backup was made; it needs room in {folder}") from error
        raise


@contextmanager
def _output(path: Path) -> Iterator[BinaryIO]:
    from unswap_store.files.atomic import replacing
    from unswap_store.files.scratch import remove_abandoned

    if path == _STANDARD_STREAM:
        if sys.stdout.isatty():
            raise InputError("a backup is not text: send it to a file or a pipe")
        yield sys.stdout.buffer
    elif path.exists():
        raise InputError(f"{path} exists already; give the backup a new name")
    else:
        remove_abandoned(path.absolute().parent)  # before this one needs the room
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
    problems = [f"lacks {key}, which its storage had lost" for key in contents.missing]
    problems += [f"found {key} damaged in its storage" for key in contents.damaged]
    if problems:
        advice = "All else is in it. `unswap check` repairs what can be computed again, and says what cannot."
        raise InputError("\n".join([f"the backup {problem}" for problem in problems] + [advice]))
