"""Questions that check the likeliest confident errors, which no draw shows and so no score would find.

Every place where a swap or a break was conceivable gets a small hazard, which falls with the odds against it far more
slowly than the model believes. A check spans the hazards on a track that answers have not covered yet.
"""

from collections.abc import Iterator
from typing import Any

import numpy as np

from unswap.arrays import Floats, Ints
from unswap.ledger import Ledger
from unswap.questions.planner import Planner
from unswap.results import Question
from unswap.sampler.sites import LINK
from unswap.scene import Scene

_HIGHEST_HAZARD, _AT_ODDS = 0.04, -6.0  # and below those odds, it falls by e every so many nats:
_SWAP_NATS, _BREAK_NATS = 6.0, 3.0
_ENCOUNTER = 20  # frames that count as one chance to go wrong
_COVERED = 0.2  # what is left of a hazard that an answer spans: two errors can hide each other
_LEAST_WORTH = 0.02  # detections
_END_RUN = 25  # detections at each end of a span, from which the clearest is shown


class Hazards:
    """The chance of a confident error just after each tracked detection, in order of track and time."""

    def __init__(self, scene: Scene, tracks: Ints, sites: Any, ledger: Ledger) -> None:
        self._frame, self._tracks, self._sites = scene.frame, tracks, sites
        order = np.argsort(tracks, kind="stable")
        self.order = order[tracks[order] > 0]
        self._starts = np.flatnonzero(np.diff(tracks[self.order], prepend=0))
        self._sizes = np.diff(self._starts, append=len(self.order))
        self._covers = self._count_covers(ledger)
        self.hazard: Floats = self._peaks() * _COVERED**self._covers
        before = np.arange(len(self.order)) - np.repeat(self._starts, self._sizes) + 1
        self.stake: Floats = self.hazard * np.minimum(before, np.repeat(self._sizes, self._sizes) - before)

    def checks(self, planner: Planner) -> Iterator[tuple[float, Question]]:
        """One question a track, best first, with its worth."""
        spans = [self._span(start, start + size, planner.max_gap) for start, size in self._worthwhile_tracks()]
        for worth, start, low, high, end in sorted(spans, reverse=True):
            earlier = self.order[max(low - _END_RUN, start) : low + 1]
            pair = planner.clearest_pair(earlier, self.order[high + 1 : min(high + 1 + _END_RUN, end)])
            if pair is not None and worth > _LEAST_WORTH:
                yield worth, planner.describe(*pair, worth, trust=float(np.exp(-self.hazard[low : high + 1].sum())))

    def _worthwhile_tracks(self) -> list[tuple[int, int]]:
        stakes = np.add.reduceat(self.stake, self._starts) if len(self.order) else np.zeros(0)
        best = [at for at in np.argsort(-stakes, kind="stable")[:50] if stakes[at] > _LEAST_WORTH]
        return [(self._starts[at], self._sizes[at]) for at in best]

    def _span(self, start: int, end: int, max_gap: int | None) -> tuple[float, int, int, int, int]:
        """The links `low` to `high` of a track that hold most of its stake, and what they hold."""
        stake, frame = self.stake[start : end - 1], self._frame[self.order[start:end]]
        total = np.cumsum(stake)
        low, high = np.searchsorted(total, total[-1] * np.array([0.05, 0.95]))
        if self._covers[start + low : start + high + 1].min() > 0:  # a pair of errors shows only from between them
            high = np.searchsorted(total, total[-1] * 0.5)
        if max_gap is not None and frame[high + 1] - frame[low] > max_gap * 0.8:
            lows = np.flatnonzero(stake)
            highs = np.maximum(np.searchsorted(frame, frame[lows] + max_gap * 0.8, side="right") - 2, lows)
            best = np.argmax(total[highs] - total[lows] + stake[lows])
            low, high = lows[best], highs[best]
        return float(stake[low : high + 1].sum()), start, start + low, start + high, end

    def _peaks(self) -> Floats:
        """The largest hazard of each encounter, where it occurs; 0 elsewhere."""
        nats = np.where(self._sites["kind"] == LINK, _BREAK_NATS, _SWAP_NATS)
        of_site = _HIGHEST_HAZARD * np.exp(np.minimum(self._sites["log_odds"] - _AT_ODDS, 0) / nats)
        hazard = np.zeros(len(self._frame))
        np.maximum.at(hazard, self._sites["u"], of_site)
        np.maximum.at(hazard, self._sites["v"], of_site)
        hazard = hazard[self.order]
        new = np.diff(self._frame[self.order] // _ENCOUNTER, prepend=-1) != 0
        new[self._starts] = True
        highest = np.maximum.reduceat(hazard, np.flatnonzero(new)) if len(hazard) else hazard
        encounter = np.cumsum(new) - 1
        at_peak = hazard == highest[encounter]
        return np.where(at_peak, hazard / np.bincount(encounter, at_peak)[encounter], 0)

    def _count_covers(self, ledger: Ledger) -> Ints:
        place, steps = np.zeros(len(self._frame), np.int64), np.zeros(len(self.order) + 1, np.int64)
        place[self.order] = np.arange(len(self.order))
        for a, b in ledger.asked:
            if self._tracks[a] == self._tracks[b] > 0 and ((a, b) in ledger.claims or (a, b) in ledger.unsure):
                steps[place[a]] += 1
                steps[place[b]] -= 1
        return np.cumsum(steps)[:-1]
