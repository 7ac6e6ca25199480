"""Label images, in which each object's pixels have a value of their own: a file for each frame, or one TIFF of all."""

import io
import re
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import closing
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from unswap.errors import InputError
from unswap.formats import limits, times
from unswap.formats.containers.archive import IMAGE_SUFFIXES, Archive
from unswap.formats.labels import listing, printable
from unswap.formats.options import OptionNeeded

Volume = Any  # (slices, height, width) whole numbers

NOT_LABELS = "not a label image, in which each object has one value and the background 0. Images are given as the video"

_DIGITS = re.compile(r"[0-9]+")
_MASK_NAME = re.compile(r"mask|label|seg|man_track", re.IGNORECASE)
_MOST_CHANNELS = 4  # Python's writers call a stack's slices channels unless told otherwise; so many are slices
_CALIBRATION = ("spacing", "unit", "finterval", "tunit")


@dataclass(frozen=True)
class Movie:
    """`volumes` gives the image of each of `frames`. `names` are their files, unless all are in one."""

    frames: list[int]
    volumes: Callable[[], Iterator[Volume]]
    names: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)


def from_stack(data: bytes) -> Movie:
    from unswap.video.tiff import Tiff

    def volumes() -> Iterator[Volume]:
        with closing(Tiff(io.BytesIO(data))) as tiff:
            yield from _counted(_volume(tiff.planes(number)) for number in range(tiff.count()))

    with closing(Tiff(io.BytesIO(data))) as tiff:
        return Movie(list(range(tiff.count())), volumes, notes=tiff.notes)


def frame_rate(data: bytes) -> float | None:
    """As an ImageJ stack states it."""
    with _opened(data) as tiff:
        about = tiff.imagej_metadata or {}
    return times.lapse_rate(float(about.get("finterval", 0)), str(about.get("tunit", "s")))


def _opened(data: bytes) -> Any:
    """Only for its description, and without the other files that some descriptions name."""
    import tifffile

    return tifffile.TiffFile(io.BytesIO(data), is_ome=False, is_mmstack=False, is_ndtiff=False)


def from_files(members: Archive, names: list[str], chosen: str | None) -> Movie:
    """The series among `names`, whose names differ only in the frame's number. `chosen` picks one of several."""
    series = defaultdict(list)
    for name in names:
        folder, slash, own = name.rpartition("/")
        if name.lower().endswith(IMAGE_SUFFIXES):
            series[folder + slash + _DIGITS.sub("#", own)].append(name)
    if not series:
        raise InputError(f"it holds no label images ({', '.join(IMAGE_SUFFIXES)})")
    likely = [chosen] if chosen in series else [key for key in series if _MASK_NAME.search(key)] or list(series)
    if len(likely) > 1:
        message = f"it holds several series of images. Set the option video to one of {listing(map(str, likely))}"
        raise OptionNeeded(message, "video", map(printable, series))
    files = series[str(likely[0])]
    frames, files = map(list, zip(*sorted(zip(_frames(files), files, strict=True)), strict=True))
    notes = [f"Only the images {likely[0]} were read."] if len(series) > 1 else []
    return Movie(frames, lambda: _counted(_from_file(members.read(name), name) for name in files), files, notes)


def _frames(names: list[str]) -> list[int]:
    """The one number in the names that changes."""
    fields = list(zip(*(map(int, _DIGITS.findall(name.rpartition("/")[2])) for name in names), strict=True))
    varying = [numbers for numbers in fields if len(set(numbers)) > 1] or fields[-1:] or [(0,)]
    if len(varying) > 1 or len(set(varying[0])) < len(names):
        raise InputError(
            f"the images' names do not each give one frame: {listing(names, 3)}. "
            "Save a file for each frame, with all its slices, and keep each movie in a folder of its own"
        )
    return list(varying[0])


def _from_file(data: bytes, name: str) -> Volume:
    from PIL import Image

    from unswap.video.index import check_size
    from unswap.video.tiff import MAGIC, Tiff

    try:
        if not data.startswith(MAGIC):
            with Image.open(io.BytesIO(data), formats=["PNG"]) as image:
                check_size(*image.size)
                return _volume([[np.atleast_3d(np.asarray(image))]])
        with closing(Tiff(io.BytesIO(data))) as tiff:
            if any("cut short" in note for note in tiff.notes):
                raise InputError("it is cut short")
            return _volume([(plane for at in range(tiff.count()) for plane in _one_channel(tiff.planes(at)))])
    except InputError as error:
        raise InputError(f"{name}: {error}") from error
    except (OSError, ValueError, Image.DecompressionBombError) as error:
        raise InputError(f"{name} is damaged, or is neither TIFF nor PNG") from error


def _one_channel(channels: Sequence[Iterable[Any]]) -> Iterator[Any]:
    if 1 < len(channels) <= _MOST_CHANNELS:
        raise InputError(f"it has {len(channels)} channels, so it is {NOT_LABELS}")
    return (plane for slices in channels for plane in slices)


def _volume(channels: Sequence[Iterable[Any]]) -> Volume:
    """From each channel's planes, which are (height, width, samples)."""
    planes = []
    for plane in _one_channel(channels):
        if plane.shape[2] > 1:
            raise InputError(f"it is in colour, so it is {NOT_LABELS}")
        if plane.dtype.kind in "fi" and not ((plane >= 0) & (plane < 2**32) & (plane == np.floor(plane))).all():
            raise InputError(f"it has fractions or values below 0, so it is {NOT_LABELS}")
        planes.append(plane[..., 0].astype(np.uint8) if plane.dtype == bool else plane[..., 0])
        limits.check(len(planes) * plane.size, limits.MAX_FRAME_VOXELS, "voxels in a frame")
    return np.stack(planes)


def _counted(volumes: Iterable[Volume]) -> Iterator[Volume]:
    total = 0
    for volume in volumes:
        limits.check(total := total + volume.size, limits.MAX_VOXELS, "voxels")
        yield volume


def encode(volumes: Iterable[Volume], count: int | None = None, like: bytes = b"") -> bytes:
    """One volume, or a stack of `count`, as TIFF or PNG `like` another file, and with a TIFF's calibration."""
    import tifffile
    from PIL import Image

    file, rest = io.BytesIO(), iter(volumes)
    first = next(rest)
    if like.startswith(b"\x89PNG"):
        if first.dtype.itemsize > 2:
            raise InputError("a PNG cannot hold labels above 65,535; choose the export ctc")
        Image.fromarray(first[0]).save(file, "PNG")
        return file.getvalue()
    sizes = {"T": count, "Z": len(first) if len(first) > 1 else None, "Y": first.shape[1], "X": first.shape[2]}
    about: dict[str, Any] = {"axes": "".join(axis for axis, size in sizes.items() if size)}
    options: dict[str, Any] = {"compression": "zlib", "compressionargs": {"level": 1}, "maxworkers": 1}
    if like:
        with _opened(like) as old:
            about |= {key: value for key, value in (old.imagej_metadata or {}).items() if key in _CALIBRATION}
            page = old.pages.first
            options |= {"resolution": page.resolution, "resolutionunit": page.resolutionunit}
            options["imagej"] = old.is_imagej and first.dtype.itemsize <= 2

    def planes() -> Iterator[Any]:
        yield from first
        for volume in rest:
            yield from volume

    shape = tuple(size for size in sizes.values() if size)
    tifffile.imwrite(
        file, planes(), shape=shape, dtype=first.dtype, photometric="minisblack", metadata=about, **options
    )
    return file.getvalue()
