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
from unswap.sampler.sites import LINK, SWAP_BEFORE
from unswap.scene import NONE, Scene

_HIGHEST_HAZARD, _AT_ODDS = 0.03, -6.0  # and below those odds, it falls by e every so many nats:
_SWAP_NATS, _BREAK_NATS = 6.0, 3.0
_ENCOUNTER = 20  # frames that count as one chance to go wrong
_MISTAKES = 0.05  # the share of a hazard that survives an answer across it, as the answer may be wrong
_MOST_SPANNED = 0.4  # the total hazard under one check: with more, errors would hide each other
_CONFIDENT = 0.8  # a pair that the draws doubt more is left to the planner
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
        self._place = np.full(len(tracks), NONE)
        self._place[self.order] = np.arange(len(self.order))
        self.hazard, self.stake, self._rival = self._worst_of_each_encounter(tracks, sites)
        left = self._left_by_answers(tracks, ledger)
        left = np.minimum(left, left[self._rival])  # a swap that one track rules out is ruled out for the other
        self.hazard, self.stake = self.hazard * left, self.stake * left

    def checks(self, planner: Planner) -> Iterator[tuple[float, Question]]:
        """One question a track, best first, with its worth."""
        stakes = np.add.reduceat(self.stake, self.starts) if len(self.order) else np.zeros(0)
        tracks = [at for at in np.argsort(-stakes, kind="stable")[:_MOST_TRACKS] if stakes[at] > LEAST_WORTH]
        spans = [self._span(self.starts[at], self.starts[at] + self.sizes[at], planner.max_gap) for at in tracks]
        checked = np.zeros(len(self.order), bool)
        for worth, start, low, high, end in sorted(spans, reverse=True):
            span = slice(low, high + 1)
            if self.stake[span] @ checked[self._rival[span]] > self.stake[span].sum() / 2:
                continue  # the same swaps, seen from the other track
            earlier, later = self.order[max(low - END_RUN, start) : low + 1], self.order[high + 1 : end][:END_RUN]
            pair = planner.clearest_pair(earlier, later) if worth > LEAST_WORTH else None
            if pair and planner.describe(*pair).p_same >= _CONFIDENT:
                checked[span] = True
                yield worth, planner.describe(*pair, worth, float(np.expm1(-self.hazard[span].sum())))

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

    def _worst_of_each_encounter(self, tracks: Ints, sites: Any) -> tuple[Floats, Floats, Ints]:
        """The hazard and stake of each encounter's worst site, where it lies, and the link that it would swap with."""
        link, rival, hazard, moved = self._sites_on_links(tracks, sites)
        new = np.diff(self._frame[self.order] // _ENCOUNTER, prepend=-1) != 0
        new[self.starts] = True
        encounter, stake = np.cumsum(new)[link], hazard * moved
        highest, worst = np.zeros(len(new) + 1), np.full(len(new) + 1, NONE)
        np.maximum.at(highest, encounter, stake)
        at_peak = np.flatnonzero(stake == highest[encounter])
        worst[encounter[at_peak]] = at_peak
        worst = worst[worst != NONE]
        hazards, stakes, rivals = np.zeros(len(new)), np.zeros(len(new)), np.arange(len(new))
        hazards[link[worst]], stakes[link[worst]], rivals[link[worst]] = hazard[worst], stake[worst], rival[worst]
        return hazards, stakes, rivals

    def _sites_on_links(self, tracks: Ints, sites: Any) -> tuple[Ints, Ints, Floats, Ints]:
        """For each site and each link that it would cut: that link, the other, its hazard and the detections moved."""
        sites = sites[(tracks[sites["u"]] > 0) & (tracks[sites["v"]] > 0)]
        ends, kind = self._place[np.array([sites["u"], sites["v"]])], sites["kind"]
        track = np.searchsorted(self.starts, ends, side="right") - 1
        link = ends - (kind == SWAP_BEFORE)
        before = link + 1 - self.starts[track]
        after = self.sizes[track] - before
        swaps = (kind != LINK) & (track[0] != track[1])
        # A swap costs both tracks their pasts or both their futures, however little of either is on one of them.
        moved = np.where(swaps, np.minimum(before.sum(axis=0), after.sum(axis=0)), np.minimum(before, after))
        hazard = np.tile(hazard_at(sites["log_odds"], np.where(kind == LINK, _BREAK_NATS, _SWAP_NATS)), (2, 1))
        exists = (before > 0) & (after > 0)
        rival = np.where(swaps & exists[::-1], link[::-1], link)
        return link[exists], rival[exists], hazard[exists], moved[exists]

    def _left_by_answers(self, tracks: Ints, ledger: Ledger) -> Floats:
        """After "same" across a hazard, it takes a second error to hide it. Short spans first: they prove most."""
        left = np.ones(len(self.order))
        spans = [(self._place[a], self._place[b]) for a, b in ledger.asked if tracks[a] == tracks[b] > 0]
        for low, high in sorted(spans, key=lambda span: span[1] - span[0]):
            hazard = self.hazard[low:high] * left[low:high]
            left[low:high] *= _MISTAKES + (1 - _MISTAKES) * np.tanh(hazard.sum() - hazard)
        return left
