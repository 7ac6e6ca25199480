"""Cut a small patch around each detection, and say how much each of its pixels belongs to the object."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from scipy.ndimage import distance_transform_edt, uniform_filter
from scipy.spatial import KDTree

from unswap.arrays import Bools, Floats, Ints
from unswap.detections import Detections
from unswap.video.index import MissingFrame, Pixels
from unswap.video.reader import Video

ROWS, COLUMNS = 36, 16
SAME_OBJECT = 0.65  # Boxes of one frame that overlap this much are taken for two detections of one object.
_BACKGROUND_FRAMES = 21
_BACKGROUND_PIXELS = 1_000_000

# Where a patch's pixels lie, in box widths and heights from the centre.
ACROSS = (np.arange(COLUMNS) + 0.5) / COLUMNS - 0.5
DOWN = (np.arange(ROWS) + 0.5) / ROWS - 0.5


@dataclass(frozen=True)
class Boxes:
    """Detections on the picture. Lengths are fractions of the picture's width and height.

    Attributes:
        image: (n,) the video's frame, from 0.
        centre, size: (n, 2).
        solid: (n,) False for the detections that the detector itself doubted.
        upright: Whether the objects are standing figures seen from the side, which do not turn in the picture.
    """

    image: Ints
    centre: Floats
    size: Floats
    solid: Bools
    upright: bool

    def by_image(self, frame_count: int, *, solid_only: bool = False) -> list[Ints]:
        """The rows of each frame that the video has, in order."""
        rows = np.flatnonzero((self.image >= 0) & (self.image < frame_count) & (self.solid | (not solid_only)))
        rows = rows[np.argsort(self.image[rows], kind="stable")]
        return np.split(rows, np.flatnonzero(np.diff(self.image[rows])) + 1) if len(rows) else []

    def overlap(self, a: Ints, b: Ints) -> Floats:
        """Intersection over union."""
        sides = (self.size[a] + self.size[b]) / 2 - np.abs(self.centre[a] - self.centre[b])
        shared = sides.clip(0, np.minimum(self.size[a], self.size[b])).prod(axis=-1)
        return shared / (self.size[a].prod(axis=-1) + self.size[b].prod(axis=-1) - shared)


@dataclass(frozen=True)
class Background:
    """The empty scene, and how far (in 8-bit levels) each pixel usually strays from it."""

    colour: Floats
    noise: Floats

    def foreground(self, pixels: Pixels, x: Floats, y: Floats) -> Floats:
        """From 0 where `pixels`, taken at (x, y), match the empty scene to 1 where they clearly do not."""
        excess = np.abs(pixels - sample(self.colour, x, y)).max(axis=-1) / (12 + 2 * sample(self.noise, x, y))
        return excess**4 / (1 + excess**4)

    def filled(self) -> Pixels:
        """The colour, and where an object never left, that of the nearest ground."""
        nearest = distance_transform_edt(self.colour[..., 0] == _MASKED, return_distances=False, return_indices=True)
        return self.colour[tuple(nearest)].astype(np.uint8)


def sample(picture: np.ndarray, x: Floats, y: Floats) -> np.ndarray:
    height, width = picture.shape[:2]
    return picture[(y * height).clip(0, height - 1).astype(np.intp), (x * width).clip(0, width - 1).astype(np.intp)]


def spread(groups: list[Ints], count: int) -> list[Ints]:
    return [groups[i] for i in np.unique(np.linspace(0, len(groups) - 1, count).astype(int))]


def pictures(video: Video, images: Ints, groups: list[Ints], zoom: float) -> Iterator[tuple[Ints, Pixels]]:
    """Each group of rows with its frame, leaving out frames that are damaged."""
    for rows in groups:
        try:
            yield rows, video.pixels(int(images[rows[0]]), zoom)
        except MissingFrame:
            continue


def find_background(video: Video, boxes: Boxes, groups: list[Ints]) -> Background | None:
    """The median of frames from all through the video, with the objects masked. None if the camera moves."""
    zoom = min(1.0, (_BACKGROUND_PIXELS / (video.index.width * video.index.height)) ** 0.5)
    frames = []
    for rows, pixels in pictures(video, boxes.image, spread(groups, _BACKGROUND_FRAMES), zoom):
        frames.append(pixels.astype(np.uint16))
        corners = boxes.centre[rows, None] + boxes.size[rows, None] * [[-0.5], [0.5]]
        for (left, top), (right, bottom) in (corners.clip(0, 1) * pixels.shape[1::-1]).round().astype(int):
            frames[-1][top:bottom, left:right] = _MASKED
    if len(frames) < 5:
        return None
    stack = np.stack(frames, axis=-1)
    seen = (stack[:, :, 0] != _MASKED).sum(axis=-1)
    colour = _median_of_seen(stack, seen[..., None]).astype(np.int16)
    stray = np.abs(stack.view(np.int16) - colour[..., None]).max(axis=2)
    noise = _median_of_seen(stray, seen).astype(np.float32)
    if not (seen >= 3).any() or np.percentile(noise[seen >= 3], 75) > 12:
        return None
    # Where an object never left, the colour stays `_MASKED`, which every pixel differs from.
    return Background(colour.astype(np.float32), np.where(seen >= 3, noise, 0))


_MASKED = 1000  # Sorts after every real level, and further from each than any other is.


def _median_of_seen(values: np.ndarray, seen: Ints) -> np.ndarray:
    return np.take_along_axis(np.sort(values, axis=-1), (seen // 2)[..., None], axis=-1)[..., 0]


def cut(pixels: Pixels, boxes: Boxes, rows: Ints, background: Background | None) -> tuple[Pixels, Floats]:
    """The patches (len(rows), ROWS, COLUMNS, 3) of one frame's detections, and each pixel's weight."""
    centre, size = boxes.centre[rows], boxes.size[rows]
    x = centre[:, 0, None, None] + size[:, 0, None, None] * ACROSS
    y = centre[:, 1, None, None] + size[:, 1, None, None] * DOWN[:, None]
    patches = sample(pixels, x, y)
    weight = _middle(boxes.upright) * ((x >= 0) & (x < 1)) * ((y >= 0) & (y < 1))
    if background is not None:
        # An object's outline is blended with whatever it stands on, so its inside counts for more.
        foreground = background.foreground(patches, x, y)
        weight *= 0.003 + foreground * uniform_filter(foreground, (0, 3, 3)) ** 2
    return patches, (weight * _unshared(boxes, rows, x, y)).astype(np.float32)


def _middle(upright: bool) -> Floats:
    """A box's corners and edges are the likeliest to be something else."""
    return np.exp(-0.5 * ((ACROSS / 0.25) ** 2 + (DOWN[:, None] / (0.6 if upright else 0.25)) ** 2))


