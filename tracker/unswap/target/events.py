"""How often objects arrive, depart and go unseen, and for how long.

Each depends on the kind of place: in the clear, in a crowd or weakly detected, or at the edge of the view. Arrivals
and departures also gather where others have been.
"""

from dataclasses import dataclass, field, replace

import numpy as np
from scipy.ndimage import median_filter

from unswap._core.features import Features
from unswap._core.scene import Scene
from unswap.arrays import Floats, Ints
from unswap.target.entrances import ABSENCE, NEIGHBOURS, Around, View
from unswap.target.weights import FACTORS, GAP_LAW_STEPS, FactorTable

CLEAR, CROWDED, EDGE = range(3)
PLACES = 3
MISSED = 2 ** (np.arange(50 * GAP_LAW_STEPS) / GAP_LAW_STEPS)  # the lengths of gap at which laws are tabulated
_PRIOR_EDGE_SHARE = 0.8
_PRIOR_RETURNS = 0.3  # per departure at the edge
_LOG_RETURN_INSIDE = -2.0  # what leaves by the edge comes back by the edge
_LOG_NO_RETURN = -60.0  # nats: motion cannot outweigh it, and an answer can
_FLICKER, _BRIEF_GAP, _LONG_GAP = 6, 10, 60  # ticks
# One detection of two objects flickers between them. A tracking smooths that away, so it shows too few brief gaps.
_LOG_FLICKER = 1.6
_CONCENTRATION = 0.6  # the share of arrivals expected where others have been
_PRIOR_ENDS = 2.0  # the ends nearby that the rate of a kind of place counts as


@dataclass(frozen=True)
class Events:
    """Counts by kind of place, as seen in some tracks or expected before any.

    Attributes:
        arrivals, departures: (places,) of tracks within the video.
        gaps: (places, lengths) by the place where they begin, and their length on the scale of MISSED.
        starts, arrived: Detections at which something came into view, and the chance that it was new.
        ends, departed: Detections after which something was lost, and the chance that it was for good.
    """

    arrivals: Floats
    departures: Floats
    gaps: Floats
    starts: Ints = field(default_factory=lambda: np.zeros(0, np.int64))
    arrived: Floats = field(default_factory=lambda: np.zeros(0))
    ends: Ints = field(default_factory=lambda: np.zeros(0, np.int64))
    departed: Floats = field(default_factory=lambda: np.zeros(0))

    def with_flickers_of(self, earlier: "Events") -> "Events":
        """Draws flicker as often as they are weighted to, so counting their briefest gaps would raise that for ever."""
        return replace(self, gaps=np.where(MISSED <= _FLICKER, earlier.gaps, self.gaps))


