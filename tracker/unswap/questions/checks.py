"""Questions that check the likeliest confident errors, which no draw shows and so no score would find.

Every place where a swap or a break was conceivable gets a small hazard, which falls with the odds against it far more
slowly than the model believes. A check spans hazards on a track that answers have not covered yet.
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

_HIGHEST_HAZARD, _AT_ODDS = 0.03, -6.0  # and below those odds, it falls by e every so many nats:
_SWAP_NATS, _BREAK_NATS = 6.0, 3.0
_ENCOUNTER = 20  # frames that count as one chance to go wrong
_MISTAKES = 0.05  # the share of a hazard that survives an answer across it, as the answer may be wrong
_MOST_SPANNED = 0.4  # the total hazard under one check: with more, errors would hide each other
_MOST_TRACKS = 40
LEAST_WORTH = 0.002  # detections
END_RUN = 25  # detections on each side of a check, from which the clearest is shown


def hazard_at(log_odds: Floats, nats: Floats | float = _SWAP_NATS) -> Floats:
    return _HIGHEST_HAZARD * np.exp(np.minimum(log_odds - _AT_ODDS, 0) / nats)


class Hazards:
    """Attributes:
    order: The tracked detections, by track and time. Track number i of them is order[starts[i]:][:sizes[i]].
    hazard: The chance of a confident error just after each.
    stake: The detections that those errors are expected to put on a wrong track.
    """

    def __init__(self, scene: Scene, tracks: Ints, sites: Any, ledger: Ledger) -> None:
        self._frame = scene.frame
        order = np.argsort(tracks, kind="stable")
        self.order = order[tracks[order] > 0]
        self.starts = np.flatnonzero(np.diff(tracks[self.order], prepend=0))
        self.sizes = np.diff(self.starts, append=len(self.order))
        self.hazard = self._peaks(sites)
        before = np.arange(len(self.order)) - np.repeat(self.starts, self.sizes) + 1
        moved = np.minimum(before, np.repeat(self.sizes, self.sizes) - before)
        self.stake: Floats = self.hazard * moved
        self._discount(tracks, ledger)

    def checks(self, planner: Planner) -> Iterator[tuple[float, Question]]:
        """One question a track, best first, with its worth."""
        stakes = np.add.reduceat(self.stake, self.starts) if len(self.order) else np.zeros(0)
        tracks = [at for at in np.argsort(-stakes, kind="stable")[:_MOST_TRACKS] if stakes[at] > LEAST_WORTH]
        spans = [self._span(self.starts[at], self.starts[at] + self.sizes[at], planner.max_gap) for at in tracks]
        for worth, start, low, high, end in sorted(spans, reverse=True):
            earlier, later = self.order[max(low - END_RUN, start) : low + 1], self.order[high + 1 : end][:END_RUN]
            if worth > LEAST_WORTH and (pair := planner.clearest_pair(earlier, later)):
                yield worth, planner.describe(*pair, worth, float(np.expm1(-self.hazard[low : high + 1].sum())))

    def _span(self, start: int, end: int, max_gap: int | None) -> tuple[float, int, int, int, int]:
        """The links `low` to `high` of a track that are most worth checking together, and their worth."""
        links = start + np.flatnonzero(self.stake[start:end] > 0.02 * self.stake[start:end].max())
        stake, hazard = (np.r_[0, np.cumsum(values[links])] for values in (self.stake, self.hazard))
        reach = np.searchsorted(hazard, hazard[:-1] + _MOST_SPANNED, side="right") - 1
        if max_gap is not None:
            frame = self._frame[self.order[links]]
            reach = np.minimum(reach, np.searchsorted(frame, frame + max_gap * 0.8, side="right"))
        reach = np.maximum(reach, np.arange(len(links)) + 1)
        worth = (stake[reach] - stake[:-1]) / (1 + 2 * (hazard[reach] - hazard[:-1]))
        best = int(np.argmax(worth))
        return float(worth[best]), start, links[best], links[reach[best] - 1], end

    def _peaks(self, sites: Any) -> Floats:
        """The largest hazard of each encounter, where it occurs; 0 elsewhere."""
        of_site = hazard_at(sites["log_odds"], np.where(sites["kind"] == LINK, _BREAK_NATS, _SWAP_NATS))
        hazard = np.zeros(len(self._frame))
        np.maximum.at(hazard, sites["u"], of_site)
        np.maximum.at(hazard, sites["v"], of_site)
        hazard = hazard[self.order]
        new = np.diff(self._frame[self.order] // _ENCOUNTER, prepend=-1) != 0
        new[self.starts] = True
        highest = np.maximum.reduceat(hazard, np.flatnonzero(new)) if len(hazard) else hazard
        encounter = np.cumsum(new) - 1
        at_peak = hazard == highest[encounter]
        return np.where(at_peak, hazard / np.bincount(encounter, at_peak)[encounter], 0)

    def _discount(self, tracks: Ints, ledger: Ledger) -> None:
        """After "same" across a hazard, it takes a second error to hide it. Short spans first: they prove most."""
        place = np.zeros(len(tracks), np.int64)
        place[self.order] = np.arange(len(self.order))
        spans = [(place[a], place[b]) for a, b in ledger.asked if tracks[a] == tracks[b] > 0]
        for low, high in sorted(spans, key=lambda span: span[1] - span[0]):
            others = self.hazard[low:high].sum() - self.hazard[low:high]
            left = _MISTAKES + (1 - _MISTAKES) * np.tanh(others)
            self.hazard[low:high] *= left
            self.stake[low:high] *= left
