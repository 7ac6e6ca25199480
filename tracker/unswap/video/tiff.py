"""The frames of a TIFF file. A frame's slices are shown as their brightest values, and its channels merged."""

import io
from collections.abc import Iterator
from functools import reduce
from typing import IO, Any

import numpy as np
from PIL import Image
from tifffile import COMPRESSION, PHOTOMETRIC, TiffFile, TiffPage

from unswap.errors import InputError
from unswap.video import tiff_layout
from unswap.video.index import MAX_PIXELS, check_size
from unswap.video.shading import Picture

MAGIC = (b"II*\0", b"MM\0*", b"II+\0", b"MM\0+")

# tifffile decodes many more, but those take the picture's size from their own data, where it cannot be checked.
_COMPRESSIONS = {
    *(COMPRESSION.NONE, COMPRESSION.LZW, COMPRESSION.PACKBITS, COMPRESSION.ADOBE_DEFLATE, COMPRESSION.DEFLATE),
    *(COMPRESSION.ZSTD, COMPRESSION.LZMA, COMPRESSION.JPEG),
    *(COMPRESSION.CCITTRLE, COMPRESSION.CCITTFAX3, COMPRESSION.CCITTFAX4),
}
_MAX_VALUES = 4 * MAX_PIXELS
_ORIENTATION = 274
# For each orientation: whether to swap the axes, and then the direction down and across.
_TURNS = {2: (0, 1, -1), 3: (0, -1, -1), 4: (0, -1, 1), 5: (1, 1, 1), 6: (1, 1, -1), 7: (1, -1, -1), 8: (1, -1, 1)}


class Tiff:
    """An open TIFF file, which it closes. `frames` is the count in an index that was made earlier."""

    def __init__(self, file: IO[bytes], frames: int | None = None, *, one_frame: bool = False) -> None:
        self._file = file
        try:
            # Micro-Manager's and NDTiff's series would open the files beside this one.
            self._tiff = TiffFile(file, name="video.tif", is_mmstack=False, is_ndtiff=False, _multifile=False)
            self._layout = tiff_layout.as_described(self._tiff)
            if frames not in (None, self.count()):  # Version 0.1 took every page for a frame.
                self._layout = tiff_layout.by_page(self._tiff)
            if one_frame:
                self._layout = tiff_layout.as_one_frame(self._tiff, self._layout)
        except BaseException:
            file.close()
            raise
        self.notes = self._layout.notes

    def close(self) -> None:
        self._tiff.close()
        self._file.close()

    def count(self) -> int:
        return len(self._layout.planes)

    def picture(self, number: int, slices: tuple[int, int] | None = None) -> Picture:
        planes = self._layout.planes[number]
        depth = planes.shape[1]
        if slices is not None:  # In a zip, one stack may be shallower than the others.
            planes = planes[:, min(slices[0], depth - 1) : slices[1] + 1]
        if (planes < 0).any():
            raise InputError("it is not in this file")
        page = self._page(int(planes[0, 0])).keyframe
        if len(planes) * page.size > _MAX_VALUES:
            raise InputError(f"its channels have more than {_MAX_VALUES // 10**6} million values")
        channels = [reduce(np.fmax, map(self._plane, pages)) for pages in planes.tolist()]
        values = _as_channels(np.stack(channels), page)
        swap, down, across = _TURNS.get(page.tags.valueof(_ORIENTATION), (0, 1, 1))
        values = (values.swapaxes(1, 2) if swap else values)[:, ::down, ::across]
        return Picture(values, page.photometric == PHOTOMETRIC.MINISWHITE, depth, self._layout.spacing)

    def planes(self, number: int) -> list[Iterator[Any]]:
        """For each channel of a frame, its slices as they are stored: (height, width, samples)."""
        if (self._layout.planes[number] < 0).any():
            raise InputError(f"part of frame {number} is not in this file")
        return [map(self._plane, pages) for pages in self._layout.planes[number].tolist()]

    def _page(self, plane: int) -> Any:
        return self._tiff.pages[plane if self._layout.offset is None else 0]

    def _plane(self, plane: int) -> Any:
        """(height, width, samples)."""
        page, file = self._page(plane), self._tiff.filehandle
        about = page.keyframe
        self._check(page)
        if self._layout.offset is None:
            values = page.asarray(maxworkers=1)
        else:
            file.seek(self._layout.offset + plane * about.nbytes)
            values = file.read_array(self._tiff.byteorder + about.dtype.char, about.size)
        separate, _, height, width, together = about.shaped
        values = values.reshape(about.shaped).max(axis=1) if about.imagedepth > 1 else values
        return np.moveaxis(values.reshape(separate, height, width, together), 0, 2).reshape(height, width, -1)

    def _check(self, page: Any) -> None:
        about, file = page.keyframe, self._tiff.filehandle
        check_size(about.imagewidth, about.imagelength)
        check_size(about.tilewidth, about.tilelength * about.tiledepth)
        if about.compression not in _COMPRESSIONS:
            name = getattr(about.compression, "name", about.compression)
            raise InputError(f"Unswap does not decode {name} in a TIFF. Save it with LZW, deflate or no compression")
        if not 0 < about.size <= _MAX_VALUES or about.dtype is None or about.dtype.kind not in "buif":
            raise ValueError("its size or type is not an image's")
        segments = list(zip(page.dataoffsets, page.databytecounts, strict=True))
        if any(offset + length > file.size for offset, length in segments):
            raise InputError("the file is cut short")
        for offset, length in segments if about.compression == COMPRESSION.JPEG else ():
            file.seek(offset)
            check_size(*Image.open(io.BytesIO(file.read(length)), formats=["JPEG"]).size)


def _as_channels(values: Any, page: TiffPage) -> Any:
    """(planes, height, width, samples) as channels that are grey or RGB."""
    if values.dtype == bool:
        return values.astype(np.uint8) * 255
    if page.photometric == PHOTOMETRIC.PALETTE and page.colormap is not None and len(values) == 1:
        colours = page.colormap.T >> (8 if page.colormap.max() > 255 else 0)
        return colours.astype(np.uint8)[values[..., 0]]
    if page.bitspersample in (2, 4):
        values = values * np.uint8(255 // (2**page.bitspersample - 1))
    modes = {PHOTOMETRIC.SEPARATED: "CMYK", PHOTOMETRIC.YCBCR: "YCbCr", PHOTOMETRIC.CIELAB: "LAB"}
    mode = modes.get(PHOTOMETRIC(page.photometric))
    if mode and values.dtype == np.uint8 and not (mode == "YCbCr" and page.compression == COMPRESSION.JPEG):
        size = values.shape[2], values.shape[1]
        return np.array([Image.frombytes(mode, size, plane.tobytes()).convert("RGB") for plane in values])
    if page.photometric in (PHOTOMETRIC.RGB, PHOTOMETRIC.YCBCR) and values.shape[3] >= 3:
        return values[..., :3]
    shades = values.shape[3] - sum(kind != 0 for kind in page.extrasamples)  # The others are transparency.
    return np.moveaxis(values[..., :shades], 3, 1).reshape(-1, *values.shape[1:3], 1)