class Rates:
    """Turns counts into the factors of a scene's detections.

    Attributes:
        capped: Whether the number of objects is known, so that next to none arrive or depart.
        place: (n,) each detection's kind of place.
        expected: The counts before any tracks.
    """

    def __init__(self, scene: Scene, features: Features, view: View, capped: bool, returns: bool) -> None:
        self.scene, self._view, self.capped, self._returns = scene, view, capped, returns
        hard_to_see = (features.crowding > 0.15) | (features.strength < 0.8)
        self.place = np.where(features.at_edge, EDGE, np.where(hard_to_see, CROWDED, CLEAR))
        self.expected = _expected(scene, features, capped)
        self._exposure = np.bincount(self.place, features.strength**2, PLACES) + 10
        self._present = features.strength.sum() / len(scene.frames)
        self._edge_share = np.clip(features.at_edge.mean(), 0.02, 0.98)

    def factors(self, events: Events) -> tuple[FactorTable, Floats]:
        """Each detection's FACTORS, all but clutter, and the laws of gaps."""
        table = self.table(events, slice(None), *self.surroundings(events, slice(None)))
        return table, self.laws(events) + _LOG_FLICKER / (1 + (MISSED / _BRIEF_GAP) ** 2)

    def surroundings(self, events: Events, chosen: Ints | slice) -> tuple[Around, Around]:
        return self._view.density(events.starts, chosen), self._view.near(events.ends, chosen)

    def table(self, events: Events, chosen: Ints | slice, starts: Around, ends: Around) -> FactorTable:
        """The FACTORS of the `chosen` detections, from their `surroundings`."""
        scene, usual, place, tick = self.scene, self._view.usual[chosen], self.place[chosen], self.scene.tick[chosen]
        inner, outer = events.arrivals[:EDGE].sum() / (1 - self._edge_share), events.arrivals[EDGE] / self._edge_share
        arrive = np.where(place == EDGE, outer, inner) * usual
        if len(events.starts) > NEIGHBOURS:
            arrive = (1 - _CONCENTRATION) * arrive + _CONCENTRATION * starts.total(events.arrived)
        vanish = np.minimum(events.gaps.sum(axis=1) / self._exposure, 0.6)[place]
        depart = np.minimum(events.departures / self._exposure, 0.2)[place]
        gone = ends.total(events.departed) + _PRIOR_ENDS * depart / (depart + vanish)
        back = ends.total(1 - events.departed) + _PRIOR_ENDS * vanish / (depart + vanish)
        depart = np.minimum(vanish * gone / back, 0.2)
        # An object may be hidden when the video starts or ends, for as long as gaps last.
        longer = np.cumsum(events.gaps.sum(axis=0)[::-1])[::-1] / events.gaps.sum()
        hidden_share = np.minimum(events.gaps.sum() / self._exposure.sum(), 0.5)
        at_start = self._present * np.where(tick == 0, 1, hidden_share * np.interp(tick, MISSED, longer))
        left = scene.tick[-1] - tick
        at_end = np.where(left == 0, 1, vanish * np.interp(left, MISSED, longer))
        table = np.zeros(len(tick), FACTORS)
        table["frame"], table["time"], table["gap_law"] = tick, scene.time[chosen], place
        table["log_arrive"] = np.log(arrive / len(scene.frames) + at_start * usual)
        table["log_depart"], table["log_vanish"] = np.log(depart + at_end), np.log(vanish)
        table["log_stay"] = np.log1p(-vanish - depart)
        table["absence"] = np.where(place == EDGE, ABSENCE, 0)
        table["log_return"] = np.where(place == EDGE, 0, _LOG_RETURN_INSIDE)
        return table

    def laws(self, events: Events) -> Floats:
        """The log chance of each length of gap. Without `returns`, what leaves is gone."""
        lengths = events.gaps / events.gaps.sum(axis=1, keepdims=True)
        laws = np.log(lengths / np.maximum(MISSED * np.log(2) / GAP_LAW_STEPS, 0.5))
        if not self._returns:
            laws[EDGE, MISSED > _BRIEF_GAP] = _LOG_NO_RETURN
        return laws


def _expected(scene: Scene, features: Features, capped: bool) -> Events:
    """From the number of confident detections in each frame."""
    counts = np.bincount(scene.slot, features.strength > 0.6)
    changes = np.diff(median_filter(counts, 31, mode="nearest"))
    flickers = np.abs(np.diff(counts)).sum() / 2 - np.abs(changes).sum() / 2
    shares = np.array([(1 - _PRIOR_EDGE_SHARE) / 2] * 2 + [_PRIOR_EDGE_SHARE])
    arrivals, departures = (shares * (part.sum() + 1) for part in (changes.clip(0), -changes.clip(None, 0)))
    gaps = _prior_gap_laws() * (flickers + 1) * np.array([0.3, 0.6, 0.1])[:, None]
    gaps[EDGE] = _prior_gap_laws()[EDGE] * departures[EDGE] * _PRIOR_RETURNS
    if capped:
        return Events(shares * 0.1, shares * 0.1, gaps + _prior_gap_laws() * departures[:, None])
    return Events(arrivals, departures, gaps)


def _prior_gap_laws() -> Floats:
    """Occlusions are mostly short; absences from the view are of any length."""
    fading = 1 / (1 + MISSED / _LONG_GAP)
    laws = np.array([MISSED**-0.6 * fading, MISSED**-0.5 * fading, 1 / (1 + MISSED / 500) ** 0.7])
    return laws / laws.sum(axis=1, keepdims=True)
