"""Film the demo's scene."""

import math
from collections.abc import Iterator
from pathlib import Path
from typing import cast

import av
import numpy as np
from av.video.stream import VideoStream
from PIL import Image

from unswap.arrays import Floats
from unswap.demo import artwork, pond

_PHASES = 10
_PIXELS_PER_BEAT = 55
_SHADE = (6, 30, 38)


def render(scene: pond.Pond, path: Path, random: np.random.Generator) -> None:
    encode(_frames(scene, random), path, (pond.WIDTH, pond.HEIGHT), pond.FPS)


def encode(images: Iterator[Image.Image], path: Path, size: tuple[int, int], fps: int) -> None:
    codec = "libx264" if "libx264" in av.codecs_available else "mpeg4"
    with av.open(str(path), "w") as container:
        stream = cast(VideoStream, container.add_stream(codec, rate=fps))
        stream.width, stream.height, stream.pix_fmt = *size, "yuv420p"
        stream.options = {"preset": "ultrafast", "crf": "20", "g": str(fps), "b": "4M"}
        for image in images:
            container.mux(stream.encode(av.VideoFrame.from_ndarray(np.asarray(image), "rgb24")))
        container.mux(stream.encode())


def _frames(scene: pond.Pond, random: np.random.Generator) -> Iterator[Image.Image]:
    floor = artwork.floor(random)
    pads = [artwork.lily_pad(random.uniform(0, 2 * np.pi)) for _ in pond.PADS]
    for pad, centre in zip(pads, pond.PADS, strict=True):
        floor.paste(_SHADE, _corner(pad, centre + np.array([9, 13])), artwork.shadow(pad))
    petals = [artwork.petal(random.uniform(0, 2 * np.pi)) for _ in scene.petals[0]]
    poses = [[artwork.koi(fish, 2 * np.pi * i / _PHASES) for i in range(_PHASES)] for fish in range(pond.FISH)]
    shadows = [artwork.shadow(pose) for pose in poses[0]]
    swum = np.linalg.norm(np.gradient(scene.position, axis=0), axis=-1).cumsum(axis=0)
    phases = (swum / _PIXELS_PER_BEAT * _PHASES).astype(int) % _PHASES
    for frame in range(pond.FRAMES):
        image = floor.copy()
        fishes = list(zip(scene.position[frame], scene.heading[frame], phases[frame], strict=True))
        for centre, heading, phase in fishes:
            mask = shadows[phase].rotate(-math.degrees(heading))
            image.paste(_SHADE, _corner(mask, centre + np.array([6, 9])), mask)
        for fish, (centre, heading, phase) in enumerate(fishes):
            sprite = artwork.submerged(poses[fish][phase], scene.depth[frame, fish])
            sprite = sprite.rotate(-math.degrees(heading), Image.Resampling.BILINEAR)
            image.paste(sprite, _corner(sprite, centre), sprite)
        for sprite, centre in zip(petals + pads, [*scene.petals[frame], *pond.PADS], strict=True):
            image.paste(sprite, _corner(sprite, centre), sprite)
        yield image


def _corner(sprite: Image.Image, centre: Floats) -> tuple[int, int]:
    return round(centre[0] - sprite.width / 2), round(centre[1] - sprite.height / 2)
