"""Local copies of remote files, with the least recently used removed first."""

import hashlib
import os
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path, PurePosixPath
from typing import BinaryIO

from unswap_store.files.atomic import replacing

_LIMIT_BYTES = 20 << 30
# Whoever was just handed a path must still find the file when they open it.
_KEEP_SECONDS = 600
_LOCKS = 64


class Cache:
    def __init__(self, folder: Path, limit_bytes: int = _LIMIT_BYTES) -> None:
        self.scratch = folder / ".partial"
        self._folder = folder
        self._limit_bytes = limit_bytes
        self._locks = [threading.Lock() for _ in range(_LOCKS)]

    def path(self, key: str, version: str, download: Callable[[BinaryIO], None]) -> Path:
        """The copy of this version of `key`. Threads that want it at once share one download."""
        name = hashlib.sha256(f"{key}\n{version}".encode()).hexdigest()
        path = self._folder / (name + PurePosixPath(key).suffix)
        with self._locks[hash(name) % _LOCKS]:
            try:
                # Use is recorded in the access time, since readers may take a new modification time for a new file.
                os.utime(path, ns=(time.time_ns(), path.stat().st_mtime_ns))
            except FileNotFoundError:
                with replacing(path, self.scratch) as file:
                    download(file)
                self.trim(keep=path)
        return path

    def trim(self, keep: Path | None = None) -> None:
        copies = []
        for path in self._folder.glob("[0-9a-f]" * 64 + "*"):
            with suppress(FileNotFoundError):
                status = path.stat()
                copies.append((status.st_atime, status.st_size, path))
        total = sum(size for _, size, _ in copies)
        for used, size, path in sorted(copies):
            if total > self._limit_bytes and used < time.time() - _KEEP_SECONDS and path != keep:
                path.unlink(missing_ok=True)
                total -= size
