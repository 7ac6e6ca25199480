"""Describe what each detection looks like, so that Euclidean distance tells individuals apart.

1. Weigh the pixels around a detection by how likely they are to be the object (`patches`).
2. Sort them into a palette learnt from this video's objects, so that it suits grey mice as well as football shirts.
3. Count the palette in zones: stripes for upright figures, rings for anything that can turn. Take square roots, which
   makes the distance Hellinger's.
4. Shrink the directions in which one object varies as it moves (`invariance`).
"""

import numpy as np
from scipy.cluster.vq import vq

from unswap.arrays import Floats, Ints
from unswap.detections import Detections
from unswap.errors import InputError
from unswap.video import patches
from unswap.video.alignment import guess_first_frame
from unswap.video.index import Pixels, Progress, StrPath, VideoIndex
from unswap.video.invariance import DIMENSIONS, steady
from unswap.video.reader import Video, index_video

_COLOURS = 48
_STRIPES, _RINGS = 6, 3
_PALETTE_FRAMES, _PALETTE_PIXELS = 24, 20_000
_CHROMA = 2.5
_LEAST_SPACING = 1.6  # The palette of plain objects would otherwise tell apart the tints of compression.
_SOFT = 0.5  # How far a count spreads to similar colours, in palette spacings.


def describe(
    detections: Detections,
    video_path: StrPath,
    first_frame: int | None = None,
    progress: Progress | None = None,
    *,
    scale: float = 1.0,
    index: VideoIndex | None = None,
) -> Floats:
    """One float32 descriptor a detection, for `Detections.embedding`. It uses no identities and no trained model.

    A row is NaN where the video does not show the detection. Descriptors compare only within one call.

    Args:
        first_frame: The frame number of the video's first image. Guessed if None.
        progress: Called often with the fraction done; raise in it to cancel.
        scale: Video pixels per unit of the detections.
        index: The video's index, if it was already made.
    """
    if not 0 < scale < np.inf:
        raise InputError(f"scale must be a number above 0, not {scale}")
    report = progress or (lambda _: None)
    index = index or index_video(video_path, lambda done: report(0.1 * done))
    if first_frame is None:
        first_frame = guess_first_frame(detections, index)
    unknown = np.full((len(detections), DIMENSIONS), np.nan, np.float32)
    if not len(detections):
        return unknown
    with Video(video_path, index) as video:
        boxes = patches.place(detections, video, first_frame, scale)
        histograms = _histograms(video, boxes, lambda done: report(0.1 + 0.88 * done))
    descriptors = unknown if histograms is None else steady(histograms, boxes)
    report(1.0)
    return descriptors


def _histograms(video: Video, boxes: patches.Boxes, progress: Progress) -> Floats | None:
    groups = boxes.by_image(video.index.frame_count)
    if not groups:
        return None
    # Shrink frames until a typical box has about the pixels of a patch, which also averages away noise.
    typical = np.median(boxes.size, axis=0) * (video.index.width, video.index.height)
    zoom = min(1.0, 1.5 * float(np.max((patches.COLUMNS, patches.ROWS) / typical)))
    solid = boxes.by_image(video.index.frame_count, solid_only=True) or groups
    background = patches.find_background(video, boxes, solid)
    progress(0.1)
    examples = [
        patches.cut(pixels, boxes, rows, background)
        for rows, pixels in patches.pictures(video, boxes.image, patches.spread(solid, _PALETTE_FRAMES), zoom)
    ]
    if not any(weight.any() for _, weight in examples):
        return None
    nearest, blur = _palette(*(np.concatenate(part) for part in zip(*examples, strict=True)))
    zones = _zones(boxes.upright)
    histograms = np.full((len(boxes.image), len(zones) * _COLOURS), np.nan, np.float16)
    for done, (rows, pixels) in enumerate(patches.pictures(video, boxes.image, groups, zoom)):
        cut, weight = patches.cut(pixels, boxes, rows, background)
        histograms[rows] = _count(nearest[_cell(cut)], weight, zones, blur)
        progress(0.2 + 0.8 * done / len(groups))
    return histograms


def _cell(rgb: Pixels) -> Ints:
    """Which of 64 x 64 x 64 cells each colour falls in."""
    return (rgb >> 2).astype(np.intp) @ np.array([4096, 64, 1])


def _opponent(rgb: np.ndarray) -> Floats:
    """Lightness, red-green and yellow-blue. Hue counts for more, since it changes less with the light."""
    red, green, blue = np.sqrt(rgb.astype(np.float32) + 8).T
    return np.column_stack([(red + green + blue) / 3, _CHROMA * (red - green), _CHROMA * ((red + green) / 2 - blue)])


def _palette(examples: Pixels, weight: Floats) -> tuple[Ints, Floats]:
    """By k-means: the nearest palette colour to each cell, and how each colour's count is shared with similar ones."""
    random = np.random.default_rng(0)
    chance = weight.ravel().astype(np.float64)
    colours = _opponent(examples.reshape(-1, 3)[random.choice(len(chance), _PALETTE_PIXELS, p=chance / chance.sum())])
    palette = colours[:_COLOURS].copy()
    for _ in range(20):
        members = np.eye(_COLOURS, dtype=np.float32)[vq(colours, palette)[0]]
        used = members.any(axis=0)
        palette[used] = (members.T @ colours)[used] / members.sum(axis=0)[used, None]
    distance = np.linalg.norm(palette[:, None] - palette, axis=-1)
    spacing = max(float(np.median(np.sort(distance, axis=1)[:, 1])), _LEAST_SPACING)
    blur = np.exp(-0.5 * (distance / (_SOFT * spacing)) ** 2)
    cells = np.indices((64, 64, 64)).reshape(3, -1).T * 4 + 2
    return vq(_opponent(cells), palette)[0], blur / blur.sum(axis=1, keepdims=True)


def _zones(upright: bool) -> Floats:
    """(zones, pixels): each pixel's share in each zone. Zones overlap, so that a small shift changes little."""
    down, across = np.meshgrid(patches.DOWN, patches.ACROSS, indexing="ij")
    place, count = (down + 0.5, _STRIPES) if upright else (2 * np.hypot(down, across), _RINGS)
    return np.maximum(0, 1 - np.abs(place.ravel() * count - 0.5 - np.arange(count)[:, None])).astype(np.float32)


def _count(colour: Ints, weight: Floats, zones: Floats, blur: Floats) -> Floats:
    """Square-rooted histograms, one a zone. NaN for a patch that is nearly all outside the picture."""
    count = len(colour)
    votes = np.zeros((count, zones.shape[1], _COLOURS), np.float32)
    np.put_along_axis(votes, colour.reshape(count, -1, 1), weight.reshape(count, -1, 1), axis=2)
    counts = zones @ votes @ blur
    # A zone that is hidden or empty borrows from the rest of the object.
    counts += 0.02 * counts.mean(axis=1, keepdims=True) + 1e-12
    histograms = np.sqrt(counts / counts.sum(axis=2, keepdims=True) / len(zones)).reshape(count, -1)
    histograms[(weight > 0).mean(axis=(1, 2)) < 0.1] = np.nan
    return histograms
