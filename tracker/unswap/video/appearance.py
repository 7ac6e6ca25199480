"""Describe what each detection looks like, so that Euclidean distance tells individuals apart.

Animals that are seen from above on a still ground are described by their build and markings (`markings`), and anything
else by its colours (`colours`). Either is learnt from some stretches of the video, and then applied to the rest.
"""

from collections.abc import Iterator
from typing import Protocol

import numpy as np

from unswap.arrays import Bools, Floats, Ints
from unswap.detections import Detections
from unswap.errors import InputError
from unswap.video import patches
from unswap.video.alignment import guess_first_frame
from unswap.video.colours import Colours
from unswap.video.index import Pixels, Progress, StrPath, VideoIndex
from unswap.video.invariance import DIMENSIONS
from unswap.video.markings import Markings
from unswap.video.reader import Video, index_video

_MOST_EXAMPLES = 30_000  # detections whose measurements are in memory at once
_STRETCHES = 40  # of a longer video, from which the examples come
# Neighbouring frames say much the same, so a crowd's are thinned to keep up with the recording.
_PER_SECOND, _LEAST_SECONDS = 1200, 90


class Looks(Protocol):
    """A way to describe detections, from frames whose sides are multiplied by `zoom`."""

    zoom: float

    def measure(self, pictures: Iterator[tuple[Ints, Pixels]]) -> Iterator[tuple[Ints, Floats]]:
        """Batches of rows, and their measurements: NaN for those that cannot be seen."""

    def learn(self, rows: Ints, measured: Floats) -> None: ...

    def describe(self, measured: Floats) -> Floats: ...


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

    A row is NaN where the video does not show the detection clearly. Descriptors compare only within one call.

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
    descriptors = None
    if len(detections):
        with Video(video_path, index) as video:
            boxes = patches.place(detections, video, first_frame, scale)
            if groups := boxes.by_image(index.frame_count):
                report(0.12)
                if looks := Markings.of(video, boxes, detections) or Colours.of(video, boxes):
                    descriptors = _apply(looks, video, boxes, groups, lambda done: report(0.2 + 0.78 * done))
    report(1.0)
    return np.full((len(detections), DIMENSIONS), np.nan, np.float32) if descriptors is None else descriptors


def _apply(looks: Looks, video: Video, boxes: patches.Boxes, groups: list[Ints], progress: Progress) -> Floats | None:
    seconds = max(video.index.frame_count / (video.index.fps or 30), _LEAST_SECONDS)
    if isinstance(looks, Markings):
        groups = groups[:: 1 + int(sum(map(len, groups)) / (_PER_SECOND * seconds))]
    share = _MOST_EXAMPLES / sum(map(len, groups))
    is_example = np.arange(len(groups)) * _STRETCHES / len(groups) % 1 < share
    done = 0

    def pictures(chosen: Bools) -> Iterator[tuple[Ints, Pixels]]:
        nonlocal done
        for picture in patches.pictures(video, boxes.image, [groups[i] for i in np.flatnonzero(chosen)], looks.zoom):
            yield picture
            done += 1
            progress(done / len(groups))

    batches = list(looks.measure(pictures(is_example)))
    if not any(np.isfinite(measured[:, 0]).any() for _, measured in batches):
        return None
    rows, measured = (np.concatenate(part) for part in zip(*batches, strict=True))
    del batches
    looks.learn(rows, measured)
    first = looks.describe(measured)
    descriptors = np.full((len(boxes.image), first.shape[1]), np.nan, np.float32)
    descriptors[rows] = first
    for rows, measured in looks.measure(pictures(~is_example)):
        descriptors[rows] = looks.describe(measured)
    return descriptors
