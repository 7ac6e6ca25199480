"""A full disk: knowing one, and keeping a little of it back for the ways out."""

import errno
import os
import shutil
import sqlite3
from contextlib import suppress
from pathlib import Path

from unswap_store.settings import Settings

# SQLite needs room for its log even to delete rows, and for its index of the log even to be opened.
RESERVE_BYTES = 16 * 2**20
# The reserve is made only where it leaves several times as much free, so that it never takes back what it gave.
_ROOM_BYTES = 4 * RESERVE_BYTES
_NO_SPACE = (errno.ENOSPC, errno.EDQUOT, errno.EFBIG)
_SQLITE_NO_SPACE = (sqlite3.SQLITE_FULL, sqlite3.SQLITE_IOERR_SHMSIZE)
_POSTGRESQL_DISK_FULL = "53100"


def is_full(error: BaseException | None) -> bool:
    """Whether an error, or one that caused it, is for want of space."""
    return error is not None and (
        getattr(error, "errno", None) in _NO_SPACE
        or getattr(error, "sqlite_errorcode", None) in _SQLITE_NO_SPACE
        or getattr(error, "sqlstate", None) == _POSTGRESQL_DISK_FULL
        or is_full(error.__cause__)
    )


def reserve(settings: Settings) -> None:
    path = _path(settings)
    if not path.exists() and shutil.disk_usage(settings.data_dir).free > _ROOM_BYTES:
        try:
            path.write_bytes(os.urandom(RESERVE_BYTES))  # zeros take no space on a disk that compresses
        except OSError:
            release(settings)


def release(settings: Settings) -> None:
    with suppress(OSError):
        _path(settings).unlink()


def release_if_needed(settings: Settings) -> None:
    """For a command that is about to open the database. Tried by writing, since free space does not show a quota."""
    probe = settings.data_dir / f".probe-{os.getpid()}"
    try:
        probe.write_bytes(os.urandom(2**20))
    except OSError:
        release(settings)
    with suppress(OSError):
        probe.unlink()


def _path(settings: Settings) -> Path:
    return settings.data_dir / "reserved-space"
