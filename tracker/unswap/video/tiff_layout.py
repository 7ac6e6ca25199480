"""Which planes of a TIFF make each frame: OME-TIFF, ImageJ's hyperstacks, and plain runs of pages.

tifffile's own series are used for the rest only. For OME it opens the other files that the XML names and trusts the
sizes in it, and for either kind it takes every page for a frame when some are missing.
"""

import math
import struct
from dataclasses import dataclass, field, replace
from xml.etree.ElementTree import Element

import numpy as np
from defusedxml import ElementTree
from tifffile import TiffFile

from unswap.arrays import Ints
from unswap.errors import InputError
from unswap.video.index import MAX_FRAMES, check_length

CUT_SHORT = "The TIFF is cut short, or is one file of several. {:,} frames could be read."

_MAX_PLANES_A_FRAME = 4096
# Python's writers call a stack's only axis "channels" unless told otherwise. No lone image has more than this many.
_MAX_LONE_CHANNELS = 4
_LEAST_PAGE_BYTES = 50
_MICRONS = {"nm": 1e-3, "mm": 1e3, "cm": 1e4, "m": 1e6}  # in each of OME's other units


@dataclass(frozen=True)
class Layout:
    """The planes of a TIFF, by frame.

    Attributes:
        planes: (frames, channels, slices) each one's page; -1 where it is missing.
        offset: Where the planes begin, if they lie end to end and only the first has a page.
        spacing: From one slice to the next, in pixels.
    """

    planes: Ints
    offset: int | None = None
    notes: list[str] = field(default_factory=list)
    spacing: float | None = None


def by_page(tiff: TiffFile) -> Layout:
    """One page a frame."""
    count = _count_pages(tiff)
    tiff.filehandle.seek(tiff.pages.next_page_offset or 0)
    has_more = any(tiff.filehandle.read(tiff.tiff.offsetsize))
    return Layout(np.arange(count).reshape(-1, 1, 1), notes=[CUT_SHORT.format(count)] if has_more else [])


def as_described(tiff: TiffFile) -> Layout:
    """As the file's description says, or else one page a frame."""
    pages = by_page(tiff)
    count = len(pages.planes)
    if tiff.is_ome:
        return _ome(tiff, count) or pages
    if tiff.is_imagej:
        return _imagej(tiff, count) or pages
    if tiff.is_shaped or tiff.is_lsm or tiff.is_stk or tiff.is_fluoview or tiff.is_scanimage:
        return _series(tiff) or pages
    return pages


def as_one_frame(tiff: TiffFile, layout: Layout) -> Layout:
    """For a file that is one time point, as in the Cell Tracking Challenge: what seem to be its frames are slices."""
    planes = layout.planes
    if len(planes) == 1 or planes.shape[2] > 1 or planes.size > _MAX_PLANES_A_FRAME or (planes < 0).any():
        return layout
    if layout.offset is None and tiff.pages[int(planes[-1, 0, 0])].shape != tiff.pages.first.shape:
        return layout  # The later pages are thumbnails.
    return replace(layout, planes=planes.transpose(2, 1, 0))


