"""How often objects arrive, depart and go unseen, and for how long.

Each depends on the kind of place: in the clear, in a crowd or weakly detected, or at the edge of the view.
"""

from dataclasses import dataclass

import numpy as np
from scipy.ndimage import gaussian_filter1d, median_filter

from unswap._core import links
from unswap._core.features import Features
from unswap._core.links import NONE
from unswap._core.scene import Scene
from unswap.arrays import Floats, Ints
from unswap.target import entrances
from unswap.target.weights import FACTORS, GAP_LAW_STEPS, FactorTable

CLEAR, CROWDED, EDGE = range(3)
_PLACES = 3
_MISSED = 2 ** (np.arange(50 * GAP_LAW_STEPS) / GAP_LAW_STEPS)
_PRIOR_GAPS = 4.0  # the prior law of gaps counts as this many
_PRIOR_EDGE_SHARE = 0.8
_PRIOR_RETURNS = 0.3  # per departure at the edge
_LOG_RETURN_INSIDE = -2.0  # what leaves by the edge comes back by the edge
_LOG_NO_RETURN = -60.0  # nats: motion cannot outweigh it, and an answer can
_BRIEF_GAP, _LONG_GAP = 10, 60  # ticks
# One detection of two objects flickers between them. A tracking smooths that away, so it shows too few brief gaps.
_LOG_FLICKER = 1.6
_LONG_PER_BRIEF = 0.5
_MOST_TURNOVER = 2.0  # arrivals or departures, per change in the count of detections


@dataclass(frozen=True)
class Events:
    """Counts by kind of place, as seen in some tracks or expected before any.

    Attributes:
        arrivals, departures: (places,) of tracks within the video.
        gaps: (places, lengths) by the place where they begin, and their length on the scale of `Weights.gap_laws`.
    """

    arrivals: Floats
    departures: Floats
    gaps: Floats


def expected(scene: Scene, features: Features, capped: bool) -> Events:
    """From the number of confident detections in each frame, which broken tracks cannot inflate."""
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


def observed(features: Features, trackings: list[Ints], prior: Events, answered: bool) -> Events:
    """The mean counts in `trackings`, drawn towards `prior`, which also caps arrivals and departures.

    A long gap is a guess that would make the next such guess likelier. It counts only once the trackings are
    `answered`, and then in full only from the edge of the view, where objects can leave and return.
    """
    counts = [_count(features, successor) for successor in trackings]
    arrivals, departures, gaps = (np.mean(part, axis=0) for part in zip(*counts, strict=True))
    gaps[:, _MISSED > _LONG_GAP] *= np.array([[0.3], [0.3], [1.0]]) * answered
    _limit_long_occlusions(gaps[:EDGE])
    gaps = gaussian_filter1d(gaps, 1.2, axis=1, mode="reflect")
    gaps += prior.gaps * np.minimum(_PRIOR_GAPS / prior.gaps.sum(axis=1, keepdims=True), 1)
    # In a growing crowd the counts show no departures, and in a shrinking one no arrivals.
    most = _MOST_TURNOVER * max(prior.arrivals.sum(), prior.departures.sum())
    return Events(_capped(arrivals, prior.arrivals, most), _capped(departures, prior.departures, most), gaps)


