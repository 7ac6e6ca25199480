"""Animals of one build and one set of greys, which differ only in where their two spots are.

They are detected in bursts, and are somewhere else by the next, so motion says nothing of who is who.
"""

from dataclasses import dataclass
from pathlib import Path

import av
import numpy as np

from unswap import Detections

WIDTH, HEIGHT, BURST, PERIOD = 320, 240, 50, 100
SPOTS = [(-9, -3), (-9, 3), (-3, 3), (-6, 0)]  # along the body, from its middle
_DOWN, _ACROSS = np.mgrid[-24:24, -24:24]


@dataclass(frozen=True)
class Shoal:
    video: Path
    detections: Detections
    who: np.ndarray

    @property
    def csv(self):
        rows = zip(self.detections.frame, self.detections.position, strict=True)
        return "".join(["frame,x,y\n", *(f"{frame},{x:.2f},{y:.2f}\n" for frame, (x, y) in rows)]).encode()

    def share_right(self, tracks):
        return sum(np.bincount(self.who[tracks == track]).max() for track in set(tracks) - {0}) / len(tracks)


def film(path, spots=SPOTS, bursts=8, stained=False):
    """In each burst, each animal circles in a quarter of its own. If `stained`, all are darker towards the left."""
    random, rows = np.random.default_rng(0), []
    light = np.linspace(0.75, 1.1, WIDTH) * np.ones((HEIGHT, 1))
    with av.open(str(path), "w") as container:
        stream = container.add_stream("libx264", rate=25, options={"g": "12", "preset": "ultrafast", "crf": "18"})
        stream.width, stream.height, stream.pix_fmt = WIDTH, HEIGHT, "yuv420p"
        for frame in range(bursts * PERIOD):
            if frame % PERIOD == 0:
                quarters, phases = random.permutation(4), random.uniform(0, 7, 4)
            picture = np.full((HEIGHT, WIDTH), 190.0)
            for who, marks in enumerate(spots if frame % PERIOD < BURST else ()):
                turn = phases[who] + frame / 12
                middle = complex(80 + 160 * (quarters[who] % 2), 60 + 120 * (quarters[who] // 2))
                place = middle + 30 * np.exp(1j * turn)
                _draw(picture, place, turn + np.pi / 2, marks, np.sin(frame / 2 + who), 100 + stained * place.real / 8)
                rows.append((frame + 1, who, place.real, place.imag))
            grey = (picture * light + random.normal(0, 2, picture.shape)).clip(0, 255).astype(np.uint8)
            container.mux(stream.encode(av.VideoFrame.from_ndarray(grey, "gray")))
        container.mux(stream.encode())
    rows = np.array(rows)
    position = rows[:, 2:] + random.normal(0, 0.5, (len(rows), 2))
    return Shoal(path, Detections(frame=rows[:, 0], position=position), rows[:, 1].astype(int))


def _draw(picture, place, heading, marks, bend, shade):
    x, y = int(place.real), int(place.imag)
    own = (_ACROSS + x + 1j * (_DOWN + y) - place) * np.exp(-1j * heading)
    along, aside = own.real, own.imag - bend * own.real**2 / 120
    cover = (5 * (1 - np.hypot(along / 17, aside / (5.5 + along.clip(-17, 17) / 8)))).clip(0, 1)
    coat = shade - 40 * sum(np.exp(-((along - mark) ** 2 + aside**2) / 5) for mark in marks)
    window = picture[y - 24 : y + 24, x - 24 : x + 24]
    window += cover * (coat - window)
