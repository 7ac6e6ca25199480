"""Videos that are a set of still images: a zip of them, or the pages of a TIFF stack.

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
from unswap.video.index import MissingFrame, Pixels, StrPath, VideoIndex, check_length, check_size

MAX_IMAGE_BYTES = 256 * 2**20

# Pillow reads many more, some by running other programs.
_FORMATS = ("JPEG", "PNG", "TIFF", "BMP", "WEBP", "PPM")
_SUFFIXES = {".jpg", ".jpeg", ".png", ".tif", ".tiff", ".bmp", ".webp", ".pgm", ".ppm"}
_TIFF_MAGIC = (b"II*\0", b"MM\0*", b"II+\0", b"MM\0+")
_DAMAGE = (
    *(OSError, ValueError, EOFError, SyntaxError, RuntimeError, TypeError, KeyError, IndexError, OverflowError),
    *(zipfile.BadZipFile, zlib.error, lzma.LZMAError, struct.error, Image.DecompressionBombError),
)
_SAMPLED_IMAGES = 9


class _Zip:
    def __init__(self, path: StrPath) -> None:
        self._archive = zipfile.ZipFile(path)
        self._members = sorted(filter(_is_image, self._archive.infolist()), key=_natural_order)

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

    def open(self, number: int) -> Image.Image:
        member = self._members[number]
        if member.flag_bits & 1:
            raise InputError("the zip needs a password")
        if member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
            # Python cannot bound how much the other methods unpack at a time.
            raise InputError("the zip must use ordinary (deflate) compression, or none")
        if member.file_size > MAX_IMAGE_BYTES:
            raise InputError(f"it unpacks to more than {MAX_IMAGE_BYTES // 2**20} MB")
        with self._archive.open(member) as file:
            return Image.open(io.BytesIO(file.read(member.file_size)), formats=_FORMATS)


class _Stack:
    def __init__(self, path: StrPath) -> None:
        self._image = Image.open(path, formats=["TIFF"])

    def close(self) -> None:
        self._image.close()

    def count(self) -> int:
        description = str(self._image.getexif().get(270, ""))
        layers = re.findall(r"^(channels|slices|frames)=(?!1$)\d+$", description, re.MULTILINE)
        if description.startswith("ImageJ") and (len(layers) > 1 or layers == ["channels"]):
            raise InputError("The TIFF has several channels or slices a frame. Save it with one image a frame.")
        return int(getattr(self._image, "n_frames", 1))

    def open(self, number: int) -> Image.Image:
        self._image.seek(number)
        return self._image


def holds_stills(path: StrPath) -> bool:
    with open(path, "rb") as file:
        return file.read(4) in (b"PK\3\4", b"PK\5\6", *_TIFF_MAGIC)


class Stills:
    """Reads the images of an indexed zip or stack."""

    def __init__(self, path: StrPath, index: VideoIndex) -> None:
        self._images, self._levels = _open(path), index.levels

    def close(self) -> None:
        self._images.close()

    def cost(self, number: int) -> float:
        return 1

    def pixels(self, number: int, size: tuple[int, int]) -> Pixels:
        image = _load(self._images, number)
        if _is_deep(image):
            black, white = self._levels or (0, 65535)
            shades = (np.nan_to_num(np.asarray(image, np.float32)) - black) * (255 / (white - black))
            image = Image.fromarray(shades.clip(0, 255).astype(np.uint8))
        return np.asarray(image.convert("RGB").resize(size, Image.Resampling.BILINEAR, reducing_gap=2))


def scan(path: StrPath) -> VideoIndex:
    """A damaged image keeps its place, since every later one is still known by its name."""
    with closing(_open(path)) as images:
        with _unreadable():
            count = images.count()
        check_length(count)
        sizes, shades, failures = [], [], []
        for number in np.unique(np.linspace(0, count - 1, _SAMPLED_IMAGES).astype(int)).tolist():
            try:
                image = _load(images, number)
            except MissingFrame as error:
                failures.append(str(error))
                continue
            sizes.append(image.size)
            if _is_deep(image):
                shades.append(np.percentile(np.nan_to_num(np.asarray(image, np.float32)), [0.05, 99.95]))
    if not sizes:
        raise InputError(failures[0])
    width, height = sizes[0]
    notes = failures[:1]
    if len(set(sizes)) > 1:
        notes.append(f"The images differ in size. All are shown at {width} x {height} pixels, as the first is.")
    # One range for the whole video, so that brightness can be compared between frames.
    levels = (float(np.min(shades)), float(max(np.max(shades), np.min(shades) + 1e-6))) if shades else ()
    return VideoIndex(frame_count=count, width=width, height=height, notes=tuple(notes), levels=levels)


def _open(path: StrPath) -> _Zip | _Stack:
    with open(path, "rb") as file:
        kind = _Zip if file.read(2) == b"PK" else _Stack
    with _unreadable():
        return kind(path)


@contextmanager
def _unreadable() -> Iterator[None]:
    try:
        yield
    except InputError:
        raise
    except _DAMAGE as error:
        raise InputError("The zip or TIFF file is damaged or incomplete, and cannot be opened.") from error


def _load(images: _Zip | _Stack, number: int) -> Image.Image:
    try:
        image = images.open(number)
        check_size(*image.size)
        return ImageOps.exif_transpose(image)
    except _DAMAGE as error:
        cause = str(error).rstrip(".") if isinstance(error, InputError) else "it is damaged, or not an image"
        raise MissingFrame(f"Image {number + 1:,} cannot be read: {cause}.") from error


def _is_deep(image: Image.Image) -> bool:
    return image.mode.startswith(("I", "F"))


def _path(member: zipfile.ZipInfo) -> PurePosixPath:
    return PurePosixPath(member.filename.replace("\\", "/"))


def _is_image(member: zipfile.ZipInfo) -> bool:
    path = _path(member)
    hidden = path.name.startswith(".") or "__MACOSX" in path.parts
    return path.suffix.lower() in _SUFFIXES and not hidden and not member.is_dir()


def _natural_order(member: zipfile.ZipInfo) -> list[str]:
    return [part.zfill(32) if part.isdigit() else part for part in re.split(r"(\d+)", _path(member).stem.lower())]
