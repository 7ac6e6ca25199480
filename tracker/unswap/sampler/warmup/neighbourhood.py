"""Finding the doubt: weigh every nearby alternative to a tracking, once, at the level of single detections."""

import numpy as np

from unswap._core import links
from unswap._core.compiling import kernel
from unswap._core.differences import Alternatives
from unswap._core.links import NONE
from unswap._core.scene import Scene
from unswap._core.threads import in_parallel
from unswap.arrays import Bools, Floats, Ints, distinct_values
from unswap.sampler import joins, proposals, sites, tracklets
from unswap.sampler.chain import plan
from unswap.sampler.memo import new_memo
from unswap.sampler.sites import INSERT, LINK, SWAP_AFTER, SWAP_BEFORE, TRADE, SiteTable
from unswap.sampler.state import Chain, Target, build_target, load, new_chain
from unswap.sampler.warmup.rivals import rival_links
from unswap.target.cap import Cap
from unswap.target.pairs import PairFactors
from unswap.target.weights import Weights

_GLANCE = 2  # detections each side that a first look at a link sees
_HOPELESS = 14.0  # nats behind the link that it would replace, at first look
_SECOND_LOOK = np.array([2.5, 2.5, 1.1, 0.6, 0.8])  # by kind of site, the share of that which earns a full look
_PARTS = 4


