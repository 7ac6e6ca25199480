"""A file's bytes, out of any zip or gzip around them, and parsed once as the kind of container that they are."""

import gzip
import re
from collections.abc import Callable
from functools import cached_property
from os import PathLike
from pathlib import Path, PurePosixPath
from typing import TYPE_CHECKING, Any, Literal
from xml.etree.ElementTree import Element

from unswap.errors import InputError
from unswap.formats.containers import archive, documents, hdf5, typed
from unswap.formats.containers.delimited import DelimitedGrid
from unswap.formats.containers.text import Text, decode
from unswap.formats.labels import listing, printable
from unswap.formats.options import OptionNeeded, ReadOptions
from unswap.formats.source import File

if TYPE_CHECKING:
    from unswap.formats.containers.grid import Grid

Kind = Literal["table", "xml", "json", "hdf5", "folder"]

# What CVAT, idtracker.ai and MOTChallenge call the file that matters in the folders that they write.
_MAIN_FILES = ("annotations.xml", "trajectories.h5", "trajectories.csv", "det.txt", "gt.txt")
_LABEL_LINE = re.compile(
    rb"\s*[0-9]+(\.0*)?([ \t]+-?([01]([.,][0-9]*)?|[0-9]([.,][0-9]*)?e-[0-9]+)){4}(\s|$)", re.IGNORECASE
)
_PICKLE = "pickles and NumPy files can run code when opened, so they are refused. "
_REFUSED = {
    rb"\x93NUMPY|\x80[\x02-\x05]": _PICKLE + "Use the HDF5 or CSV file that idtracker.ai or DeepLabCut also writes",
    rb"\xd0\xcf\x11\xe0": "it is an old or password-protected Excel file. Save it as .xlsx or CSV",
    rb"....ftyp|RIFF|\x1a\x45\xdf\xa3|\x89PNG|\xff\xd8\xff": "it is a video or an image, not a file of detections",
}


class Upload:
    """`repack` puts corrected bytes back in the zip or gzip that these came from."""

    def __init__(self, data: bytes, options: ReadOptions) -> None:
        self.data, self.options = data, options
        self.folder: archive.Archive | None = None
        self.outer_suffix = ""
        self.repack: Callable[[bytes], bytes] = bytes
        self.notes: list[str] = []

    @cached_property
    def kind(self) -> Kind:
        if self.folder:
            return "folder"
        if any(self.data.startswith(hdf5.SIGNATURE, offset) for offset in (0, 512, 1024, 2048)):
            return "hdf5"
        if self.table_suffix:
            return "table"
        for signature, message in _REFUSED.items():
            if re.match(signature, self.data, re.DOTALL):
                raise InputError(message)
        start = self.text.data[:4096].lstrip()
        if not start and not self.text.data.strip():
            raise InputError("it is empty")
        if start.startswith(b"<"):
            return "xml"
        if _LABEL_LINE.match(start) and not (self.options.columns or self.options.format):
            raise InputError("it looks like YOLO's labels for one frame. Zip the whole folder of labels")
        return "json" if re.match(rb'\{|\[\s*[\[\]{"]', start) else "table"

    @cached_property
    def table_suffix(self) -> str:
        """For a table that is not text."""
        return {b"PAR1": ".parquet", b"PK\x03\x04": ".xlsx"}.get(self.data[:4], "")

    @cached_property
    def text(self) -> Text:
        text = decode(self.data, self.options.encoding)
        if text.guessed:
            self.notes.append(
                f"The text is not UTF-8 and was read as {text.encoding}; the option encoding changes that."
            )
        return text

    @cached_property
    def grid(self) -> "Grid":
        if self.table_suffix == ".parquet":
            return typed.from_parquet(self.data)
        if self.table_suffix == ".xlsx":
            from unswap.formats.containers.workbook import WorkbookGrid

            return WorkbookGrid(self.data, self.options.decimal)
        return DelimitedGrid(self.text, self.options.decimal)

    @cached_property
    def xml(self) -> Element:
        return documents.parse_xml(self.text.data)

    @cached_property
    def json(self) -> Any:
        return documents.parse_json(self.text.data)

    @cached_property
    def tree(self) -> hdf5.Tree:
        return hdf5.read_tree(self.data)


def open_upload(file: File, options: ReadOptions) -> Upload:
    if isinstance(file, str | PathLike) and Path(file).is_dir():
        return _from_archive(archive.open_folder(Path(file)), options)
    data = _read(file)
    if data.startswith(b"\x1f\x8b"):
        upload = _inner(archive.gunzip(data), options)
        upload.outer_suffix, upload.repack = ".gz", lambda corrected: gzip.compress(corrected, 6, mtime=0)
        return upload
    if data.startswith((b"PK\x03\x04", b"PK\x05\x06")) and not _is_workbook(members := archive.open_zip(data)):
        return _from_archive(members, options)
    return Upload(data, options)


def in_memory(data: Any, options: ReadOptions) -> Upload:
    upload = Upload(b"", options)
    upload.kind, upload.grid = "table", typed.from_memory(data)
    return upload


def is_label_file(name: str) -> bool:
    """YOLO's files are numbered by frame."""
    return re.search(r"[0-9][^/]*\.txt$", name[-255:], re.IGNORECASE) is not None


def _read(file: File) -> bytes:
    if not isinstance(file, str | PathLike):
        return archive.read_whole(file)
    try:
        with open(file, "rb") as opened:
            return archive.read_whole(opened)
    except OSError as error:
        raise InputError(f"it cannot be opened: {error.strerror}") from error


def _is_workbook(members: archive.Archive) -> bool:
    return "xl/workbook.xml" in members.names


def _inner(data: bytes, options: ReadOptions) -> Upload:
    if data.startswith(b"\x1f\x8b") or (data.startswith(b"PK\x03\x04") and not _is_workbook(archive.open_zip(data))):
        raise InputError("an archive inside an archive is not read; unpack it first")
    return Upload(data, options)


def _from_archive(members: archive.Archive, options: ReadOptions) -> Upload:
    if options.format == "yolo" or _holds_labels(members, options):
        upload = Upload(b"", options)
        upload.folder = members
    else:
        name = _main_file(members, options)
        upload = _inner(members.read(name), options)
        upload.repack = lambda corrected: members.rewrite({name: corrected})
        if len(members.names) > 1:
            upload.notes.append(f"Only {name} was read, of {len(members.names):,} files.")
    upload.outer_suffix = ".zip"
    return upload


def _holds_labels(members: archive.Archive, options: ReadOptions) -> bool:
    contents = (members.read(name) for name in members.names if is_label_file(name))
    first = next((content for content in contents if content.strip()), None)
    return first is not None and _LABEL_LINE.match(decode(first, options.encoding).data) is not None


def _main_file(members: archive.Archive, options: ReadOptions) -> str:
    names = [name for name in members.names if name.lower().endswith(archive.DATA_SUFFIXES)]
    if options.video in names:
        return str(options.video)
    if "mimetype" in members.names:
        raise InputError("it is an OpenDocument file. Save it as .xlsx or CSV")
    for main in _MAIN_FILES:
        if matches := [name for name in names if PurePosixPath(name).name.lower() == main]:
            names = matches
            break
    if not names:
        raise InputError(f"it holds no file of detections ({', '.join(archive.DATA_SUFFIXES)})")
    if len(names) > 1:
        message = f"it holds several files. Set the option video to one of {listing(names)}"
        raise OptionNeeded(message, "video", map(printable, names))
    return names[0]
