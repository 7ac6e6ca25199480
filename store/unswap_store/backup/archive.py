"""The layout of a backup, which is a zip.

``manifest.json``    a `Contents`
``database.sqlite``  the rows, whichever database they came from, so that the usual migrations bring an old backup up
                     to date
``files/KEY``        the stored files
"""

from datetime import datetime
from pathlib import Path
from typing import Annotated, Literal

from pydantic import BaseModel, Field
from sqlalchemy import URL, Connection, Engine, NullPool, Table, create_engine

VERSION = 1
MANIFEST = "manifest.json"
DATABASE = "database.sqlite"
FILES = "files/"

_BATCH_ROWS = 2000

Checksum = Annotated[str, Field(pattern="^[0-9a-f]{64}$")]


class Contents(BaseModel):
    format: Literal["unswap-backup"]
    version: int
    created_at: datetime
    rows: dict[str, int]  # by table
    files: list[str]
    missing: list[str]  # keys that the database names and the storage had lost
    # The first release wrote neither of these, and ignores them.
    checksums: dict[str, Checksum] = {}  # the SHA-256 of each member of the zip but the manifest, by its name
    damaged: dict[
        str, Checksum | None
    ] = {}  # keys of files that were damaged in the storage, with their right checksums


def scratch_database(path: Path) -> Engine:
    """A plain SQLite file, with no write-ahead log beside it."""
    return create_engine(URL.create("sqlite", database=str(path)), poolclass=NullPool, hide_parameters=True)


def copy_rows(table: Table, source: Connection, target: Connection) -> int:
    count = 0
    with source.execute(table.select().execution_options(yield_per=_BATCH_ROWS)) as result:
        for batch in result.mappings().partitions(_BATCH_ROWS):
            target.execute(table.insert(), [dict(row) for row in batch])
            count += len(batch)
    return count
