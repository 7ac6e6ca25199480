"""K33 on film. Its objects are three shapes, which a person can tell apart and the tracker is not shown."""

from collections.abc import Iterator
from pathlib import Path

import numpy as np
from PIL import Image, ImageDraw

from unswap.demo import k33
from unswap.demo.rendering import encode

_SCALE, _MARGIN = 10, 6  # pixels for each of the scene's units; and those units
_SIZE = 880, 360
_FPS = 10
_RADIUS = 17
_SIDES = {1: 48, 2: 4, 3: 3}  # by identity: a circle, a square and a triangle
_GROUND, _INK = (38, 44, 58), (236, 239, 245)
_FINER = 3  # Pillow does not smooth edges, so they are drawn larger and reduced


def scene() -> k33.K33:
    """In the film's pixels."""
    return k33.generate(scale=_SCALE, margin=_MARGIN)


def film(filmed: k33.K33, path: Path) -> None:
    encode(_frames(filmed), path, _SIZE, _FPS)


def _frames(filmed: k33.K33) -> Iterator[Image.Image]:
    truth = filmed.truth
    assert truth.identity is not None
    for frame in range(k33.FRAMES):
        image = Image.new("RGB", (_FINER * _SIZE[0], _FINER * _SIZE[1]), _GROUND)
        pen = ImageDraw.Draw(image)
        for row in np.flatnonzero(truth.frame == frame):
            x, y = _FINER * truth.position[row]
            pen.regular_polygon((x, y, _FINER * _RADIUS), _SIDES[int(truth.identity[row])], fill=_INK)
        yield image.reduce(_FINER)