def factors(
    scene: Scene, features: Features, events: Events, entries: Ints, returns: bool
) -> tuple[FactorTable, Floats]:
    """Each detection's FACTORS, all but clutter, and the laws of gaps. Without `returns`, what leaves is gone."""
    place, tick, frames = _place(features), features.tick, len(scene.frames)
    exposure = np.bincount(place, features.strength**2, _PLACES) + 10
    vanish = np.minimum(events.gaps.sum(axis=1) / exposure, 0.6)
    depart = np.minimum(events.departures / exposure, 0.2)
    edge_area = 1 - 0.88 ** scene.position.shape[1]
    inner = events.arrivals[[CLEAR, CROWDED]].sum() / (1 - edge_area)
    spread = np.array([inner, inner, events.arrivals[EDGE] / edge_area])[place] / events.arrivals.sum()
    arrive = entrances.blend(scene, features, entries, spread) * events.arrivals.sum() / frames
    lengths = events.gaps / events.gaps.sum(axis=1, keepdims=True)
    # An object may be hidden when the video starts or ends, for as long as gaps last.
    longer = np.cumsum(events.gaps.sum(axis=0)[::-1])[::-1] / events.gaps.sum()
    present = features.strength.sum() / frames
    hidden_share = np.minimum(events.gaps.sum() / exposure.sum(), 0.5)
    at_start = present * np.where(tick == 0, 1, hidden_share * np.interp(tick, _MISSED, longer))
    left = tick.max() - tick
    at_end = np.where(left == 0, 1, vanish[place] * np.interp(left, _MISSED, longer))
    table = np.zeros(len(scene), FACTORS)
    table["frame"], table["time"], table["gap_law"] = tick, scene.time, place
    table["log_arrive"], table["log_depart"] = np.log(arrive + at_start), np.log(depart[place] + at_end)
    table["log_stay"], table["log_vanish"] = np.log1p(-vanish - depart)[place], np.log(vanish)[place]
    table["absence"] = np.where(place == EDGE, entrances.ABSENCE, 0)
    table["log_return"] = np.where(place == EDGE, 0, _LOG_RETURN_INSIDE)
    widths = np.maximum(_MISSED * np.log(2) / GAP_LAW_STEPS, 0.5)
    laws = np.log(lengths / widths) + _LOG_FLICKER / (1 + (_MISSED / _BRIEF_GAP) ** 2)
    if not returns:
        laws[EDGE, _MISSED > _BRIEF_GAP] = _LOG_NO_RETURN
    return table, laws


def _place(features: Features) -> Ints:
    hard_to_see = (features.crowding > 0.15) | (features.strength < 0.8)
    return np.where(features.at_edge, EDGE, np.where(hard_to_see, CROWDED, CLEAR))


def _prior_gap_laws() -> Floats:
    """Occlusions are mostly short; absences from the view are of any length."""
    fading = 1 / (1 + _MISSED / _LONG_GAP)
    laws = np.array([_MISSED**-0.6 * fading, _MISSED**-0.5 * fading, 1 / (1 + _MISSED / 500) ** 0.7])
    return laws / laws.sum(axis=1, keepdims=True)


def _count(features: Features, successor: Ints) -> tuple[Ints, Ints, Floats]:
    place, tick, track = _place(features), features.tick, links.components(successor)
    counted = np.bincount(track)[track] >= entrances.SUBSTANTIAL
    arrives = counted & (links.predecessors(successor) == NONE) & (tick > 2)
    departs = counted & (successor == NONE) & (tick < tick.max() - 2)
    heads = np.flatnonzero(counted & (successor != NONE) & (tick[successor] > tick + 1))
    length = np.round(np.log2(tick[successor[heads]] - tick[heads] - 1) * GAP_LAW_STEPS).astype(np.int64)
    gaps = np.zeros((_PLACES, len(_MISSED)))
    np.add.at(gaps, (place[heads], np.minimum(length, len(_MISSED) - 1)), 1)
    return np.bincount(place[arrives], minlength=_PLACES), np.bincount(place[departs], minlength=_PLACES), gaps


def _limit_long_occlusions(gaps: Floats) -> None:
    """Whatever hides objects for long hides them briefly at least as often, and brief gaps are not guesses."""
    long = _MISSED > _BRIEF_GAP
    gaps[:, long] *= min(1, _LONG_PER_BRIEF * (gaps[:, ~long].sum() + 1) / (gaps[:, long].sum() + 1))


def _capped(seen: Floats, prior: Floats, most: float) -> Floats:
    counts = seen + prior / prior.sum() * min(prior.sum(), 3)
    return counts * min(1, most / counts.sum())
