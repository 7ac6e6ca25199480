"""The built-in statistics: each track's distance, speed and time seen, and each pair's time near each other.

Whatever no draw changes is added up once, so a draw costs time by its stretches of track and not by its detections.
"""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Literal

import numpy as np

from unswap.analysis.estimates import LEVEL, over_draws
from unswap.arrays import Floats, Ints, distinct_values
from unswap.detections import Detections
from unswap.draws import Draws
from unswap.errors import InputError

Kind = Literal["distance", "speed", "time_seen", "time_near"]

_ALL_PAIRS_UP_TO = 20  # tracks; among more, nearly every pair never meets, and only those that do are listed
_MOST_NEAR = 20_000_000  # pairs of detections, which take about a gigabyte
_BODY_LENGTHS, _PARTS_OF_ARENA = 2, 10  # what is near by default, with and without a size to go by


@dataclass(frozen=True, kw_only=True)
class Measuring:
    """How lengths are measured.

    Attributes:
        scale: How many of `unit` make one of the file's units, as 0.05 for 0.05 cm a pixel.
        unit: The name of the unit that `scale` gives.
        near: The distance between centres, in that unit, up to which two objects are near each other. By default,
            about two body lengths, or for points a tenth of the area's width.
    """

    scale: float | None = None
    unit: str | None = None
    near: float | None = None

    def __post_init__(self) -> None:
        for name, value in (("scale", self.scale), ("near", self.near)):
            if value is not None and not 1e-15 <= value <= 1e15:
                raise InputError(f"{name} must be a number above 0, from 1e-15 to 1e15, not {value!r}")
        if (self.scale is None) != (not self.unit):
            raise InputError("A scale and its unit go together, as 0.05 and cm for 0.05 cm a pixel.")
        if self.unit and not (self.unit.isprintable() and len(self.unit) <= 40):
            raise InputError("the unit must be one line of at most 40 characters")


@dataclass(frozen=True, kw_only=True)
class Statistic:
    """One row of a tidy table. `low` and `high` are its 95% interval, as in an `Estimate`.

    Attributes:
        other_track, other_name, within: For `time_near`, the second of the pair, and the distance that is near.
    """

    statistic: Kind
    track: int
    name: str
    other_track: int | None = None
    other_name: str | None = None
    value: float
    low: float
    high: float
    unit: str
    within: float | None = None


def measure(
    detections: Detections,
    tracks: Ints,
    draws: Draws,
    *,
    names: Mapping[int, str],
    fps: float | None,
    unit: str,
    measuring: Measuring,
) -> list[Statistic]:
    """A track of one detection has no speed, and so no row for it."""
    numbers = distinct_values(tracks[tracks > 0])
    if not len(numbers):
        return []
    scale, unit = measuring.scale or 1.0, measuring.unit or unit
    near = measuring.near or float(f"{_usual_near(detections) * scale:.1g}")
    # An edit that the draws have not taken in yet can divide a segment.
    _, member, group = np.unique(
        draws.segment * (len(numbers) + 1) + _places(tracks, numbers), return_index=True, return_inverse=True
    )
    reported = _places(tracks[member], numbers)
    stretches = _Stretches(detections, group, len(numbers))
    meetings = _Meetings(detections, group, near / scale, reported, len(numbers))

    def of(place: Ints) -> Floats:
        distance, frames, seen = stretches.totals(place)
        speed = np.divide(distance, frames, out=np.full(len(frames), np.nan), where=frames > 0)
        rate = fps or 1.0
        return np.r_[distance * scale, speed * scale * rate, seen / rate, meetings.totals(place) / rate]

    found = over_draws(lambda labels: of(_places(labels[draws.segment[member]], numbers)), of(reported), draws, LEVEL)
    units: dict[Kind, str] = {"distance": unit, "speed": f"{unit}/{'s' if fps else 'frame'}"}
    units["time_seen"] = "s" if fps else "frames"
    rows: list[tuple[Kind, int, int | None]] = [(kind, track, None) for kind in units for track in numbers.tolist()]
    rows += [("time_near", track, other) for track, other in numbers[meetings.pairs - 1].tolist()]
    figures = np.column_stack([found.value, found.low, found.high]).tolist()
    return [
        Statistic(
            statistic=kind,
            track=track,
            name=names.get(track, str(track)),
            other_track=other,
            other_name=None if other is None else names.get(other, str(other)),
            value=value,
            low=low,
            high=high,
            unit=units.get(kind, units["time_seen"]),
            within=None if other is None else near,
        )
        for (kind, track, other), (value, low, high) in zip(rows, figures, strict=True)
        if not math.isnan(value)
    ]


