"""Restoring a backup. The database takes all of it in one transaction, or none."""

import hashlib
import shutil
import zipfile
import zlib
from pathlib import Path
from typing import BinaryIO, cast

from pydantic import ValidationError
from sqlalchemy import Connection, Engine, func, select, text
from sqlalchemy.exc import DatabaseError

from unswap.errors import InputError
from unswap_store import Store, database, schema
from unswap_store.backup import archive
from unswap_store.files.base import is_key
from unswap_store.files.checksums import is_whole_zip
from unswap_store.files.scratch import scratch_folder
from unswap_store.tables import Base, User, Video
from unswap_store.tables.people import OWNER_ID

_UNKNOWN = "0" * 64


def restore(store: Store, backup: BinaryIO) -> archive.Contents:
    """Fill a database that has no videos and no accounts but the owner's. `backup` must be seekable."""
    try:
        with zipfile.ZipFile(backup) as zipped, scratch_folder(store.settings.scratch_dir) as scratch:
            contents = _read_manifest(zipped)
            _verify(zipped, contents)
            rows = _unpack_database(zipped, scratch / archive.DATABASE)
            schema.upgrade(store.engine)
            with store.engine.connect() as connection:
                _require_empty(connection)
            # Files go first, so that no row ever names one that is absent. A second try writes over them.
            for key in contents.files:
                with zipped.open(archive.FILES + key) as file:
                    store.files.put(key, cast(BinaryIO, file), _right_checksum(contents, key))
            _replace_rows(rows, store.engine)
    except (zipfile.BadZipFile, zlib.error, EOFError, NotImplementedError) as error:
        raise InputError(f"this is not a backup, or it is damaged or cut short: {error}") from error
    return contents


def _read_manifest(zipped: zipfile.ZipFile) -> archive.Contents:
    try:
        contents = archive.Contents.model_validate_json(zipped.read(archive.MANIFEST))
    except KeyError as error:  # a backup that ends just after a zip inside it opens as that zip
        raise InputError("this zip is not a backup, or it is cut short") from error
    except ValidationError as error:
        raise InputError("this zip is not a backup that this release of Unswap can read") from error
    if contents.version > archive.VERSION:
        raise InputError("the backup was written by a newer release of Unswap: upgrade this one")
    expected = {archive.DATABASE, *(archive.FILES + key for key in contents.files)}
    if not expected <= set(zipped.namelist()) or not all(map(is_key, contents.files)):
        raise InputError("the backup is damaged: its files are not those that its manifest lists")
    return contents


def _verify(zipped: zipfile.ZipFile, contents: archive.Contents) -> None:
    """Read it all before anything is written. A backup with no checksums still has those of the zip."""
    for name in (archive.DATABASE, *(archive.FILES + key for key in contents.files)):
        with zipped.open(name) as member:
            found = hashlib.file_digest(cast(zipfile.ZipExtFile, member), "sha256").hexdigest()
        if found != contents.checksums.get(name, found):
            raise InputError(f"the backup is damaged: {name} does not match its checksum")
        if name.endswith(".npz") and name not in contents.checksums:
            with zipped.open(name) as member:
                if not is_whole_zip(member):
                    contents.damaged[name.removeprefix(archive.FILES)] = None


def _right_checksum(contents: archive.Contents, key: str) -> str | None:
    """A file that was damaged before the backup must not come back with a checksum that vouches for it."""
    return (contents.damaged[key] or _UNKNOWN) if key in contents.damaged else None


def _unpack_database(zipped: zipfile.ZipFile, path: Path) -> Engine:
    with zipped.open(archive.DATABASE) as packed, path.open("wb") as file:
        shutil.copyfileobj(packed, file)
    engine = archive.scratch_database(path)
    try:
        schema.upgrade(engine)
    except DatabaseError as error:
        raise InputError(f"the backup's database is damaged: {error.orig}") from error
    return engine


def _require_empty(connection: Connection) -> None:
    videos = connection.scalar(select(func.count()).select_from(Video))
    people = connection.scalar(select(func.count()).select_from(User).where(User.id != OWNER_ID))
    if videos or people:
        raise InputError(
            f"{connection.engine.url} is in use (videos: {videos}, accounts: {people}), so nothing was restored. "
            "Restore into a new data folder or an empty database."
        )


def _replace_rows(rows: Engine, engine: Engine) -> None:
    tables = Base.metadata.sorted_tables
    with rows.connect() as source, database.for_writing(engine).begin() as target:
        if engine.name == "postgresql":  # as SQLite's write lock does, keep a running server from adding work
            target.execute(text("LOCK TABLE users, videos IN EXCLUSIVE MODE"))
        _require_empty(target)
        # A server that has only been started has made an owner and a first project.
        for table in reversed(tables):
            target.execute(table.delete())
        for table in tables:
            archive.copy_rows(table, source, target)
