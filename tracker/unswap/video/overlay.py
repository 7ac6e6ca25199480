"""Tracks and their names, drawn on one picture."""

from collections.abc import Mapping

import numpy as np
from PIL import Image, ImageDraw, ImageFont

from unswap.arrays import Floats, Ints
from unswap.detections import Detections

# Okabe and Ito's colour-blind-safe set, with light grey in place of black.
COLOURS = ("#e69f00", "#56b4e9", "#009e73", "#f0e442", "#cc79a7", "#0072b2", "#d55e00", "#b4bbc8")
_DARK_BLUE, _INK = COLOURS[5], "#12151c"
_LONGEST_NAME = 24  # characters

Box = tuple[float, float, float, float]


class Overlay:
    """Draws on pictures of one size, which have `zoom` pixels for each unit of the detections."""

    def __init__(
        self, detections: Detections, tracks: Ints, names: Mapping[int, str], size: tuple[int, int], zoom: float
    ) -> None:
        self._detections, self._tracks, self._names, self._size, self._zoom = detections, tracks, names, size, zoom
        tracked = np.flatnonzero(tracks > 0)
        self._order = tracked[np.lexsort((tracks[tracked], detections.frame[tracked]))]
        self._frames = detections.frame[self._order]
        self._line, self._text = max(2, round(max(size) / 500)), max(12, round(max(size) / 64))
        self._font = _font(self._text)
        self._tags: dict[int, Image.Image] = {}

    def draw(self, picture: Image.Image, frame: int) -> None:
        pen, line = ImageDraw.Draw(picture), self._line
        rows = self._order[np.searchsorted(self._frames, frame) : np.searchsorted(self._frames, frame, side="right")]
        marks = [(row, box) for row in rows if self._is_in_view(box := self._box(row))]
        for row, box in marks:
            colour, pose = _colour(int(self._tracks[row])), self._pose(row)
            for x, y in np.clip(pose, -2 * line, max(self._size) + 2 * line):
                pen.ellipse((x - line, y - line, x + line, y + line), fill=colour)
            if self._detections.size is not None:
                pen.rectangle(box, outline=colour, width=line)
            elif not len(pose):
                pen.ellipse(box, outline=colour, width=line)
        taken = np.zeros((len(marks), 4))
        for count, (row, box) in enumerate(marks):
            tag = self._tag(int(self._tracks[row]))
            taken[count] = self._place(tag.size, box, taken[:count])
            picture.paste(tag, (round(taken[count, 0]), round(taken[count, 1])))
        number, corner = f"frame {frame}", (2 * line, self._size[1] - 2 * line)
        pen.text(corner, number, "white", self._font, anchor="ld", stroke_width=1, stroke_fill=_INK)

    def _pose(self, row: int) -> Floats:
        keypoints = self._detections.keypoints
        pose = np.empty((0, 2)) if keypoints is None else keypoints[row] * self._zoom
        return pose[np.isfinite(pose).all(axis=1)]

    def _box(self, row: int) -> Box:
        """Cut off a little beyond the picture, since Pillow cannot draw to any distance."""
        size, centre, pose = self._detections.size, self._detections.position[row] * self._zoom, self._pose(row)
        if size is None and len(pose):
            corners = np.array([pose.min(axis=0), pose.max(axis=0)])
        else:
            half = 3 * self._line if size is None else size[row] * self._zoom / 2
            corners = np.array([centre - half, centre + half])
        left, top, right, bottom = np.clip(corners, -self._text, np.add(self._size, self._text)).ravel().tolist()
        return left, top, right, bottom

    def _is_in_view(self, box: Box) -> bool:
        return box[2] >= 0 and box[3] >= 0 and box[0] < self._size[0] and box[1] < self._size[1]

    def _place(self, size: tuple[int, int], box: Box, taken: Floats) -> Floats:
        """Above the box, or else on the side where it covers least of the other tags."""
        (width, height), (left, top, right, bottom) = size, box
        corners = np.array([(left, top - height), (left, bottom), (right, top), (left - width, top)])
        corners = np.clip(corners, 0, np.maximum(np.subtract(self._size, size), 0))
        overlap = np.minimum(corners[:, None] + size, taken[:, 2:]) - np.maximum(corners[:, None], taken[:, :2])
        best = corners[np.maximum(overlap, 0).prod(axis=2).sum(axis=1).argmin()]
        return np.concatenate([best, best + size])

    def _tag(self, track: int) -> Image.Image:
        if track not in self._tags:
            name, colour = " ".join(self._names.get(track, "").split())[:_LONGEST_NAME], _colour(track)
            # The font may lack a name's letters, and then the number still tells the track.
            text = name if name and name.isascii() else f"{track} {name}".strip()
            tag = Image.new("RGB", (round(self._font.getlength(text)) + 6, round(1.25 * self._text)), colour)
            ink = "white" if colour == _DARK_BLUE else _INK
            ImageDraw.Draw(tag).text((3, tag.height / 2), text, ink, self._font, anchor="lm")
            self._tags[track] = tag
        return self._tags[track]


def _colour(track: int) -> str:
    return COLOURS[(track - 1) % len(COLOURS)]


def _font(size: int) -> ImageFont.FreeTypeFont | ImageFont.ImageFont:
    """One of the system's if there is any, since Pillow's own has few letters."""
    for name in ("DejaVuSans.ttf", "arial.ttf", "Arial.ttf"):
        try:
            return ImageFont.truetype(name, size)
        except OSError:
            continue
    return ImageFont.load_default(size)
