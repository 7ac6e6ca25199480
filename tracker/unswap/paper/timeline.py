"""Tracks laid out as steps for the smoother: their detections, and the missed frames between them."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from unswap.arrays import Bools, Floats, Ints
from unswap.detections import MAX_FRAME
from unswap.errors import InputError
from unswap.model import Model
from unswap.paper.smoothing import Smoother, can_bridge

# A window's estimates use this many of a track's detections on either side of it. The filter forgets earlier ones.
CONTEXT = 32
MAX_MISSED_FRAMES = 10_000_000
_STEPS_AT_ONCE = 8192


@dataclass(frozen=True)
class Extent:
    """The frames to report, from `first` to `last`, leaving out runs of more than `max_gap` missed frames."""

    first: int
    last: int
    max_gap: int

    @classmethod
    def of(cls, frames: tuple[int, int] | None, max_gap: int) -> "Extent":
        first, last = (-MAX_FRAME, MAX_FRAME) if frames is None else frames
        if first > last or max_gap < 0:
            raise InputError("frames must be a first and a last frame in order, and max_gap 0 or more")
        limit = 2 * MAX_FRAME
        return cls(*(int(min(max(value, -limit), limit)) for value in (first, last, max_gap)))

    def rows_in_reach(self, frame: Ints) -> Ints:
        reach = self.max_gap + CONTEXT
        return np.flatnonzero((frame >= self.first - reach) & (frame <= self.last + reach))

    def needs(self, track: Ints, frame: Ints) -> Bools:
        """Which detections, sorted by track and frame, bear on these frames."""
        index = np.arange(len(track))
        start, end = np.searchsorted(track, track), np.searchsorted(track, track, side="right") - 1
        ahead, behind = np.minimum(index + CONTEXT, end), np.maximum(index - CONTEXT, start)
        return (frame[ahead] >= self.first) & (frame[behind] <= self.last)


@dataclass(frozen=True, eq=False)
class Timeline:
    """Steps sorted by track and frame.

    Attributes:
        track, frame: Whose step it is, and when.
        gap: Frames since the step before; 0 where the state starts afresh.
        seen: (steps, coordinates) the detection; NaN where missed.
        shown: Whether the step is reported, or is only context.
    """

    track: Ints
    frame: Ints
    gap: Ints
    seen: Floats
    shown: Bools

    @classmethod
    def of(cls, track: Ints, frame: Ints, seen: Floats, model: Model, extent: Extent) -> "Timeline":
        """From detections sorted by track and frame."""
        needed = extent.needs(track, frame)
        track, frame, seen = track[needed], frame[needed], seen[needed]
        gap = np.where(np.diff(track, prepend=-1) == 0, np.diff(frame, prepend=0), 0)
        gap[~can_bridge(model, gap)] = 0
        # Each detection is preceded by a step for every missed frame that is to be reported.
        missed_from = np.maximum(frame - gap + 1, extent.first)
        missed = np.where(gap <= extent.max_gap + 1, (np.minimum(frame, extent.last + 1) - missed_from).clip(0), 0)
        if missed.sum(dtype=float) > MAX_MISSED_FRAMES:
            raise InputError(f"the tracks miss over {MAX_MISSED_FRAMES:,} frames; ask for fewer, or lower max_gap")
        owner = np.repeat(np.arange(len(track)), missed + 1)
        place = np.arange(len(owner)) - np.searchsorted(owner, owner)
        detected = place == missed[owner]
        when = np.where(detected, frame[owner], missed_from[owner] + place)
        return cls(
            track=track[owner],
            frame=when,
            gap=np.where(gap[owner] > 0, np.diff(when, prepend=0), 0),
            seen=np.where(detected[:, None], seen[owner], np.nan),
            shown=(when >= extent.first) & (when <= extent.last),
        )

    def smoothers(self, model: Model) -> Iterator[tuple[slice, Smoother]]:
        """A smoother for each batch of whole tracks, which keeps memory down."""
        births = np.flatnonzero(self.gap == 0)
        starts = births[np.unique(births // _STEPS_AT_ONCE, return_index=True)[1]]
        for start, stop in zip(starts, [*starts[1:], len(self.gap)], strict=False):
            yield slice(start, stop), Smoother(model, self.gap[start:stop], self.seen[start:stop])
