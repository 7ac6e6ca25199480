"""A file's bytes, out of any zip or gzip around them, and parsed once as the kind of container that they are."""

import gzip
import re
from collections.abc import Callable
from contextlib import suppress
from functools import cached_property
from os import PathLike
from pathlib import Path, PurePosixPath
from typing import TYPE_CHECKING, Any, Literal
from xml.etree.ElementTree import Element

from unswap.errors import InputError
from unswap.formats import refusals
from unswap.formats.containers import archive, documents, hdf5, numpy_archive, typed
from unswap.formats.containers.delimited import DelimitedGrid
from unswap.formats.containers.text import Text, decode
from unswap.formats.labels import listing, printable
from unswap.formats.options import OptionNeeded, ReadOptions
from unswap.formats.source import File

if TYPE_CHECKING:
    from unswap.formats.containers.grid import Grid

Kind = Literal["table", "xml", "json", "hdf5", "arrays", "tiff", "folder"]

# What CVAT, idtracker.ai and MOTChallenge call the file that matters in the folders that they write.
_MAIN_FILES = ("annotations.xml", "trajectories.h5", "trajectories.csv", "det.txt", "gt.txt")
_SHARES = rb"([ \t]+-?([01]([.,][0-9]*)?|[0-9]([.,][0-9]*)?e-[0-9]+)){4}"
_LABEL_LINE = re.compile(rb"\s*[0-9]+(\.0*)?" + _SHARES + rb"(\s|$)", re.IGNORECASE)
_LABEL_LINE_WITH_ID = re.compile(rb"\s*[0-9]+(\.0*)?[ \t]+-?[0-9]+(\.0*)?" + _SHARES + rb"(\s|$)", re.IGNORECASE)
_IMAGE = re.compile(r"\.(png|jpe?g|tiff?|bmp)\b", re.IGNORECASE)
# TRex names a file for each animal: the video's name, a prefix and the animal's number.
_ANIMAL_FILE = re.compile(r"(.+)_[^\W\d_]+([0-9]{1,9})\.(?:csv|npz)", re.IGNORECASE)
_TREX_EXTRAS = re.compile(r"_(posture|recognition|visual_field|tracklet_images\w*|heatmap\w*)$")


class Upload:
    """`repack` puts corrected bytes back in the zip or gzip that these came from."""

    def __init__(self, data: bytes, options: ReadOptions) -> None:
        self.data, self.options = data, options
        self.folder: archive.Archive | None = None
        self.folder_format = self.outer_suffix = ""
        self.repack: Callable[[bytes], bytes] = bytes
        self.notes: list[str] = []

    @cached_property
    def kind(self) -> Kind:
        if self.folder:
            return "folder"
        if any(self.data.startswith(hdf5.SIGNATURE, offset) for offset in (0, 512, 1024, 2048)):
            return "hdf5"
        if re.match(rb"II[*+]\0|MM\0[*+]", self.data):
            return "tiff"
        if self.table_suffix:
            return "table" if self.table_suffix != ".npz" or numpy_archive.is_table(self.arrays) else "arrays"
        refusals.check_binary(self.data)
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
        if self.data.startswith(b"PK\x03\x04"):
            return ".xlsx" if _is_workbook(archive.open_zip(self.data)) else ".npz"
        return ".parquet" if self.data.startswith(b"PAR1") else ""

    @cached_property
    def arrays(self) -> numpy_archive.Arrays:
        return numpy_archive.read_arrays(archive.open_zip(self.data))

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
        if self.table_suffix == ".npz":
            return numpy_archive.ArchiveGrid(self.arrays)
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
        return _from_archive(archive.open_folder(Path(file), options.format == "labels"), options)
    data = _read(file)
    if data.startswith(b"\x1f\x8b"):
        upload = inner_upload(archive.gunzip(data), options)
        upload.outer_suffix, upload.repack = ".gz", lambda corrected: gzip.compress(corrected, 6, mtime=0)
        return upload
    if data.startswith((b"PK\x03\x04", b"PK\x05\x06")) and not _is_one_file(members := archive.open_zip(data)):
        return _from_archive(members, options)
    return Upload(data, options)


def in_memory(data: Any, options: ReadOptions) -> Upload:
    upload = Upload(b"", options)
    upload.kind, upload.grid = "table", typed.from_memory(data)
    return upload


def is_label_file(name: str) -> bool:
    """YOLO's files are numbered by frame."""
    return re.search(r"[0-9][^/]*\.txt$", name[-255:], re.IGNORECASE) is not None


def animal_files(members: archive.Archive) -> dict[str, tuple[str, str]]:
    """The video and the animal of each file that is named as TRex names them."""
    matches = {name: _ANIMAL_FILE.fullmatch(name[-255:]) for name in members.names}
    return {name: (m[1], str(int(m[2]))) for name, m in matches.items() if m and not _TREX_EXTRAS.search(m[1])}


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


