"""Whatever holds detections, as one file to send. The same input always gives the same bytes."""

import io
import os
import tempfile
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import IO, Any

from unswap_client.errors import ClientError
from unswap_client.folders import files_of_one_video

_CHUNK = 2**20


@contextmanager
def as_file(detections: Any) -> Iterator[tuple[str, IO[bytes]]]:
    """A file name and a seekable file, from a path, a folder, an open file, or a pandas or Polars DataFrame."""
    is_path = isinstance(detections, str | os.PathLike)
    if is_path and Path(detections).is_file():
        with open(detections, "rb") as file:
            yield Path(detections).name, file
        return
    with tempfile.TemporaryFile() as file:
        if is_path and Path(detections).is_dir():
            name = _zip(Path(detections), file)
        elif is_path:  # a pipe, or nothing
            with open(detections, "rb") as opened:
                name = _copy(opened, file)
        elif hasattr(detections, "columns"):
            name = _table(detections, file)
        elif hasattr(detections, "read"):
            name = _copy(detections, file)
        else:
            raise ClientError(f"Give a path, an open file or a DataFrame, not a {type(detections).__name__}.")
        file.seek(0)
        yield name, file


def _zip(folder: Path, file: IO[bytes]) -> str:
    paths = files_of_one_video(folder)
    if not paths:
        raise ClientError(f"The folder {folder} holds no file of detections.")
    with zipfile.ZipFile(file, "w") as archive:
        for path in paths:
            member = zipfile.ZipInfo(path.relative_to(folder).as_posix())
            archive.writestr(member, path.read_bytes(), zipfile.ZIP_DEFLATED)
    return f"{folder.resolve().name}.zip"


def _table(table: Any, file: IO[bytes]) -> str:
    if hasattr(table, "write_csv"):
        table.write_csv(file)
    else:
        # DeepLabCut's tables keep the frame in an index with no name, and trackpy's repeat it there.
        named = [name for name in table.index.names if name is not None and name not in table.columns]
        plain = table.reset_index(named) if named and table.columns.nlevels == 1 else table
        file.write(plain.to_csv(index=table.columns.nlevels > 1, lineterminator="\n").encode())
    return "detections.csv"


def _copy(opened: Any, file: IO[bytes]) -> str:
    while chunk := opened.read(_CHUNK):
        file.write(chunk.encode() if isinstance(opened, io.TextIOBase) else chunk)
    name = getattr(opened, "name", None)
    return Path(name).name if isinstance(name, str) and name else "detections"
