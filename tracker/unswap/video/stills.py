"""Videos that are a set of still images: a zip of them, or a TIFF stack.

A zip is read in place and never unpacked, so the names in it only set the order: `2.png` comes before `10.png`.
"""

import io
import lzma
import re
import struct
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import PurePosixPath

import numpy as np
from PIL import Image, ImageOps

from unswap.errors import InputError
from unswap.video import tiff
from unswap.video.index import MissingFrame, Pixels, Planes, StrPath, VideoIndex, check_length, check_size
from unswap.video.shading import Picture, shared_levels

MAX_IMAGE_BYTES = 256 * 2**20

# Pillow reads many more, some by running other programs.
_FORMATS = ("JPEG", "PNG", "BMP", "WEBP", "PPM")
_SUFFIXES = {".jpg", ".jpeg", ".png", ".tif", ".tiff", ".bmp", ".webp", ".pgm", ".ppm"}
_DAMAGE = (
    *(OSError, ValueError, EOFError, SyntaxError, RuntimeError, TypeError, LookupError, ArithmeticError),
    *(
        AttributeError,
        AssertionError,
        zipfile.BadZipFile,
        zlib.error,
        lzma.LZMAError,
        struct.error,
        Image.DecompressionBombError,
    ),
)
_SAMPLED_IMAGES = 9


class _Zip:
    def __init__(self, path: StrPath) -> None:
        self._archive = zipfile.ZipFile(path)
        self._members = sorted(filter(_is_image, self._archive.infolist()), key=_natural_order)
        self.notes: list[str] = []

    def close(self) -> None:
        self._archive.close()

    def count(self) -> int:
        if not self._members:
            raise InputError("The zip holds no images. Unswap reads JPEG, PNG, TIFF, BMP, WebP and PGM.")
        folders = sorted({str(_path(member).parent) for member in self._members})
        if len(folders) > 1:
            raise InputError(
                f"The zip has images in {len(folders)} folders, such as {folders[0]!r} and {folders[1]!r}. "
                "Zip only the folder that holds this video's frames."
            )
        return len(self._members)

    def picture(self, number: int, slices: tuple[int, int] | None) -> Picture:
        member = self._members[number]
        if member.flag_bits & 1:
            raise InputError("the zip needs a password")
        if member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
            # Python cannot bound how much the other methods unpack at a time.
            raise InputError("the zip must use ordinary (deflate) compression, or none")
        if member.file_size > MAX_IMAGE_BYTES:
            raise InputError(f"it unpacks to more than {MAX_IMAGE_BYTES // 2**20} MB")
        with self._archive.open(member) as file:
            return _decode(file.read(member.file_size), slices)


def _decode(data: bytes, slices: tuple[int, int] | None) -> Picture:
    if data.startswith(tiff.MAGIC):
        with closing(tiff.Tiff(io.BytesIO(data), one_frame=True)) as stack:
            return stack.picture(0, slices)
    image: Image.Image = Image.open(io.BytesIO(data), formats=_FORMATS)
    check_size(*image.size)
    if image.format == "PNG" and data[24:26] in (b"\x10\2", b"\x10\6"):  # 16-bit colour, of which Pillow keeps 8.
        import imagecodecs

        return Picture(imagecodecs.png_decode(data)[None, ..., :3])
    image = ImageOps.exif_transpose(image)
    values = np.asarray(image if image.mode.startswith(("I", "F")) or image.mode == "L" else image.convert("RGB"))
    return Picture(np.atleast_3d(values)[None])


def holds_stills(path: StrPath) -> bool:
    with open(path, "rb") as file:
        return file.read(4) in (b"PK\3\4", b"PK\5\6", *tiff.MAGIC)


class Stills:
    """Reads the images of an indexed zip or stack."""

    def __init__(self, path: StrPath, index: VideoIndex) -> None:
        self._images, self._levels = _open(path, index.frame_count), index.levels

    def close(self) -> None:
        self._images.close()

    def cost(self, number: int) -> float:
        return 1

    def pixels(self, number: int, size: tuple[int, int], planes: Planes) -> Pixels:
        shades = _load(self._images, number, planes.slices).shown(self._levels, planes.channel)
        image = Image.fromarray(shades[..., 0] if shades.shape[2] == 1 else shades)
        return np.asarray(image.convert("RGB").resize(size, Image.Resampling.BILINEAR, reducing_gap=2))


def scan(path: StrPath) -> VideoIndex:
    """A damaged image keeps its place, since every later one is still known by its name."""
    with closing(_open(path)) as images:
        with _unreadable():
            count = images.count()
        check_length(count)
        sizes, stacks, extremes, failures = [], [], [], []
        for number in np.unique(np.linspace(0, count - 1, _SAMPLED_IMAGES).astype(int)).tolist():
            try:
                picture = _load(images, number)
            except MissingFrame as error:
                failures.append(str(error))
                continue
            sizes.append(picture.size)
            stacks.append((len(picture.channels), picture.slices, picture.slice_spacing))
            if picture.is_deep:
                extremes.append(picture.extremes())
    if not sizes:
        raise InputError(failures[0])
    width, height = sizes[0]
    notes = images.notes + failures[:1]
    if len(set(sizes)) > 1:
        notes.append(f"The images differ in size. All are shown at {width} x {height} pixels, as the first is.")
    channels, slices, spacing = stacks[0]
    return VideoIndex(
        frame_count=count,
        width=width,
        height=height,
        notes=tuple(notes),
        levels=shared_levels(extremes),
        channels=channels,
        slices=slices,
        slice_spacing=spacing,
    )


def _open(path: StrPath, frames: int | None = None) -> _Zip | tiff.Tiff:
    with open(path, "rb") as file:
        is_zip = file.read(2) == b"PK"
    with _unreadable():
        return _Zip(path) if is_zip else tiff.Tiff(open(path, "rb"), frames)


@contextmanager
def _unreadable() -> Iterator[None]:
    try:
        yield
    except InputError:
        raise
    except _DAMAGE as error:
        raise InputError("The zip or TIFF file is damaged or incomplete, and cannot be opened.") from error


def _load(images: _Zip | tiff.Tiff, number: int, slices: tuple[int, int] | None = None) -> Picture:
    try:
        return images.picture(number, slices)
    except _DAMAGE as error:
        cause = str(error).rstrip(".") if isinstance(error, InputError) else "it is damaged, or not an image"
        raise MissingFrame(f"Image {number + 1:,} cannot be read: {cause}.") from error


def _path(member: zipfile.ZipInfo) -> PurePosixPath:
    return PurePosixPath(member.filename.replace("\\", "/"))


def _is_image(member: zipfile.ZipInfo) -> bool:
    path = _path(member)
    hidden = path.name.startswith(".") or "__MACOSX" in path.parts
    return path.suffix.lower() in _SUFFIXES and not hidden and not member.is_dir()


def _natural_order(member: zipfile.ZipInfo) -> list[str]:
    return [part.zfill(32) if part.isdigit() else part for part in re.split(r"(\d+)", _path(member).stem.lower())]
