"""Fit the rates of arrivals, departures and gaps, by expectation-maximisation over the ways to join pieces."""

from dataclasses import replace

import numpy as np
from scipy.ndimage import gaussian_filter1d

from unswap._core.links import NONE
from unswap.arrays import Floats, Ints
from unswap.target import breaks
from unswap.target.breaks import Breaks
from unswap.target.entrances import ABSENCE
from unswap.target.events import MISSED, PLACES, Events, Rates
from unswap.target.weights import GAP_LAW_STEPS, FactorTable

_ROUNDS = 30
_PRIOR_GAPS, _PRIOR_EVENTS = 4.0, 3.0  # what the expected counts weigh, at most
_MARGIN = 2  # ticks from either end of the video in which nothing counts as arriving or departing
_SMOOTHING = 1.2  # entries of a law of gaps
_POWER = 0.8  # on motion, as in the target


def fit(rates: Rates, found: Breaks) -> Events:
    """Starting from even odds that each piece is a new object's."""
    tick, place, prior = rates.scene.tick, rates.place, rates.expected
    new, lost = tick[found.starts] > _MARGIN, tick[found.ends] < tick[-1] - _MARGIN

    def counted(gaps: Floats, arrived: Floats, departed: Floats) -> Events:
        if rates.capped:
            return replace(prior, gaps=gaps)
        starts, ends = found.starts[new], found.ends[lost]
        arrivals = _drawn_towards(np.bincount(place[starts], arrived[new], PLACES), prior.arrivals)
        departures = _drawn_towards(np.bincount(place[ends], departed[lost], PLACES), prior.departures)
        return Events(arrivals, departures, gaps, starts, arrived[new], ends, departed[lost])

    heads, tails = found.ends[found.head], found.starts[found.tail]
    skipping = np.flatnonzero((found.sure != NONE) & (tick[found.sure] > tick + 1))
    sure = _by_length(place[skipping], tick[found.sure[skipping]] - tick[skipping] - 1, np.ones(len(skipping)))
    prior_gaps = prior.gaps * np.minimum(_PRIOR_GAPS / prior.gaps.sum(axis=1, keepdims=True), 1)
    events, messages = counted(prior.gaps, np.full(len(new), 0.5), np.full(len(lost), 0.5)), np.ones(len(heads))
    chosen, missed = np.r_[found.ends, found.starts], tick[tails] - tick[heads] - 1
    surroundings = rates.surroundings(events, chosen)
    for _ in range(_ROUNDS):
        table = rates.table(events, chosen, *surroundings)
        log_bridges = _log_bridges(table[found.head], table[len(lost) + found.tail], rates.laws(events))
        joined = breaks.chances(found, _POWER * found.log_motion + log_bridges, messages)
        gaps = sure + _by_length(place[heads], missed, joined * (missed > 0))
        arrived, departed = ((1 - np.bincount(end, joined, len(new))).clip(0) for end in (found.tail, found.head))
        events = counted(gaussian_filter1d(gaps, _SMOOTHING, axis=1) + prior_gaps, arrived, departed)
    return events


def _log_bridges(before: FactorTable, after: FactorTable, laws: Floats) -> Floats:
    """`weights.log_bridge` for many links, without the cues or the file's links."""
    missed = after["frame"] - before["frame"] - 1
    law = laws[before["gap_law"], _length(missed)]
    law += after["log_return"] * np.minimum(missed / ABSENCE, 1) * (before["absence"] > 0)
    link = np.where(missed > 0, before["log_vanish"] + law, before["log_stay"])
    return link - before["log_depart"] - after["log_arrive"]


def _length(missed: Ints) -> Ints:
    return np.minimum(np.round(np.log2(np.maximum(missed, 1)) * GAP_LAW_STEPS).astype(np.int64), len(MISSED) - 1)


def _by_length(place: Ints, missed: Ints, weight: Floats) -> Floats:
    counts = np.bincount(place * len(MISSED) + _length(missed), weight, PLACES * len(MISSED))
    return counts.reshape(PLACES, -1).astype(np.float64)


def _drawn_towards(seen: Floats | Ints, prior: Floats) -> Floats:
    return seen + prior / prior.sum() * min(prior.sum(), _PRIOR_EVENTS)