def _is_one_file(members: archive.Archive) -> bool:
    return _is_workbook(members) or numpy_archive.is_one(members)


def inner_upload(data: bytes, options: ReadOptions) -> Upload:
    if data.startswith(b"\x1f\x8b") or (data.startswith(b"PK\x03\x04") and not _is_one_file(archive.open_zip(data))):
        raise InputError("an archive inside an archive is not read; unpack it first")
    return Upload(data, options)


def _from_archive(members: archive.Archive, options: ReadOptions) -> Upload:
    if whole := _folder_format(members, options):
        upload = Upload(b"", options)
        upload.folder, upload.folder_format = members, whole
    else:
        name = _main_file(members, options)
        upload = inner_upload(members.read(name), options)
        upload.repack = lambda corrected: members.rewrite({name: corrected})
        if len(members.names) > 1:
            upload.notes.append(f"Only {name} was read, of {len(members.names):,} files.")
    upload.outer_suffix = ".zip"
    return upload


def _folder_format(members: archive.Archive, options: ReadOptions) -> str:
    """The format whose files are read together, if the archive holds one."""
    if options.format in ("yolo", "trex", "ctc", "labels", "geff", "napari"):
        return options.format
    if cells := _cell_format(members, options):
        return cells
    return "yolo" if _holds_labels(members, options) else "trex" if _holds_animals(members, options) else ""


def _cell_format(members: archive.Archive, options: ReadOptions) -> str:
    names = members.names
    if options.format or (options.video in names and not archive.is_track_list(str(options.video))):
        return ""
    if archive.geff_roots(names):
        return "geff"
    images = sum(name.lower().endswith(archive.IMAGE_SUFFIXES) for name in names)
    if images and any(map(archive.is_track_list, names)):
        return "ctc"
    if napari_files(members):
        return "napari"
    return "labels" if images > 1 and not any(name.lower().endswith(archive.DATA_SUFFIXES) for name in names) else ""


def napari_files(members: archive.Archive) -> tuple[str, str] | None:
    """A table and the JSON of its graph, if there is nothing else."""
    names = sorted((name for name in members.names if name.lower().endswith(archive.DATA_SUFFIXES)), key=_is_graph)
    return (names[0], names[1]) if [_is_graph(name) for name in names] == [False, True] else None


def _is_graph(name: str) -> bool:
    return name.lower().endswith("graph.json")


def _holds_labels(members: archive.Archive, options: ReadOptions) -> bool:
    contents = (members.read(name) for name in members.names if is_label_file(name))
    first = next((content for content in contents if content.strip()), None)
    if first is None:
        return False
    line, several = decode(first, options.encoding).data, sum(map(is_label_file, members.names)) > 1
    return bool(_LABEL_LINE.match(line) or (several and not options.video and _LABEL_LINE_WITH_ID.match(line)))


def _holds_animals(members: archive.Archive, options: ReadOptions) -> bool:
    from unswap.formats.tools.trex import TABLE

    name = next(iter(animal_files(members)), None)
    if name is None or options.format or options.video in members.names:
        return False
    first = inner_upload(members.read(name), options)
    return first.kind == "table" and first.grid.find(TABLE.is_header) is not None


def _main_file(members: archive.Archive, options: ReadOptions) -> str:
    names = [name for name in members.names if name.lower().endswith(archive.DATA_SUFFIXES)]
    stacks = [name for name in members.names if name.lower().endswith((".tif", ".tiff"))]
    if options.video in names + stacks:
        return str(options.video)
    names = names or stacks
    if "mimetype" in members.names:
        raise InputError("it is an OpenDocument file. Save it as .xlsx or CSV")
    for main in _MAIN_FILES:
        if matches := [name for name in names if PurePosixPath(name).name.lower() == main]:
            names = matches
            break
    if not names:
        hint = ". Images are given as the video" if _IMAGE.search(" ".join(members.names[:20])) else ""
        raise InputError(f"it holds no file of detections ({', '.join(archive.DATA_SUFFIXES)}){hint}")
    if len(names) > 1:
        _refuse_files_of_frames(members, names, options)
        message = f"it holds several files. Set the option video to one of {listing(names)}"
        raise OptionNeeded(message, "video", map(printable, names))
    return names[0]


def _refuse_files_of_frames(members: archive.Archive, names: list[str], options: ReadOptions) -> None:
    """Choosing one of them would not help."""
    if len({PurePosixPath(name).suffix for name in names}) == 1 and names[0].endswith((".xml", ".json")):
        kind = None
        with suppress(InputError):
            kind = refusals.explain(inner_upload(members.read(names[0]), options))
        if kind:
            raise InputError(f"{printable(names[0])}: {kind}")
