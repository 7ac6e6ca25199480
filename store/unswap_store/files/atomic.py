"""Writing a local file so that a crash leaves either the old contents or the new."""

import os
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import BinaryIO

from unswap_store.files.scratch import scratch_folder


@contextmanager
def replacing(target: Path, scratch: Path, before: Callable[[Path], None] | None = None) -> Iterator[BinaryIO]:
    """Write in the folder `scratch`, which is on the target's file system, then move into place durably.

    `before` is given the finished file just before it moves.
    """
    with scratch_folder(scratch) as folder:
        partial = folder / "new"
        with partial.open("x+b") as file:
            yield file
        # Opened anew because writers such as ZipFile and TextIOWrapper may close the file they are given.
        _sync(partial, os.O_RDWR)
        if before is not None:
            before(partial)
        _make_folder(target.parent)
        partial.replace(target)
        _sync_folder(target.parent)


def _make_folder(folder: Path) -> None:
    """A new folder survives a power cut only once its parent has been synced."""
    if not folder.is_dir():
        _make_folder(folder.parent)
        folder.mkdir(exist_ok=True)
        _sync_folder(folder.parent)


def _sync_folder(folder: Path) -> None:
    if os.name == "posix":  # Windows cannot open a folder
        _sync(folder, os.O_RDONLY)


def _sync(path: Path, flags: int) -> None:
    descriptor = os.open(path, flags)
    try:
        os.fsync(descriptor)
    finally:
        os.close(descriptor)
