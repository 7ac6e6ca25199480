"""Zip files, gzip files and folders. Nothing is unpacked to disk, so a member's path is only a name."""

import gzip
import io
import os
import re
import stat
import zipfile
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import IO

from unswap.errors import InputError
from unswap.formats import limits

DATA_SUFFIXES = (
    *(".txt", ".csv", ".tsv", ".xml", ".json", ".h5", ".hdf5", ".slp", ".xlsx", ".parquet"),
    *(".npz", ".nc", ".nwb", ".mdf"),
)
IMAGE_SUFFIXES = (".tif", ".tiff", ".png")
ZARR_FILES = (".zgroup", ".zattrs", ".zarray", ".zmetadata", "zarr.json")


@dataclass(frozen=True)
class Archive:
    """`names` leaves out folders, and the hidden files that macOS adds."""

    names: list[str]
    read: Callable[[str], bytes]

    def rewrite(self, changed: Mapping[str, bytes]) -> bytes:
        names = dict.fromkeys([*self.names, *changed])
        return pack({name: changed[name] if name in changed else self.read(name) for name in names})


def open_zip(data: bytes) -> Archive:
    limits.check(data.count(b"PK\x01\x02"), limits.MAX_MEMBERS, "files in a zip")  # before they are all listed
    archive = zipfile.ZipFile(io.BytesIO(data))
    members = [member for member in archive.infolist() if not member.is_dir()]
    # zipfile reads no more of a member than the size that is stated here.
    limits.check(sum(member.file_size for member in members), limits.MAX_BYTES, "bytes, unpacked")
    for member in members:
        if re.search(r"^[/\\]|^[A-Za-z]:|(^|[/\\])\.\.([/\\]|$)", member.filename):
            raise InputError(f"the zip has a path that leads outside it: {member.filename[:100]!r}")
        if member.flag_bits & 1:
            raise InputError("the zip is protected by a password")
        if member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
            raise InputError("the zip uses an unusual compression method; pack it again with the default, deflate")

    def read(name: str) -> bytes:
        with archive.open(name) as member:
            return _read_limited(member, "bytes, unpacked")

    return Archive([member.filename for member in members if _is_visible(member.filename)], read)


def open_folder(folder: Path, with_images: bool = False) -> Archive:
    paths = {path.relative_to(folder).as_posix(): path for path in sorted(folder.rglob("*"))}
    names = _worth_reading([name for name, path in paths.items() if _is_visible(name) and path.is_file()], with_images)
    limits.check(len(names), limits.MAX_MEMBERS, "files")
    limits.check(sum(paths[name].stat().st_size for name in names), limits.MAX_BYTES, "bytes")
    return Archive(names, lambda name: paths[name].read_bytes())


def _worth_reading(names: list[str], with_images: bool) -> list[str]:
    """Unless asked for, images only where they are labels: beside a list of tracks, or where there is nothing else."""
    graphs, listed = set(geff_files(names)), {name.rpartition("/")[0] for name in names if is_track_list(name)}
    data = {name for name in names if name.lower().endswith(DATA_SUFFIXES) and not name.endswith(ZARR_FILES)} | graphs
    images = (name for name in names if name.lower().endswith(IMAGE_SUFFIXES))
    data.update([name for name in images if with_images or not data or name.rpartition("/")[0] in listed])
    return [name for name in names if name in data]


def is_track_list(name: str) -> bool:
    """As the Cell Tracking Challenge names it."""
    return name.lower().rpartition("/")[2] in ("man_track.txt", "res_track.txt")


def geff_roots(names: list[str]) -> list[str]:
    """The start of the paths of each GEFF graph."""
    matches = (re.fullmatch(r"(|.*/)nodes/ids/(\.zarray|zarr\.json)", name) for name in names)
    return [match[1] for match in matches if match]


def geff_files(names: list[str], root: str | None = None) -> list[str]:
    """Those of one graph or of all, without any images that their groups also hold."""
    roots = geff_roots(names) if root is None else [root]
    starts = tuple(each + part for each in roots for part in ("nodes/", "edges/", *ZARR_FILES))
    return [name for name in names if name.startswith(starts)]


def gunzip(data: bytes) -> bytes:
    with gzip.GzipFile(fileobj=io.BytesIO(data)) as file:
        return _read_limited(file, "bytes, unpacked")


def read_whole(file: IO[bytes]) -> bytes:
    """A file on disk is measured first, and then read in one piece."""
    if isinstance(file, io.TextIOBase):
        raise InputError("the file must be opened in binary mode")
    try:
        status = os.fstat(file.fileno()) if isinstance(file, io.BufferedReader | io.BufferedRandom) else None
    except OSError:
        status = None
    if status is None or not stat.S_ISREG(status.st_mode):
        return _read_limited(file, "bytes")
    limits.check(status.st_size, limits.MAX_BYTES, "bytes")
    return file.read(status.st_size)


def _read_limited(file: IO[bytes] | gzip.GzipFile, what: str) -> bytes:
    content = io.BytesIO()
    while chunk := file.read(2**20):
        content.write(chunk)
        limits.check(content.tell(), limits.MAX_BYTES, what)
    return content.getvalue()


def pack(members: Mapping[str, bytes]) -> bytes:
    """A zip that depends only on its members, not on the time."""
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w") as archive:
        for name, data in members.items():
            archive.writestr(zipfile.ZipInfo(name), data, zipfile.ZIP_DEFLATED)
    return file.getvalue()


def _is_visible(name: str) -> bool:
    return not any(part.startswith((".", "__MACOSX")) and part not in (".", *ZARR_FILES) for part in name.split("/"))
