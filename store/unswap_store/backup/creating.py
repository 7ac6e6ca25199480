"""Making a backup while people go on working."""

import shutil
import tempfile
import zipfile
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path
from typing import Any, BinaryIO

from alembic import command
from alembic.runtime.migration import MigrationContext
from sqlalchemy import JSON, Connection, MetaData, event, select

from unswap.errors import InputError
from unswap_store import Store, database, schema, videos
from unswap_store.backup import archive
from unswap_store.files import Files
from unswap_store.files.base import CHUNK_BYTES
from unswap_store.tables import now

_TRANSIENT_TABLES = ("alembic_version", "question_leases", "workers")
_FILE_COLUMNS = {"videos": ("original_key", "source_key"), "media": ("file_key", "index_key", "embedding_key")}
_MAX_SNAPSHOTS = 5


@dataclass(frozen=True)
class _Snapshot:
    rows: dict[str, int]
    folders: tuple[str, ...]
    needed: set[str]


def back_up(store: Store, output: BinaryIO) -> archive.Contents:
    """Write a backup that has every answer acknowledged before the call. The database is only read."""
    revision = _revision(store)
    with tempfile.TemporaryDirectory(dir=store.settings.data_dir) as scratch, zipfile.ZipFile(output, "w") as zipped:
        path = Path(scratch, archive.DATABASE)
        copier = _FileCopier(store.files, zipped)
        snapshot = _consistent_snapshot(store, revision, path, copier)
        zipped.write(path, archive.DATABASE, zipfile.ZIP_DEFLATED)
        contents = archive.Contents(
            format="unswap-backup",
            version=archive.VERSION,
            created_at=now(),
            rows=snapshot.rows,
            files=sorted(key for key in copier.copied if key.startswith(snapshot.folders)),
            missing=sorted(snapshot.needed - copier.copied),
        )
        zipped.writestr(archive.MANIFEST, contents.model_dump_json(indent=1), zipfile.ZIP_DEFLATED)
    return contents


class _FileCopier:
    def __init__(self, files: Files, zipped: zipfile.ZipFile) -> None:
        self.copied: set[str] = set()
        self._files = files
        self._zipped = zipped

    def copy_all(self) -> None:
        self.copy([file.key for file in self._files.list("videos")])

    def copy(self, keys: Iterable[str]) -> None:
        """Add those that are not in the archive yet and still exist. Most are compressed already."""
        for key in sorted(set(keys) - self.copied):
            try:
                file = self._files.open(key)
            except FileNotFoundError:
                continue
            with file, self._zipped.open(archive.FILES + key, "w", force_zip64=True) as entry:
                shutil.copyfileobj(file, entry, CHUNK_BYTES)
            self.copied.add(key)


def _consistent_snapshot(store: Store, revision: str, path: Path, copier: _FileCopier) -> _Snapshot:
    """Copy the rows, and every file that they name.

    Workers delete a result's file soon after replacing it, so the bulk of the files goes first, and the snapshot is
    taken again if one that it names has gone. A file that two snapshots in a row miss is lost.
    """
    copier.copy_all()
    missing: set[str] = set()
    for _ in range(_MAX_SNAPSHOTS):
        snapshot = _take_snapshot(store, revision, path)
        copier.copy(snapshot.needed)
        earlier, missing = missing, snapshot.needed - copier.copied
        if missing <= earlier:
            break
    copier.copy_all()
    return snapshot


def _revision(store: Store) -> str:
    schema.is_current(store.engine)  # refuses a later release's database; an earlier one is backed up as it is
    with store.engine.connect() as connection:
        revision = MigrationContext.configure(connection).get_current_revision()
    if revision is None:
        raise InputError(f"there is nothing to back up in {store.engine.url}: Unswap has never run there")
    return revision


def _take_snapshot(store: Store, revision: str, path: Path) -> _Snapshot:
    path.unlink(missing_ok=True)
    with archive.scratch_database(path).begin() as copy, database.for_reading(store.engine).begin() as live:
        metadata = _create_tables(copy, revision)
        rows = {
            table.name: archive.copy_rows(table, live, copy)
            for table in metadata.sorted_tables
            if table.name not in _TRANSIENT_TABLES
        }
        ids = copy.scalars(select(metadata.tables["videos"].c.id))
        return _Snapshot(rows, tuple(f"{videos.folder(id)}/" for id in ids), _needed_files(copy, metadata))


def _create_tables(connection: Connection, revision: str) -> MetaData:
    """Build the tables as they were at `revision`, and describe them in types that both databases understand."""
    config = schema.config()
    config.attributes["connection"] = connection
    command.upgrade(config, revision)
    metadata = MetaData()

    @event.listens_for(metadata, "column_reflect")
    def generalise(inspector: Any, table: Any, column: dict[str, Any]) -> None:
        column["type"] = JSON(none_as_null=True) if isinstance(column["type"], JSON) else column["type"].as_generic()

    metadata.reflect(connection)
    return metadata


def _needed_files(connection: Connection, metadata: MetaData) -> set[str]:
    results = metadata.tables["results"]
    queries = [select(metadata.tables[table].c[name]) for table, names in _FILE_COLUMNS.items() for name in names]
    queries.append(select(results.c.file_key).where(results.c.superseded_at.is_(None)))
    return {key for query in queries for key in connection.scalars(query) if key}
