"""Telling whether a stored file is as it was written."""

import errno
import hashlib
import struct
import zipfile
from pathlib import Path
from typing import IO

_ZIP_END = struct.Struct("<4s6xH10x")  # the signature, and the number of members


class Unusable(OSError):
    """A stored file is missing or damaged. `unswap_store.healing` knows what to do about it."""

    @property
    def key(self) -> str:
        return str(self.filename)


class Missing(Unusable, FileNotFoundError):
    @classmethod
    def of(cls, key: str) -> "Missing":
        return cls(errno.ENOENT, "The stored file is missing", key)


class Damaged(Unusable):
    @classmethod
    def of(cls, key: str) -> "Damaged":
        return cls(errno.EBADMSG, "The stored file is damaged", key)


def checksum_of(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def is_whole_zip(file: IO[bytes]) -> bool:
    """The first release kept no checksums, but a NumPy archive is a zip, whose members have their own."""
    try:
        with zipfile.ZipFile(file) as archive:
            file.seek(-_ZIP_END.size, 2)
            end = _ZIP_END.unpack(file.read())
            return end == (b"PK\5\6", len(archive.infolist())) and archive.testzip() is None
    except MemoryError:
        raise
    except Exception:  # which error a damaged zip raises depends on the byte
        return False