def _unshared(boxes: Boxes, rows: Ints, x: Floats, y: Floats) -> Floats:
    """Lower weights for pixels that another detection may cover. Of upright figures, the lower one is in front."""
    centre, size = boxes.centre[rows], boxes.size[rows]
    weight = np.ones((len(centre), ROWS, COLUMNS))
    pairs = KDTree(centre / size.max(axis=0)).query_pairs(1, p=np.inf, output_type="ndarray")
    own, other = np.concatenate([pairs, pairs[:, ::-1]]).T
    overlap = boxes.overlap(rows[own], rows[other])
    covering = (overlap > 0) & (overlap < SAME_OBJECT) & boxes.solid[rows[other]]
    if boxes.upright:
        feet = centre[:, 1] + size[:, 1] / 2
        covering &= feet[other] > feet[own]
    own, other = own[covering], other[covering]
    across = (x[own] - centre[other, 0, None, None]) / size[other, 0, None, None]
    down = (y[own] - centre[other, 1, None, None]) / size[other, 1, None, None]
    np.multiply.at(weight, own, np.where((np.abs(across) < 0.45) & (np.abs(down) < 0.5), 0.1, 1.0))
    return weight


def place(detections: Detections, video: Video, first_frame: int, scale: float) -> Boxes:
    """Give every detection a box: its own, one that holds a typical pose, or one measured from the video."""
    picture = np.array([video.index.width, video.index.height]) / scale
    image, centre = detections.frame - first_frame, detections.position[:, :2] / picture
    solid, least = _solid(detections), 3 / scale
    if detections.size is not None:
        size = np.maximum(detections.size, least)
        return Boxes(
            image, centre, size / picture, solid, bool(np.percentile(size[solid, 1] / size[solid, 0], 25) > 1.25)
        )
    side = pose_size(detections) or _measured_side(video, image, centre) / scale
    return Boxes(image, centre, np.broadcast_to(max(side, least) / picture, centre.shape), solid, upright=False)


def _solid(detections: Detections) -> Bools:
    """All but the lowest third of the range of scores, which can be on any scale."""
    if detections.score is None or not np.isfinite(detections.score).any():
        return np.ones(len(detections), bool)
    low, high = np.percentile(detections.score[np.isfinite(detections.score)], [1, 99])
    return ~(detections.score < low + (high - low) / 3)


def pose_size(detections: Detections) -> float | None:
    """The longer side of the box around a typical pose."""
    if detections.keypoints is None or not detections.keypoints.size:
        return None
    points = detections.keypoints[:: max(1, len(detections) // 2000), :, :2]
    sides = (np.fmax.reduce(points, axis=1) - np.fmin.reduce(points, axis=1)).max(axis=1)
    sides = sides[np.isfinite(sides) & (sides > 0)]
    return float(np.median(sides)) if len(sides) else None


def _measured_side(video: Video, image: Ints, centre: Floats) -> float:
    """How wide, in pixels, the objects at these points are: how far out the picture differs from their surroundings."""
    picture = np.array([video.index.width, video.index.height])
    radii = np.geomspace(1, max(2, picture.min() / 6), 24)
    angles = np.linspace(0, 2 * np.pi, 24, endpoint=False)
    profiles = []
    groups = Boxes(image, centre, centre, np.ones(len(image), bool), upright=False).by_image(video.index.frame_count)
    for rows, pixels in pictures(video, image, spread(groups, 12) if groups else [], 1.0):
        x = centre[rows[:50], 0, None, None] + radii[:, None] * np.cos(angles) / picture[0]
        y = centre[rows[:50], 1, None, None] + radii[:, None] * np.sin(angles) / picture[1]
        rings = sample(pixels, x, y).astype(np.float32)
        surroundings = np.median(rings[:, -6:], axis=(1, 2), keepdims=True)
        profiles.append(np.abs(rings - surroundings).max(axis=-1).mean(axis=-1))
    if not profiles:
        return 1.0
    contrast = np.median(np.concatenate(profiles), axis=0)
    peak, floor = int(contrast.argmax()), contrast[contrast.argmax() :].min()
    edge = peak + int(np.argmax(contrast[peak:] <= floor + 0.25 * (contrast[peak] - floor)))
    return float(2.5 * radii[edge])