class Neighbourhood:
    """Weighs moves from one tracking, given as successors of detections."""

    def __init__(self, scene: Scene, weights: Weights, cap: Cap) -> None:
        self._scene = scene
        self._target = build_target(weights, tracklets.singles(weights), PairFactors())
        self._chains = [new_chain(self._target, new_memo(weights), cap) for _ in range(_PARTS)]

    def look_at(self, successor: Ints) -> None:
        self._next, self._previous = successor, links.predecessors(successor)
        for chain in self._chains:
            load(chain, successor.astype(np.int32))

    def sites_near(self, detections: Ints, hopeless: float = _HOPELESS) -> SiteTable:
        """The sites that involve `detections`, with their log odds."""
        heads, tails = rival_links(self._scene, self._next, detections)
        # A link of the file's can be too long or too odd to be found nearby.
        factors = self._target.weights.factors
        partner = factors["partner"][detections]
        missing = (factors["log_partner"][detections] > 0) & (partner != self._next[detections])
        if missing.any():
            heads, tails = links.distinct([(heads, tails), (detections[missing], partner[missing])])
        plausible = self._handicap(heads, tails) < hopeless
        found = [*self._sites_making(heads[plausible], tails[plausible]), *self._sites_breaking(detections)]
        table = sites.distinct(np.concatenate(found))
        weights = self._target.weights
        self._weigh(table, self._target._replace(weights=weights._replace(memory=min(_GLANCE + 1, weights.memory))))
        promising = table["log_odds"] > -hopeless * _SECOND_LOOK[table["kind"]]
        table[promising] = self._weigh(table[promising], self._target)
        return table[np.isfinite(table["log_odds"])]

    def open_links(self, table: SiteTable, open_after: Bools, open_before: Bools) -> None:
        """Mark the ends of every link that the moves at these sites would cut or make."""
        found = self.alternatives(table)
        open_after[found.head] = open_before[found.tail] = True

    def alternatives(self, table: SiteTable) -> Alternatives:
        """The links that the moves at these sites would cut and make."""
        steps = np.full((len(table), len(self._chains[0].proposal), 3), NONE, np.int32)
        _list_steps(self._target, self._chains[0], table, steps)
        of, step = np.nonzero(steps[:, :, 0] != NONE)
        head, tail, joins = steps[of, step].T
        return Alternatives(table["log_odds"].astype(np.float64), of, head, tail, joins > 0)

    def link_weights(self, heads: Ints, tails: Ints, memory: int = _GLANCE) -> Floats:
        """The log weight of each link, with the tracks before its head and after its tail as they are."""
        parts = zip(self._chains, np.array_split(heads, _PARTS), np.array_split(tails, _PARTS), strict=True)
        return np.concatenate(in_parallel(lambda part: _weigh_links(self._target, *part, memory), parts))

    def _weigh(self, table: SiteTable, target: Target) -> SiteTable:
        parts = zip(self._chains, np.array_split(table, _PARTS), strict=True)
        in_parallel(lambda part: _weigh_sites(target, *part), parts)
        return table

    def _handicap(self, heads: Ints, tails: Ints) -> Floats:
        """How far each link is behind the weaker of those that it would replace."""
        linked = distinct_values(np.concatenate([heads, self._previous[tails]]))
        linked = linked[(linked != NONE) & (self._next[linked] != NONE)]
        held = np.full(len(self._next) + 1, np.inf)  # the extra entry stands for NONE
        held[linked] = self.link_weights(linked, self._next[linked])
        weaker = np.minimum(held[heads], held[self._previous[tails]])
        return np.where(np.isfinite(weaker), weaker, 0) - self.link_weights(heads, tails)

    def _sites_making(self, heads: Ints, tails: Ints) -> list[SiteTable]:
        """The sites whose move would link each head to its tail."""
        old_tails, old_heads, frame = self._next[heads], self._previous[tails], self._scene.frame
        lone_head = (old_tails == NONE) & (self._previous[heads] == NONE)
        lone_tail = (old_heads == NONE) & (self._next[tails] == NONE)
        free = (old_tails == NONE) & (old_heads == NONE)
        cases = [
            (LINK, heads, tails, free),
            (SWAP_AFTER, heads, old_heads, old_heads != NONE),
            (SWAP_BEFORE, tails, old_tails, (old_heads == NONE) & (old_tails != NONE)),
            (INSERT, heads, tails, lone_tail & ~free),
            (INSERT, tails, heads, lone_head & ~free),
            (TRADE, tails, old_tails, (old_tails != NONE) & (frame[old_tails] == frame[tails])),
            (TRADE, heads, old_heads, lone_head & (old_heads != NONE) & (frame[old_heads] == frame[heads])),
        ]
        return [sites.make(kind, u[applies], v[applies]) for kind, u, v, applies in cases]

    def _sites_breaking(self, detections: Ints) -> list[SiteTable]:
        """The sites that cut a link, or drop a detection from its track."""
        tails, heads = self._next[detections], self._previous[detections]
        anchors = np.where(heads != NONE, heads, tails)
        return [
            sites.make(LINK, detections[tails != NONE], tails[tails != NONE]),
            sites.make(INSERT, anchors[anchors != NONE], detections[anchors != NONE]),
        ]


@kernel
def _weigh_links(target: Target, chain: Chain, heads: Ints, tails: Ints, memory: int) -> Floats:
    weights = np.empty(len(heads))
    for at in range(len(heads)):
        weights[at] = joins.log_link(target, chain, heads[at], tails[at], min(memory, target.weights.memory))
    return weights


@kernel
def _weigh_sites(target: Target, chain: Chain, table: SiteTable) -> None:
    for site in table:
        site.log_odds = -np.inf
        chain.tally[0].steps = 0
        plan(target.tracklets, chain, int(site.kind), int(site.u), int(site.v))
        if proposals.is_possible(target.tracklets, chain):
            excess = chain.tally[0].excess
            change = proposals.apply(target, chain)
            if chain.tally[0].excess <= excess:
                site.log_odds = change
            proposals.undo(chain)


@kernel
def _list_steps(target: Target, chain: Chain, table: SiteTable, steps: Ints) -> None:
    for row, site in enumerate(table):
        chain.tally[0].steps = 0
        plan(target.tracklets, chain, int(site.kind), int(site.u), int(site.v))
        for at in range(chain.tally[0].steps):
            step = chain.proposal[at]
            steps[row, at, 0], steps[row, at, 1], steps[row, at, 2] = step.head, step.tail, step.joins
