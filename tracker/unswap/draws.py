"""Posterior draws of the tracks, stored per segment rather than per detection."""

from dataclasses import dataclass

import numpy as np

from unswap.arrays import Bools, Ints


def on_one_track(first: Ints, second: Ints) -> Bools:
    """Whether two labels name one track. Clutter is on none."""
    return (first == second) & (first > 0)


@dataclass(frozen=True, eq=False)
class Draws:
    """A segment is a group of detections that every draw keeps on one track, or leaves all as clutter.

    Attributes:
        segment: (detections,) the segment of each detection.
        labels: (chains, samples, segments) the track of each segment in each draw; 0 for clutter. A draw's tracks
            carry the number of the consensus track that they overlap most, where one is free.
        mothers: Like `labels`, the label of the track's mother in that draw; 0 for none. None with divisions off.
    """

    segment: Ints
    labels: Ints
    mothers: Ints | None = None

    def to_array(self, rows: Ints | None = None) -> Ints:
        """The track of each detection, or of those in `rows`: shape (chains, samples, detections)."""
        return self.labels[:, :, self.segment if rows is None else self.segment[rows]]

    def parents(self, rows: Ints | None = None) -> Ints | None:
        """Like `to_array`, the mother of each detection's track; 0 for none. None with divisions off."""
        return None if self.mothers is None else Draws(self.segment, self.mothers).to_array(rows)

    def p_same(self, a: int, b: int) -> float:
        """The share of draws in which two detections are on one track."""
        first, second = self.labels[:, :, self.segment[a]], self.labels[:, :, self.segment[b]]
        return float(np.mean(on_one_track(first, second)))
