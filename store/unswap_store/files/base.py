"""What every kind of file storage offers."""

import re
import shutil
import uuid
from abc import ABC, abstractmethod
from collections.abc import Iterator
from contextlib import AbstractContextManager
from dataclasses import dataclass
from pathlib import Path
from typing import BinaryIO

# No segment starts with a dot, which rules out ".." and leaves dotted names free for the storage's own use.
_SEGMENT = r"[A-Za-z0-9_-][A-Za-z0-9_.-]*"
_KEY = re.compile(rf"{_SEGMENT}(/{_SEGMENT})*")
CHUNK_BYTES = 1 << 20


def is_key(text: str) -> bool:
    return _KEY.fullmatch(text) is not None


def checked_key(key: str) -> str:
    if not is_key(key):
        raise ValueError(f"{key!r} is not a storage key.")
    return key


def checked_prefix(prefix: str) -> str:
    """The prefix as a folder: empty for everything, else ending in a slash."""
    return checked_key(prefix.removesuffix("/")) + "/" if prefix else ""


@dataclass(frozen=True)
class StoredFile:
    key: str
    size: int
    modified: float  # seconds since the epoch


class Files(ABC):
    """Files by key, such as ``videos/4f2a/source.npz``. Safe to share between threads.

    A missing file raises `FileNotFoundError`, and any other failure of the storage an `OSError`.
    """

    @abstractmethod
    def writing(self, key: str) -> AbstractContextManager[BinaryIO]:
        """A seekable file that replaces `key` when the block ends, and is discarded if the block raises."""

    @abstractmethod
    def local_path(self, key: str) -> Path:
        """A path on this machine with the file's contents, for reading only."""

    @abstractmethod
    def size(self, key: str) -> int: ...

    @abstractmethod
    def list(self, prefix: str = "") -> Iterator[StoredFile]:
        """Every file in the folder `prefix`, at any depth."""

    @abstractmethod
    def delete(self, key: str) -> None:
        """Remove a file, if it is there."""

    @abstractmethod
    def sweep(self) -> None:
        """Remove what killed processes left half written."""

    def put(self, key: str, content: bytes | BinaryIO) -> int:
        """Store bytes, or the rest of a stream, and return the size."""
        with self.writing(key) as file:
            if isinstance(content, bytes):
                file.write(content)
            else:
                shutil.copyfileobj(content, file, CHUNK_BYTES)
            return file.tell()

    def open(self, key: str) -> BinaryIO:
        return self.local_path(key).open("rb")

    def read(self, key: str) -> bytes:
        with self.open(key) as file:
            return file.read()

    def exists(self, key: str) -> bool:
        try:
            self.size(key)
        except FileNotFoundError:
            return False
        return True

    def delete_all(self, prefix: str) -> None:
        """Remove the folder `prefix`, which may not be empty: that would be the whole storage."""
        for file in tuple(self.list(checked_key(prefix.removesuffix("/")))):
            self.delete(file.key)

    def check(self) -> None:
        """Raise `OSError` unless the storage takes writes."""
        key = f"probe-{uuid.uuid4().hex}"
        self.put(key, b"ready")
        self.delete(key)
