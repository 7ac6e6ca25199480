"""Work in progress on a local disk, and telling it from what a killed process left behind."""

import shutil
import sys
import time
import uuid
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import IO

# A lock is taken just after its file is made.
_LOCKED_WITHIN_SECONDS = 1
# Where there are no locks, only age shows that the owner has gone.
_ABANDONED_AFTER_SECONDS = 24 * 3600
_LOCK = "lock"
_NAMES = "." + "[0-9a-f]" * 32 + ".partial"


@contextmanager
def holding(path: Path) -> Iterator[None]:
    """Create the file `path`, which is not abandoned until the block ends or the process dies."""
    path.parent.mkdir(parents=True, exist_ok=True)
    with path.open("ab") as file:
        with suppress(OSError):
            _lock(file)
        yield


def is_abandoned(path: Path) -> bool:
    try:
        if not _is_older(path, _LOCKED_WITHIN_SECONDS):
            return False
        with path.open("r+b") as file:
            _lock(file)
    except BlockingIOError:
        return False
    except OSError:
        return _is_older(path, _ABANDONED_AFTER_SECONDS)
    return True


@contextmanager
def scratch_folder(parent: Path) -> Iterator[Path]:
    """A new, hidden folder in `parent`, removed when the block ends or else by `remove_abandoned`."""
    folder = parent / f".{uuid.uuid4().hex}.partial"
    try:
        with holding(folder / _LOCK):
            yield folder
    finally:
        shutil.rmtree(folder, ignore_errors=True)


def remove_abandoned(parent: Path) -> None:
    for path in parent.glob(_NAMES):
        with suppress(OSError):
            if path.is_file():  # as earlier releases left them
                if _is_older(path, _ABANDONED_AFTER_SECONDS):
                    path.unlink()
            elif is_abandoned(path / _LOCK) if (path / _LOCK).exists() else _is_older(path, _ABANDONED_AFTER_SECONDS):
                shutil.rmtree(path)


def _lock(file: IO[bytes]) -> None:
    if sys.platform == "win32":
        raise OSError("Windows has no flock")
    import fcntl

    fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)


def _is_older(path: Path, seconds: float) -> bool:
    try:
        return path.stat().st_mtime < time.time() - seconds
    except FileNotFoundError:
        return False
