"""The chances of confident errors, which no draw shows.

Every place where a swap or a break was conceivable gets a small hazard, which falls with the odds against it far more
slowly than the model believes.
"""

import numpy as np

from unswap._core.links import NONE
from unswap._core.scene import Scene
from unswap.answers.claims import Claims, Pair
from unswap.arrays import Floats, Ints
from unswap.sampler.sites import LINK, SWAP_BEFORE, SiteTable

_HIGHEST_HAZARD, _AT_ODDS = 0.03, -6.0  # and below those odds, it falls by e every so many nats:
_SWAP_NATS, _BREAK_NATS = 6.0, 3.0
_ENCOUNTER = 20  # ticks that count as one chance to go wrong
_MISTAKES = 0.05  # the share of a hazard that survives an answer across it, as the answer may be wrong
_SECOND = 1.0  # the share of other errors nearby that would undo one
_DETOUR = 0.6  # the detections that two such errors misplace, for each between the answers around them
_AS_AN_ANSWER = 8.0  # nats
_PRIOR_ERRORS = 2.0  # the errors, found where as many were expected, that the hazards count as before any answer
SURE = 0.9  # an answer against this share of the draws has found a confident error


def plausibility(log_odds: Floats, nats: Floats | float = _SWAP_NATS) -> Floats:
    """From 0 to 1."""
    return np.exp(np.minimum(log_odds - _AT_ODDS, 0) / nats)


