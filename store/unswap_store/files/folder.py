"""File storage in a folder, which may be shared between machines.

A file's checksum is the name of an empty file, ``.checksums/KEY.SHA256``, which has no contents to be damaged. A new
one is made before a file is replaced and the old one removed after, so a reader always finds the one that it needs.
"""

import shutil
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import BinaryIO

from unswap_store.files.atomic import replacing
from unswap_store.files.base import Files, StoredFile, checked_key, checked_prefix, is_key
from unswap_store.files.checksums import Missing, checksum_of
from unswap_store.files.scratch import remove_abandoned

_CHECKSUM = "?" * 64


class FolderFiles(Files):
    def __init__(self, root: Path) -> None:
        self._root = root.expanduser().absolute()
        self._scratch = self._root / ".partial"
        self._checksums = self._root / ".checksums"

    @contextmanager
    def writing(self, key: str, checksum: str | None = None) -> Iterator[BinaryIO]:
        outdated: set[Path] = set()

        def record(finished: Path) -> None:
            marker = self._checksums / f"{key}.{checksum or checksum_of(finished)}"
            outdated.update(self._markers(key) - {marker})
            marker.parent.mkdir(parents=True, exist_ok=True)
            marker.touch()

        with replacing(self._root / checked_key(key), self._scratch, before=record) as file:
            yield file
        for marker in outdated:
            marker.unlink(missing_ok=True)

    @contextmanager
    def streaming(self, key: str) -> Iterator[tuple[BinaryIO, set[str]]]:
        before = self._markers(key)
        with self.open(key) as file:
            yield file, {marker.suffix[1:] for marker in before | self._markers(key)}

    def local_path(self, key: str) -> Path:
        path = self._root / checked_key(key)
        if not path.is_file():
            raise Missing.of(key)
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
        for marker in self._markers(key):
            marker.unlink(missing_ok=True)

    def delete_all(self, prefix: str) -> None:
        super().delete_all(prefix)
        shutil.rmtree(self._root / prefix, ignore_errors=True)  # only empty folders are left
        shutil.rmtree(self._checksums / prefix, ignore_errors=True)

    def sweep(self) -> None:
        remove_abandoned(self._scratch)

    def _markers(self, key: str) -> set[Path]:
        stem = self._checksums / checked_key(key)
        return set(stem.parent.glob(f"{stem.name}.{_CHECKSUM}"))
