"""From a file or an array to a Source."""

import struct
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from unswap.answers import Answer
from unswap.errors import InputError
from unswap.formats.assembly import assemble
from unswap.formats.catalogue import Format
from unswap.formats.found import Found
from unswap.formats.labels import printable
from unswap.formats.options import ReadOptions
from unswap.formats.source import File, Source

if TYPE_CHECKING:
    from unswap.formats.upload import Upload

# What parsers and array operations raise when a file's structure is not the one that its format promises.
_DAMAGE = (
    *(ValueError, TypeError, LookupError, AttributeError, ArithmeticError, EOFError, OSError, RuntimeError),
    *(SyntaxError, struct.error, zlib.error, zipfile.BadZipFile),
)


def read(file: File, name: str | None = None, options: ReadOptions | None = None) -> Source:
    """Read detections from a path or a binary file, in whichever format its content shows.

    `name` is used in messages. Raises InputError, or OptionNeeded where an option would settle the matter.
    """
    from unswap.formats.upload import open_upload

    name = _name(file, name)
    with blaming(name):
        upload = open_upload(file, options or ReadOptions())
        entry, found = find_detections(upload)
        return assemble(found, upload.options, entry.key, entry.label, _suffix(upload, entry, name))


def read_array(data: Any, options: ReadOptions | None = None) -> Source:
    """Read detections from a data frame, a dict of columns or an array.

    An array of shape (n, 3) is frame, x and y; wider ones need the option `columns`. Shape (frames, animals, 2 or 3)
    holds trajectories, and (frames, animals, keypoints, 2 or 3) poses, with NaN where missing.
    """
    from unswap.formats import wide
    from unswap.formats.upload import in_memory

    options = options or ReadOptions()
    with blaming("the data"):
        if isinstance(data, np.ndarray) and data.ndim > 2:
            return assemble(wide.from_array(data), options, "array", "Array", "")
        entry, found = find_detections(in_memory(data, options))
        return assemble(found, options, entry.key, entry.label, "")


def read_answers(file: File, source: Source, name: str | None = None, *, limit: int | None = None) -> list[Answer]:
    """Read an answers.csv. The file has detection ids, and the answers have rows of `source.detections`.

    A file of more than `limit` answers is refused.
    """
    from unswap.formats import answers

    with blaming(_name(file, name)):
        return answers.read(file, source, limit)


def find_detections(upload: "Upload") -> tuple[Format, Found]:
    from unswap.formats import recognition

    return recognition.find_detections(upload)


@contextmanager
def blaming(name: str) -> Iterator[None]:
    """Make whatever goes wrong with a file an InputError that names the file."""
    try:
        with np.errstate(all="ignore"):  # values that overflow are refused by name afterwards
            yield
    except InputError as error:
        error.args = (printable(f"{name}: {error}"),)
        raise
    except _DAMAGE as error:
        detail = f"{error} is missing" if isinstance(error, KeyError) else str(error)
        raise InputError(printable(f"{name}: it is damaged, or not laid out as expected ({detail[:200]})")) from error


def _name(file: File, name: str | None) -> str:
    return name or (Path(file).name or str(file) if isinstance(file, str | PathLike) else "the file")


def _suffix(upload: "Upload", entry: Format, name: str) -> str:
    if upload.outer_suffix == ".zip":
        return ".zip"
    own = Path(name.lower().removesuffix(".gz")).suffix
    text_suffix = own if upload.kind == "table" and own in (".csv", ".tsv", ".txt") else entry.suffix
    return (upload.table_suffix or text_suffix) + upload.outer_suffix
