"""Cut each animal out of a still ground, find its spine, and lay it straight. Lengths are in pixels."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from PIL import Image
from scipy import ndimage
from scipy.spatial import KDTree

from unswap.arrays import Bools, Floats, Ints
from unswap.video.index import Pixels

ALONG, ACROSS = 32, 12  # the samples of a straightened body
SECTIONS = 6  # along it, in which its tint is taken
_REACH = 2.6  # of the samples, in the usual body's standard deviations
_OUTLINE = 0.25  # the share of the usual contrast at which a body begins
_POWERS = np.arange(3)  # the spine is a parabola
_WITHIN_A_WINDOW = np.pad(np.ones((1, 3, 3), bool), [(1, 1), (0, 0), (0, 0)])


@dataclass(frozen=True)
class Windows:
    """Squares of the picture, centred on detections.

    Attributes:
        pixels: (m, side, side, 3).
        contrast: (m, side, side) how far each pixel is from the empty ground.
        light: (m,) the ground's mean level.
        others: (m, side, side) where other detections are.
    """

    pixels: Pixels
    contrast: Pixels
    light: Floats
    others: Bools

    @classmethod
    def joined(cls, parts: list["Windows"]) -> "Windows":
        return cls(*(np.concatenate(column) for column in zip(*(vars(part).values() for part in parts), strict=True)))

    def usual_contrast(self) -> float:
        half = self.contrast.shape[1] // 2
        middle = slice(half - half // 6, half + half // 6 + 1)
        return float(np.median(self.contrast[:, middle, middle].max(axis=(1, 2))))


class Ground:
    """The empty scene, from which windows of `half` pixels to each side are cut."""

    def __init__(self, colour: Pixels, half: int) -> None:
        self._colour, self._half = colour, half

    def windows(self, pixels: Pixels, centre: Floats, solid: Bools) -> Windows:
        """`centre` is in fractions of the picture. Beyond its edges, the outermost pixels repeat."""
        if self._colour.shape != pixels.shape:
            self._colour = np.asarray(
                Image.fromarray(self._colour).resize(pixels.shape[1::-1], Image.Resampling.BILINEAR)
            )
        (height, width), half = pixels.shape[:2], self._half
        at, steps = (centre.clip(-1, 2) * (width, height)).astype(np.intp), np.arange(-half, half + 1)
        x, y = (at[:, :1] + steps).clip(0, width - 1), (at[:, 1:] + steps).clip(0, height - 1)
        flat = y[:, :, None] * width + x[:, None]
        seen, ground = (image.reshape(-1, 3).take(flat, axis=0) for image in (pixels, self._colour))
        gain = np.median((pixels[::16, ::16, 1] + 8.0) / (self._colour[::16, ::16, 1] + 8.0))
        if abs(gain - 1) > 0.02:  # the lamp or the exposure has changed
            ground = ((np.arange(256) + 8) * gain - 8).clip(0, 255).astype(np.uint8).take(ground)
        apart = np.maximum(seen, ground) - np.minimum(seen, ground)
        pairs = KDTree(at).query_pairs(half, p=np.inf, output_type="ndarray")
        own, other = np.concatenate([pairs, pairs[:, ::-1]]).T
        others, offset = np.zeros(flat.shape, bool), at[other] - at[own] + half
        others[own, offset[:, 1], offset[:, 0]] = solid[other]
        contrast = np.maximum(np.maximum(apart[..., 0], apart[..., 1]), apart[..., 2])
        return Windows(seen, contrast, ground[:, ::4, ::4].mean(axis=(1, 2, 3)), others)


class Bodies:
    """The patch of foreground nearest the middle of each window. Which end is the head is not yet known.

    Attributes:
        alone: (m,) whether it is whole, and holds no other detection.
        area, angle: (m,).
        centre: (m, 2) x and y, from the window's middle.
        length, width: (m,) standard deviations along its axis, and about its spine.
        spine: (m, 3) the coefficients of how far to the side it lies, at each distance along the axis.
    """

    def __init__(self, windows: Windows, usual_contrast: float) -> None:
        self._windows, self._usual_contrast = windows, usual_contrast
        count, side = windows.contrast.shape[:2]
        steps = np.arange(side) - side // 2
        labels = ndimage.label(windows.contrast > int(_OUTLINE * usual_contrast), _WITHIN_A_WINDOW)[0]
        outwards = np.argsort((steps[:, None] ** 2 + steps**2).ravel(), kind="stable")[: side**2 // 16 + 1]
        near = labels.reshape(count, -1)[:, outwards]
        own = near[np.arange(count), (near > 0).argmax(axis=1)]
        self._mask = mask = labels == np.where(own > 0, own, -1)[:, None, None]
        is_cut = mask[:, [0, -1]].any(axis=(1, 2)) | mask[:, :, [0, -1]].any(axis=(1, 2))
        self.alone = (own > 0) & ~is_cut & ~(mask & windows.others).any(axis=(1, 2))

        self._flat = np.flatnonzero(mask)
        self._body, y, x = np.unravel_index(self._flat, mask.shape)
        body = self._body
        # Weights that rise from nothing at the outline place a body to a fraction of a pixel.
        self._weight = np.minimum(windows.contrast.ravel()[self._flat] / usual_contrast - _OUTLINE, 0.3).clip(1e-3)
        self.area = np.bincount(body, minlength=count)
        self.centre = np.column_stack([self._mean(steps[x]), self._mean(steps[y])])
        x, y = steps[x] - self.centre[body, 0], steps[y] - self.centre[body, 1]
        self.angle = 0.5 * np.arctan2(2 * self._mean(x * y), self._mean(x * x - y * y))
        cos, sin = np.cos(self.angle)[body], np.sin(self.angle)[body]
        self._along, aside = x * cos + y * sin, y * cos - x * sin
        powers = np.vander(self._along, 5, increasing=True).T
        moments = np.column_stack([self._mean(power) for power in powers])
        wanted = np.column_stack([self._mean(aside * power) for power in powers[:3]])
        normal = moments[:, _POWERS[:, None] + _POWERS] + 1e-3 * np.eye(3)
        self.spine = np.linalg.solve(normal, wanted[..., None])[..., 0]
        self.length = np.sqrt(moments[:, 2])
        self.width = np.sqrt((self._mean(aside**2) - (self.spine * wanted).sum(axis=1)).clip(0))

    def straightened(self, length: float, width: float) -> Floats:
        """(m, ALONG, ACROSS) lightness against the ground's, and 0 off the body. All share one scale, so size shows."""
        constant, linear, square = self.spine.T[..., None]
        along = arc = np.linspace(-_REACH, _REACH, ALONG) * length
        for _ in range(3):  # to equal steps along the curve
            along = arc / np.mean(
                [np.hypot(1, linear + 2 * square * along * at) for at in (1 / 6, 1 / 2, 5 / 6)], axis=0
            )
        # Points are complex numbers here, so that turning them is multiplying.
        spine = along + 1j * (constant + linear * along + square * along**2)
        normal = 1j * np.exp(1j * np.arctan(linear + 2 * square * along))
        points = spine[..., None] + normal[..., None] * np.linspace(-_REACH, _REACH, ACROSS) * width
        points = points * np.exp(1j * self.angle)[:, None, None] + (self.centre @ [1, 1j])[:, None, None]
        count, side = self._mask.shape[:2]
        x, y = ((part + side // 2).clip(0, side - 1) for part in (points.real, points.imag))
        rim = self._mask.copy()
        for axis in (1, 2):
            rim |= np.roll(rim, 1, axis) | np.roll(rim, -1, axis)
        flat = np.flatnonzero(rim)
        body, shades = flat // side**2, np.zeros((count * side, side), np.float32)
        lightness = self._windows.pixels.reshape(-1, 3)[flat] @ np.full(3, 1 / 3)
        shades.ravel()[flat] = (lightness - self._windows.light[body]) / self._unit[body]
        return ndimage.map_coordinates(shades, [y + side * np.arange(count)[:, None, None], x], order=1)

    def tints(self) -> Floats:
        """(m, SECTIONS, 2) red against green, and yellow against blue."""
        count, body = len(self.area), self._body
        place = self._along / np.maximum(self.length[body], 1) / 4 + 0.5
        section = body * SECTIONS + (place * SECTIONS).clip(0, SECTIONS - 1).astype(np.intp)
        red, green, blue = self._windows.pixels.reshape(-1, 3)[self._flat].T / self._unit[body]
        total, *sums = (
            np.bincount(section, self._weight * value, count * SECTIONS)
            for value in (1, red - green, (red + green) / 2 - blue)
        )
        return (np.array(sums) / (total + 1e-9)).T.reshape(count, SECTIONS, 2)

    @cached_property
    def _unit(self) -> Floats:
        """The light, which a dark ground does not show."""
        return np.maximum(self._windows.light, self._usual_contrast)

    @cached_property
    def _total(self) -> Floats:
        return np.bincount(self._body, self._weight, len(self._mask)) + 1e-9

    def _mean(self, values: Floats | Ints) -> Floats:
        return np.bincount(self._body, self._weight * values, len(self._mask)) / self._total
