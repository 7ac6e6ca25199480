"""The parts of a clip that need no watching, because the draws agree on where A goes and on where B comes from.

A is marked only before the doubt between them, and B only after it. Neither mark crosses it, so together they only
bring the question's two ends closer, and look the same whichever answer the tracker favours.
"""

from typing import Literal

import numpy as np

from unswap.arrays import Ints
from unswap.draws import Draws
from unswap_server.media.schemas import Guide, Marked, Span
from unswap_server.review.scene import VideoRows

_DISSENT = 0.02  # the share of the draws that may disagree with a mark
_MOST_DRAWS, _MOST_MARKS = 512, 1024
# In seconds. On each side of a doubt the mark is off, and beyond that there is time to fix the eye on it.
_UNMARKED, _APPROACH, _DEPARTURE = 0.25, 0.4, 0.15
_LONGEST_BLINK = 0.4  # a mark is carried over a shorter gap in the detections
_LEAST_LAPSE = 1.0  # and over a shorter one it only goes off, since the draws agree on what follows
_LEAST_HURRIED, _HURRIED_PLAYING = 0.3, 0.7  # in all: what is worth hurrying over, and how long that then takes
_LEAST_PACE = 3.0


def plan(scene: VideoRows, draws: Draws, a: int, b: int, fps: float) -> Guide | None:
    """None if the draws have no doubt about the rows `a` and `b`, or if it fills the time between them."""
    frame = scene.detections.frame
    first, last = int(frame[a]), int(frame[b])
    labels = draws.labels.reshape(-1, draws.labels.shape[2])
    labels = labels[:: -(-len(labels) // _MOST_DRAWS)]
    ends = labels[:, draws.segment[[a, b]]]
    is_tracked = np.asarray((ends > 0).all(axis=1))
    labels, ends = labels[is_tracked], ends[is_tracked]
    together = ends[:, 0] == ends[:, 1]
    if first >= last or together.all() or not together.any():
        return None
    # Less than would let a mark settle the question, however one-sided that is.
    dissent = min(_DISSENT, together.mean() / 3, (1 - together.mean()) / 3)

    rows = scene.between(first, last)
    segments, place = np.unique(draws.segment[rows], return_inverse=True)
    with_a, with_b = ((labels[:, segments] == end[:, None]).mean(axis=0)[place] for end in ends.T)
    of_a, of_b = rows[with_a >= 1 - dissent], rows[with_b >= 1 - dissent]
    start, stop = sorted((int(frame[of_a[-1]]), int(frame[of_b[0]])))
    blink = max(_LONGEST_BLINK * fps, scene.stride)
    doubts = [(start, stop)]
    for sure, chance in ((of_a, with_a), (of_b, with_b)):
        doubts += _lapses(frame[sure], frame[rows[chance > dissent]], max(_LEAST_LAPSE * fps, blink))

    unmarked = _widened(doubts, _UNMARKED * fps, _UNMARKED * fps, first, last)
    slow = _widened(unmarked, _APPROACH * fps, _DEPARTURE * fps, first, last)
    edges = [first, *(edge for span in slow for edge in span), last]
    hurried = [Span(first=low, last=high) for low, high in zip(edges[::2], edges[1::2], strict=True) if low < high]
    seconds = sum(span.last - span.first for span in hurried) / fps
    if seconds < _LEAST_HURRIED:
        return None
    marked = _stretches(scene, "A", of_a[frame[of_a] < start], unmarked, blink)
    marked += _stretches(scene, "B", of_b[frame[of_b] > stop], unmarked, blink)
    return Guide(
        marked=marked,
        doubts=[Span(first=low, last=high) for low, high in unmarked],
        hurried=hurried,
        pace=max(_LEAST_PACE, seconds / _HURRIED_PLAYING),
    )


def _lapses(sure: Ints, possible: Ints, least: float) -> list[tuple[int, int]]:
    """Gaps between the frames `sure` in which the object may have been seen. Its identity is sure again after each."""
    between = np.searchsorted(possible, sure[1:]) - np.searchsorted(possible, sure[:-1], side="right")
    return [(int(sure[at]), int(sure[at + 1])) for at in np.flatnonzero((np.diff(sure) > least) & (between > 0))]


def _widened(spans: list[tuple[int, int]], before: float, after: float, first: int, last: int) -> list[tuple[int, int]]:
    """In order, with those that then meet made one."""
    merged: list[tuple[int, int]] = []
    for low, high in sorted((max(first, low - round(before)), min(last, high + round(after))) for low, high in spans):
        if merged and low <= merged[-1][1]:
            merged[-1] = merged[-1][0], max(high, merged[-1][1])
        else:
            merged.append((low, high))
    return merged


def _stretches(
    scene: VideoRows, side: Literal["A", "B"], rows: Ints, unmarked: list[tuple[int, int]], blink: float
) -> list[Marked]:
    detections = scene.detections
    # Odd within an unmarked span, and rising by two with each that has passed.
    passed = np.searchsorted(
        np.ravel([(low, high + 1) for low, high in unmarked]), detections.frame[rows], side="right"
    )
    rows, passed = rows[passed % 2 == 0], passed[passed % 2 == 0]
    breaks = np.flatnonzero((np.diff(detections.frame[rows]) > blink) | (np.diff(passed) > 0)) + 1
    step = -(-len(rows) // _MOST_MARKS)
    thinned = (np.append(run[:-1:step], run[-1]) for run in np.split(rows, breaks) if len(run))
    return [
        Marked(
            side=side,
            frames=detections.frame[run].tolist(),
            positions=detections.position[run].tolist(),
            sizes=None if detections.size is None else detections.size[run].tolist(),
        )
        for run in thinned
    ]
