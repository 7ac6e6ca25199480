"""What every kind of file storage offers."""

import errno
import hashlib
import io
import re
import shutil
import uuid
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager
from dataclasses import dataclass
from pathlib import Path
from typing import BinaryIO

from unswap_store.files.checksums import Damaged, Missing, is_whole_zip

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


@dataclass(frozen=True)
class Copied:
    """What was found on reading a file through."""

    checksum: str
    expected: str | None
    intact: bool


class Files(ABC):
    """Files by key, such as ``videos/4f2a/source.npz``. Safe to share between threads.

    A missing file raises `Missing`, and any other failure of the storage an `OSError`. Each file is stored with its
    SHA-256, and `read` and `verify` raise `Damaged` if it differs.
    """

    @abstractmethod
    def writing(self, key: str, checksum: str | None = None) -> AbstractContextManager[BinaryIO]:
        """A seekable file that replaces `key` when the block ends, and is discarded if the block raises.

        `checksum` is for a file that is known to be damaged: the one that it should have.
        """

    @abstractmethod
    def streaming(self, key: str) -> AbstractContextManager[tuple[BinaryIO, set[str]]]:
        """The stored bytes, never a local copy's, with the checksums that they may have: none, if none was kept."""

    @abstractmethod
    def local_path(self, key: str) -> Path:
        """A path on this machine with the file's contents, for reading only. They are not verified."""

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

    def put(self, key: str, content: bytes | BinaryIO, checksum: str | None = None) -> int:
        """Store bytes, or the rest of a stream, and return the size."""
        with self.writing(key, checksum) as file:
            if isinstance(content, bytes):
                file.write(content)
            else:
                shutil.copyfileobj(content, file, CHUNK_BYTES)
            return file.tell()

    def open(self, key: str) -> BinaryIO:
        try:
            return self.local_path(key).open("rb")
        except FileNotFoundError as error:
            raise Missing.of(key) from error

    def read(self, key: str) -> bytes:
        content = io.BytesIO()
        if not self.copy(key, content.write).intact:
            raise Damaged.of(key)
        return content.getvalue()

    def verify(self, key: str) -> bool:
        """Raise unless the file is intact. False if there is no way to tell."""
        copied = self.copy(key, len)
        if not copied.intact:
            raise Damaged.of(key)
        return copied.expected is not None or key.endswith(".npz")

    def copy(self, key: str, write: Callable[[bytes], object]) -> Copied:
        """Hand over the file in chunks, intact or not."""
        digest = hashlib.sha256()
        with self.streaming(key) as (file, expected):
            while chunk := _next_chunk(file):
                digest.update(chunk)
                write(chunk)
        found = digest.hexdigest()
        if chunk is None:
            return Copied(found, min(expected, default=None), False)
        if expected:
            return Copied(found, found if found in expected else min(expected), found in expected)
        if not key.endswith(".npz"):
            return Copied(found, None, True)
        with self.open(key) as file:
            return Copied(found, None, is_whole_zip(file))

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


def _next_chunk(file: BinaryIO) -> bytes | None:
    """None where the disk cannot read it: a bad sector is damage, and no reason to give up on the other files."""
    try:
        return file.read(CHUNK_BYTES)
    except OSError as error:
        if error.errno != errno.EIO:
            raise
        return None