def _places(labels: Ints, numbers: Ints) -> Ints:
    """Each label's place among the reported tracks, from 1; 0 for clutter, and for a track that only a draw has."""
    at = np.minimum(np.searchsorted(numbers, labels), len(numbers) - 1)
    return np.where(numbers[at] == labels, at + 1, 0)


def _usual_near(detections: Detections) -> float:
    extent = detections.size
    if extent is None and detections.keypoints is not None:
        extent = np.fmax.reduce(detections.keypoints, axis=1) - np.fmin.reduce(detections.keypoints, axis=1)
    if extent is not None and (length := np.median(np.nan_to_num(extent).max(axis=1))) > 0:
        return _BODY_LENGTHS * float(length)
    crowd = np.unique(detections.frame, return_counts=True)[1].max()
    return float(np.ptp(detections.position, axis=0).max() / max(_PARTS_OF_ARENA, math.sqrt(crowd))) or 1.0


class _Stretches:
    """Runs of one group's detections in successive frames, in order of time. No tracking puts anything inside one."""

    def __init__(self, detections: Detections, group: Ints, tracks: int) -> None:
        order = np.lexsort((detections.frame, group))
        slot = np.unique(detections.frame, return_inverse=True)[1][order]
        starts = np.r_[True, (np.diff(group[order]) != 0) | (np.diff(slot) != 1)]
        steps = np.r_[0, np.linalg.norm(np.diff(detections.position[order], axis=0), axis=1)]
        at = np.flatnonzero(starts)
        by_time = np.argsort(slot[at], kind="stable")
        self.first, self.last = order[at][by_time], order[np.r_[at[1:], len(order)] - 1][by_time]
        self.length = np.add.reduceat(np.where(starts, 0, steps), at)[by_time]
        self.seen = np.diff(at, append=len(order))[by_time]
        self.group, self.detections, self.tracks = group[self.first], detections, tracks

    def totals(self, place: Ints) -> tuple[Floats, Floats, Floats]:
        """For each track, its distance, the frames from its first detection to its last, and its detections."""
        frame, position, track = self.detections.frame, self.detections.position, place[self.group]
        order = np.argsort(track.astype(np.min_scalar_type(self.tracks)), kind="stable")
        linked = np.diff(track[order]) == 0
        before, after = order[:-1][linked], order[1:][linked]
        head, tail = self.last[before], self.first[after]

        def total(of_stretches: Floats | Ints, of_links: Floats | Ints) -> Floats:
            owners = np.r_[track, track[after]]
            return np.bincount(owners, np.r_[of_stretches, of_links], self.tracks + 1)[1:].astype(np.float64)

        return (
            total(self.length, np.linalg.norm(position[tail] - position[head], axis=1)),
            total(frame[self.last] - frame[self.first], frame[tail] - frame[head]),
            total(self.seen, np.zeros(len(after))),
        )


class _Meetings:
    """In how many frames each two groups are near each other. `pairs` (p, 2) are those of tracks that are listed."""

    def __init__(self, detections: Detections, group: Ints, near: float, reported: Ints, tracks: int) -> None:
        from scipy.spatial import KDTree

        slot = np.unique(detections.frame, return_inverse=True)[1]
        tree = KDTree(np.column_stack([slot * 2.0 * near, detections.position]))  # which keeps frames apart
        if (np.bincount(slot) ** 2).sum() > 2 * _MOST_NEAR and tree.count_neighbors(tree, near) > 2 * _MOST_NEAR:
            raise InputError("too many objects are near each other to count them; give a smaller distance as near")
        a, b = np.sort(group[tree.query_pairs(near, output_type="ndarray")], axis=1).T
        met, self.frames = np.unique(a * len(reported) + b, return_counts=True)
        self.groups, self.base = np.column_stack(np.divmod(met, len(reported))), tracks + 1
        if tracks <= _ALL_PAIRS_UP_TO:
            listed = np.column_stack(np.triu_indices(tracks, 1)) + 1
        else:
            listed = reported[self.groups]
            listed = listed[listed.all(axis=1) & (listed[:, 0] != listed[:, 1])]
        self.keys = distinct_values(self._keys(listed))
        self.pairs = np.column_stack(np.divmod(self.keys, self.base))

    def _keys(self, pairs: Ints) -> Ints:
        return np.minimum(*pairs.T) * self.base + np.maximum(*pairs.T)

    def totals(self, place: Ints) -> Floats:
        if not len(self.keys):
            return np.zeros(0)
        pair = _places(self._keys(place[self.groups]), self.keys)
        return np.bincount(pair, self.frames, len(self.keys) + 1)[1:].astype(np.float64)