class Hazards:
    """The chance and the cost of a confident error at each link of the consensus.

    `support` (n,) is the nats by which tags and looks favour each detection's own track.

    Attributes:
        order: The tracked detections, by track and time. Track number i of them is order[starts[i]:][:sizes[i]].
        hazard: The chance of a confident error just after each.
        spanned: Whether an answer spans it; `low` and `high` are then the nearest places that answers have named.
        stake: The detections that those errors are expected to put on a wrong track.
        rival: The place in `order` of the link that each would swap with; its own, for a break.
        shape: Of the gamma distribution of a factor on all the hazards, whose mean is 1.
    """

    def __init__(
        self, scene: Scene, tracks: Ints, sites: SiteTable, claims: Claims, forecast: dict[Pair, float], support: Floats
    ) -> None:
        self._tick = scene.tick
        order = np.argsort(tracks, kind="stable")
        self.order = order[tracks[order] > 0]
        self.starts = np.flatnonzero(np.diff(tracks[self.order], prepend=0))
        self.sizes = np.diff(self.starts, append=len(self.order))
        self._place = np.full(len(tracks), NONE)
        self._place[self.order] = np.arange(len(self.order))
        self.hazard, moved, self.rival = self._worst_of_each_encounter(tracks, sites)
        # A person has vouched for the links of an edit, and for those between checked rows.
        checked = scene.checked[self.order] & scene.checked[np.roll(self.order, -1)]
        fixed = (claims.constraints.successor[self.order] != NONE) | checked
        self.hazard[fixed | fixed[self.rival]] = 0
        spans = {pair: self._place[list(pair)] for pair in claims.by_pair if tracks[pair[0]] == tracks[pair[1]] > 0}
        spans = {pair: span for pair, span in spans.items() if claims.trusts(claims.by_pair[pair])}
        self.shape, scale = self._learnt(claims, forecast, spans)
        self.hazard *= scale
        self.low, self.high = self._between_answers([*spans.values(), *self._recognised(support)])
        self.spanned = self.high - self.low < len(self.order)
        # After "same" across an error, it takes a second to hide it, and the two misplace only what lies between.
        total = np.r_[0, np.cumsum(self.hazard)]
        others = total[self.high] - total[self.low] - self.hazard
        self.hazard *= np.where(self.spanned, _MISTAKES + np.tanh(others * _SECOND), 1)
        self.stake = self.hazard * np.where(self.spanned, np.minimum(moved, (self.high - self.low) * _DETOUR), moved)

    def track_of(self, detection: int) -> Ints:
        """The detections on its track, in order; none for clutter."""
        if self._place[detection] == NONE:
            return self.order[:0]
        at = np.searchsorted(self.starts, self._place[detection], side="right") - 1
        return self.order[self.starts[at] :][: self.sizes[at]]

    def share_between(self, a: int, b: int) -> float:
        """Of their track, if they are on one."""
        members = self.track_of(a)
        return float(abs(self._place[b] - self._place[a]) / len(members)) if b in members else 0.0

    def _learnt(self, claims: Claims, forecast: dict[Pair, float], spans: dict[Pair, Ints]) -> tuple[float, float]:
        """The errors that answers have found, with the prior's, and their ratio to the number expected."""
        sure = {pair: claim.log_same > 0 for pair, claim in claims.by_pair.items() if forecast.get(pair, 0) >= SURE}
        found = sum(not same for (a, b), same in sure.items() if a != b)
        spanned = np.zeros(len(self.order), bool)
        for low, high in (spans[pair] for pair in sure if pair in spans):
            spanned[low:high] = True
        expected = (self.hazard * (spanned | spanned[self.rival])).sum() / 2 + _MISTAKES * found
        return _PRIOR_ERRORS + found, float((_PRIOR_ERRORS + found) / (_PRIOR_ERRORS + expected))

    def _worst_of_each_encounter(self, tracks: Ints, sites: SiteTable) -> tuple[Floats, Floats, Ints]:
        """The hazard of each encounter's worst site, where it lies; the detections moved; the link to swap with."""
        link, rival, hazard, moved = self._sites_on_links(tracks, sites)
        new = np.diff(self._tick[self.order] // _ENCOUNTER, prepend=-1) != 0
        new[self.starts] = True
        encounter, stake = np.cumsum(new)[link], hazard * moved
        highest, worst = np.zeros(len(new) + 1), np.full(len(new) + 1, NONE)
        np.maximum.at(highest, encounter, stake)
        at_peak = np.flatnonzero(stake == highest[encounter])
        worst[encounter[at_peak]] = at_peak
        worst = worst[worst != NONE]
        hazards, sizes, rivals = np.zeros(len(new)), np.zeros(len(new)), np.arange(len(new))
        hazards[link[worst]], sizes[link[worst]], rivals[link[worst]] = hazard[worst], moved[worst], rival[worst]
        return hazards, sizes, rivals

    def _sites_on_links(self, tracks: Ints, sites: SiteTable) -> tuple[Ints, Ints, Floats, Ints]:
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
        hazard = _HIGHEST_HAZARD * np.tile(
            plausibility(sites["log_odds"], np.where(kind == LINK, _BREAK_NATS, _SWAP_NATS)), (2, 1)
        )
        exists = (before > 0) & (after > 0)
        rival = np.where(swaps & exists[::-1], link[::-1], link)
        return link[exists], rival[exists], hazard[exists], moved[exists]

    def _recognised(self, support: Floats) -> list[Ints]:
        """Spans between the places at which tags and looks have added up to as much as an answer."""
        level = np.maximum.accumulate(np.cumsum(support[self.order])) // _AS_AN_ANSWER
        places = np.flatnonzero(np.diff(level, prepend=0) > 0)
        track = np.searchsorted(self.starts, places, side="right")
        return list(np.column_stack([places[:-1], places[1:]])[np.diff(track) == 0])

    def _between_answers(self, spans: list[Ints]) -> tuple[Ints, Ints]:
        """`low` and `high`. A swap is spanned if either track is, and then by the answers that are closer in time."""
        count, ends = len(self.order), np.array(spans, np.int64).reshape(-1, 2)
        depth = np.cumsum(np.bincount(ends[:, 0], minlength=count) - np.bincount(ends[:, 1], minlength=count))
        anchors = np.r_[0, np.unique(ends), count]
        after = np.searchsorted(anchors, np.arange(count), side="right")
        own, place = (
            np.where(depth > 0, [anchors[after - 1], anchors[after]], [[-count], [2 * count]]),
            np.arange(count),
        )
        theirs = own[:, self.rival] - self.rival + place
        spanned, track = (depth > 0) | (depth > 0)[self.rival], np.repeat(np.arange(len(self.starts)), self.sizes)
        low = np.maximum(np.maximum(own[0], theirs[0]), self.starts[track])
        high = np.minimum(np.minimum(own[1], theirs[1]), (self.starts + self.sizes - 1)[track])
        return np.where(spanned, low, 0), np.where(spanned, high, count)