def _count_pages(tiff: TiffFile) -> int:
    most = min(MAX_FRAMES, tiff.filehandle.size // _LEAST_PAGE_BYTES)
    try:  # Pages that lead back to an earlier one would be counted for ever.
        tiff.pages[most + 1]
    except (IndexError, struct.error):
        return len(tiff.pages)
    check_length(most + 1)
    raise ValueError("its pages form a loop")


def _imagej(tiff: TiffFile, pages: int) -> Layout | None:
    about, first = tiff.imagej_metadata or {}, tiff.pages.first
    sizes = {axis: int(about.get(name, 1)) for axis, name in zip("TZC", ("frames", "slices", "channels"), strict=True)}
    if first.samplesperpixel == sizes["C"] and math.prod(sizes.values()) > int(about.get("images", 1)):
        sizes["C"] = 1
    if math.prod(sizes.values()) == 1:
        sizes["T"] = int(about.get("images", 1))
    total, offset = math.prod(sizes.values()), None
    if total == 1 or total < pages:
        return None
    if pages == 1 and first.is_final:  # Over 4 GB, or cut before the other pages, which ImageJ writes last.
        offset = first.dataoffsets[0]
        pages = (tiff.filehandle.size - offset) // first.nbytes
    check_length(total)
    axes = str(about.get("order", "czt")).upper()[::-1]
    axes = axes if sorted(axes) == sorted(sizes) else "TZC"
    planes = np.arange(total).reshape([sizes[axis] for axis in axes])
    layout = _arranged(np.where(planes < pages, planes, -1), axes, offset)
    return replace(layout, spacing=_ratio(about.get("spacing"), 1 / (first.resolution[0] or math.nan)))


def _ratio(depth: object, width: object, units: float = 1.0) -> float | None:
    """A file's calibration is often absent or nonsense, and its pictures are good all the same."""
    try:
        ratio = units * float(str(depth)) / float(str(width))
    except (ValueError, ZeroDivisionError):
        return None
    return ratio if 1e-6 < ratio < 1e6 else None


def _ome(tiff: TiffFile, pages: int) -> Layout | None:
    try:
        root = ElementTree.fromstring(tiff.ome_metadata, forbid_dtd=True)
    except SyntaxError:
        return None
    images = root.findall("{*}Image/{*}Pixels")
    if len(images) >= pages:
        return None  # An image for each page, as programs write that save frame by frame.
    if not images:
        note = "The TIFF's description is in another file, so each page is taken for a frame."
        return Layout(np.arange(pages).reshape(-1, 1, 1), notes=[note])
    check_length(sum(math.prod(abs(int(pixels.attrib["Size" + axis])) for axis in "TZC") for pixels in images))
    for pixels in images:
        axes = pixels.attrib["DimensionOrder"][:1:-1]
        planes = _ome_planes(pixels, axes, tiff, root.get("UUID"), pages)
        if (planes >= 0).any():
            layout = _arranged(planes, axes)
            if len(images) > 1:
                layout.notes.append(f"The TIFF describes {len(images):,} series. Only the first in this file is shown.")
            deep, wide = (_MICRONS.get(pixels.get(f"PhysicalSize{axis}Unit", ""), 1.0) for axis in "ZX")
            spacing = _ratio(pixels.get("PhysicalSizeZ"), pixels.get("PhysicalSizeX"), deep / wide)
            return replace(layout, spacing=spacing)
    return None


def _ome_planes(pixels: Element, axes: str, tiff: TiffFile, own: str | None, pages: int) -> Ints:
    sizes = {axis: int(pixels.attrib["Size" + axis]) for axis in axes}
    sizes["C"] = max(1, sizes["C"] // tiff.pages.first.samplesperpixel)
    planes = np.full(list(sizes.values()), -1)
    runs = pixels.findall("{*}TiffData") or [Element("TiffData")]
    files = [run.findtext("{*}UUID") for run in runs]
    own, left = own or files[0], planes.size  # Runs that overlap must not be filled in again and again.
    for run, file in zip(runs, files, strict=True):
        place = [int(run.get("First" + axis, 0)) for axis in axes]
        if file not in (None, own) or any(at >= size for at, size in zip(place, planes.shape, strict=True)):
            continue
        page, start = int(run.get("IFD", 0)), int(np.ravel_multi_index(place, planes.shape))
        stated = int(run.get("PlaneCount", run.get("NumPlanes", 1 if "IFD" in run.attrib else pages)))
        count = max(0, min(stated, pages - page, planes.size - start, left))
        left -= count
        planes.flat[start : start + count] = np.arange(page, page + count)
    return planes


def _series(tiff: TiffFile) -> Layout | None:
    series, first = tiff.series[0], tiff.pages.first
    outer = series.shape[: len(series.shape) - first.ndim]
    total = math.prod(outer)
    if not outer or series.shape[len(outer) :] != first.shape or (len(tiff.series) > 1 and not tiff.is_lsm):
        return None
    check_length(total)
    axes = series.axes[: len(outer)]
    if series.is_truncated and series.dataoffset is not None:
        return _arranged(np.arange(total).reshape(outer), axes, series.dataoffset)
    if len(series) != total:
        return None
    pages = [-1 if page is None else page.index for page in series] if tiff.is_lsm else np.arange(total)
    return _arranged(np.reshape(pages, outer), axes)


def _arranged(planes: Ints, axes: str, offset: int | None = None) -> Layout:
    """Time is the axis of that name, or else the outermost that is not channels. The rest but channels are slices."""
    long = [place for place, size in enumerate(planes.shape) if size > 1]
    channel = next((place for place in long if axes[place] == "C"), None)
    others = [place for place in long if place != channel]
    time = next((place for place in others if axes[place] == "T"), others[0] if others else None)
    if time is None and channel is not None and planes.shape[channel] > _MAX_LONE_CHANNELS:
        time, channel = channel, None
    frames, channels = (1 if place is None else planes.shape[place] for place in (time, channel))
    leading = [place for place in (time, channel) if place is not None]
    planes = np.moveaxis(planes, leading, range(len(leading))).reshape(frames, channels, -1)
    if planes[0].size > _MAX_PLANES_A_FRAME:
        raise InputError(f"The TIFF has more than {_MAX_PLANES_A_FRAME:,} channels and slices a frame.")
    notes = []
    if time is not None and axes[time] in "ZC" and (axes[time] == "C" or planes[0].size > 1):
        notes.append(f"The TIFF has no time axis, so its {'slices' if axes[time] == 'Z' else 'channels'} are frames.")
    present = planes >= 0
    if not present.any():
        raise ValueError("no plane is in the file")
    if not present.all():
        # Frames keep their numbers. Channels and slices that are all in other files are left out.
        planes = planes[:, present.any(axis=(0, 2))][:, :, present.any(axis=(0, 1))]
        whole = (planes >= 0).all(axis=(1, 2))
        planes = planes[: np.flatnonzero(whole).max(initial=0) + 1]
        notes.append(CUT_SHORT.format(int(whole.sum())))
    return Layout(planes, offset, notes)
