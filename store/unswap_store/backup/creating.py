"""Making a backup while people go on working."""

import zipfile
from collections.abc import Iterable
from contextlib import ExitStack, suppress
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import IO, Any, BinaryIO

from alembic import command
from sqlalchemy import JSON, Connection, MetaData, event, select

from unswap.errors import InputError
from unswap_store import Store, bundles, database, drawings, schema, videos
from unswap_store.backup import archive
from unswap_store.files import Files, Missing
from unswap_store.files.base import Copied
from unswap_store.files.checksums import checksum_of
from unswap_store.files.scratch import remove_abandoned, scratch_folder
from unswap_store.tables import now

_TRANSIENT_TABLES = ("alembic_version", "password_attempts", "question_leases", "request_timings", "workers")
_FILE_COLUMNS = {"videos": ("original_key", "source_key"), "media": ("file_key", "index_key", "embedding_key")}
_MAX_SNAPSHOTS = 5


@dataclass(frozen=True)
class _Snapshot:
    rows: dict[str, int]
    folders: tuple[str, ...]
    needed: set[str]
    chains: set[str]  # not needed, since a fit makes them again

    @property
    def in_use(self) -> set[str]:
        return self.needed | self.chains


def back_up(store: Store, output: BinaryIO, scratch: Path | None = None) -> archive.Contents:
    """Write a backup that has every answer acknowledged before the call. The database is only read.

    A copy of the rows is made in the folder `scratch`, by default one in the data folder.
    """
    revision, scratch = _revision(store), scratch or store.settings.scratch_dir
    remove_abandoned(scratch)
    with scratch_folder(scratch) as folder, zipfile.ZipFile(output, "w") as zipped:
        folder.chmod(0o700)
        path = folder / archive.DATABASE
        copier = _FileCopier(store.files, zipped)
        snapshot = _consistent_snapshot(store, revision, path, copier)
        zipped.write(path, archive.DATABASE, zipfile.ZIP_DEFLATED)
        copied = {key: copier.copied[key] for key in sorted(copier.copied) if key.startswith(snapshot.folders)}
        checksums = {archive.FILES + key: each.checksum for key, each in copied.items()}
        contents = archive.Contents(
            format="unswap-backup",
            version=archive.VERSION,
            created_at=now(),
            rows=snapshot.rows,
            files=list(copied),
            missing=sorted(snapshot.needed - copied.keys()),
            checksums=checksums | {archive.DATABASE: checksum_of(path)},
            damaged={key: each.expected for key, each in copied.items() if not each.intact and key in snapshot.in_use},
        )
        zipped.writestr(archive.MANIFEST, contents.model_dump_json(indent=1), zipfile.ZIP_DEFLATED)
    return contents


class _FileCopier:
    def __init__(self, files: Files, zipped: zipfile.ZipFile) -> None:
        self.copied: dict[str, Copied] = {}
        self._files = files
        self._zipped = zipped

    def copy_all(self) -> None:
        keys = (file.key for file in self._files.list("videos"))
        self.copy([key for key in keys if not (drawings.is_drawing(key) or bundles.is_bundle(key))])

    def copy(self, keys: Iterable[str]) -> None:
        """Add those that are not in the archive yet and still exist. Most are compressed already."""
        for key in sorted(set(keys) - self.copied.keys()):
            with suppress(Missing):
                self.copied[key] = self._add(key)

    def _add(self, key: str) -> Copied:
        """The member is begun only once the file is open, since it cannot be taken out again."""
        with ExitStack() as stack:

            @cache
            def member() -> IO[bytes]:
                return stack.enter_context(self._zipped.open(archive.FILES + key, "w", force_zip64=True))

            copied = self._files.copy(key, lambda chunk: member().write(chunk))
            member()  # of an empty file
            return copied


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
        earlier, missing = missing, snapshot.needed - copier.copied.keys()
        if missing <= earlier:
            break
    copier.copy_all()
    return snapshot


def _revision(store: Store) -> str:
    schema.is_current(store.engine)  # refuses a later release's database; an earlier one is backed up as it is
    revision = schema.revision(store.engine)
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
        folders, results = tuple(f"{videos.folder(id)}/" for id in ids), metadata.tables["results"].c
        newest = copy.execute(select(results.video_id, results.generation).where(results.superseded_at.is_(None)))
        return _Snapshot(rows, folders, _needed_files(copy, metadata), {videos.state_key(*row) for row in newest})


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
