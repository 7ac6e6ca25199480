"""Small generated scenes whose truth is known."""

import io
import zipfile
from dataclasses import dataclass

import numpy as np
from PIL import Image


@dataclass(frozen=True)
class Scene:
    """`truth` and `frame` are by detection id; objects are numbered from 1."""

    csv: bytes
    truth: np.ndarray
    frame: np.ndarray

    def verdict(self, a, b):
        return "same" if self.truth[a] == self.truth[b] else "different"

    def detection(self, identity, frame):
        return int(np.flatnonzero((self.truth == identity) & (self.frame == frame))[0])


def crossing_scene(seed=0, meetings=6, objects=2):
    """Points that come together every 30 frames, linger, and part in a random order that motion cannot tell."""
    rng = np.random.default_rng(seed)
    frames = np.arange(30 * meetings)
    lanes = np.linspace(-1, 1, objects) * 30 * objects
    lane = np.array([rng.permutation(lanes) for _ in range(meetings + 1)])[(frames + 15) // 30]
    apart = np.clip(np.cos(np.pi * frames / 30) ** 2 * 1.2 - 0.2, 0, None)
    y = 240 + lane * apart[:, None] + rng.normal(0, 0.7, lane.shape)
    x = 40 + 3.0 * frames[:, None] + rng.normal(0, 0.7, lane.shape)
    rows = [(frame, identity) for frame in frames for identity in rng.permutation(objects)]
    lines = ["frame,x,y", *(f"{frame},{x[frame, k]:.2f},{y[frame, k]:.2f}" for frame, k in rows), ""]
    return Scene("\n".join(lines).encode(), np.array(rows)[:, 1] + 1, np.array(rows)[:, 0])


def zipped(members):
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w") as archive:
        for name, data in members.items():
            archive.writestr(name, data)
    return content.getvalue()


def blank_footage(frames, size=(640, 480)):
    """A zip of black images."""
    picture = io.BytesIO()
    Image.new("RGB", size).save(picture, "PNG")
    return zipped({f"{frame}.png": picture.getvalue() for frame in range(frames)})
