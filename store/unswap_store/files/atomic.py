"""Writing a local file so that a crash leaves either the old contents or the new."""

import os
import time
import uuid
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import BinaryIO

_ABANDONED_AFTER_SECONDS = 24 * 3600


@contextmanager
def scratch_file(folder: Path) -> Iterator[Path]:
    """A fresh name in `folder`; whatever has that name when the block ends is removed."""
    folder.mkdir(parents=True, exist_ok=True)
    path = folder / f".{uuid.uuid4().hex}.partial"
    try:
        yield path
    finally:
        path.unlink(missing_ok=True)


@contextmanager
def replacing(target: Path, scratch: Path) -> Iterator[BinaryIO]:
    """Write in the folder `scratch`, which is on the target's file system, then move into place durably."""
    with scratch_file(scratch) as partial:
        with partial.open("x+b") as file:
            yield file
        # Opened anew because writers such as ZipFile and TextIOWrapper may close the file they are given.
        _sync(partial, os.O_RDWR)
        _make_folder(target.parent)
        partial.replace(target)
        _sync_folder(target.parent)


def remove_abandoned(scratch: Path) -> None:
    for path in scratch.glob(".*.partial"):
        with suppress(FileNotFoundError):
            if path.stat().st_mtime < time.time() - _ABANDONED_AFTER_SECONDS:
                path.unlink()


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
