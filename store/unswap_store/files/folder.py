"""File storage in a folder, which may be shared between machines."""

import errno
import shutil
from collections.abc import Iterator
from contextlib import AbstractContextManager, suppress
from pathlib import Path
from typing import BinaryIO

from unswap_store.files.atomic import remove_abandoned, replacing
from unswap_store.files.base import Files, StoredFile, checked_key, checked_prefix, is_key


class FolderFiles(Files):
    def __init__(self, root: Path) -> None:
        self._root = root.expanduser().absolute()
        self._scratch = self._root / ".partial"

    def writing(self, key: str) -> AbstractContextManager[BinaryIO]:
        return replacing(self._root / checked_key(key), self._scratch)

    def local_path(self, key: str) -> Path:
        path = self._root / checked_key(key)
        if not path.is_file():
            raise FileNotFoundError(errno.ENOENT, "No such stored file", key)
        return path

    def size(self, key: str) -> int:
        return self.local_path(key).stat().st_size

    def list(self, prefix: str = "") -> Iterator[StoredFile]:
        for path in sorted((self._root / checked_prefix(prefix)).rglob("*")):
            key = path.relative_to(self._root).as_posix()
            with suppress(FileNotFoundError):  # deleted since the folder was read
                if is_key(key) and path.is_file():
                    status = path.stat()
                    yield StoredFile(key, status.st_size, status.st_mtime)

    def delete(self, key: str) -> None:
        (self._root / checked_key(key)).unlink(missing_ok=True)

    def delete_all(self, prefix: str) -> None:
        super().delete_all(prefix)
        shutil.rmtree(self._root / prefix, ignore_errors=True)  # only empty folders are left

    def sweep(self) -> None:
        remove_abandoned(self._scratch)
