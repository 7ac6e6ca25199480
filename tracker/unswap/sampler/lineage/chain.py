"""The Metropolis-Hastings loop over lineages."""

from typing import NamedTuple

import numpy as np

from unswap._core.compiling import kernel, lean, lean_inlined
from unswap._core.forest import DESCENDANT, SAME, UNRELATED
from unswap._core.links import NONE
from unswap.arrays import Bools, Floats, Ints
from unswap.sampler.lineage.moves import (
    LONGEST,
    NEW,
    OLD,
    TAIL,
    Proposals,
    adopt,
    attach,
    entry_of,
    reassign,
    replay,
    uniform,
)
from unswap.target.lineage.weights import FIRST, ORIGIN, SECOND, Weights, log_weight, short_cycle

_BITS = 63


class Kinship(NamedTuple):
    """The weight gains exp(log_weight[k, r]) if detection b[k] has the relation r to the earlier a[k]."""

    a: Ints
    b: Ints
    log_weight: Floats


class _Chain(NamedTuple):
    """A lineage, with what is remembered of its weight.

    Attributes:
        cached: (n,) each detection's log weight; NaN until it is needed.
        related: The relation of each pair of the kinship.
        watched: (n,) a bit for each pair whose relation may depend on it.
        sore: (n,) whether it may be in a short cycle or on the way to an unmet answer, so that a move could gain there.
        moved, touched, fresh, found: Room for one move: its log, the detections whose weights it changes, their new
            weights, and the short cycles among them.
    """

    forest: Ints
    cached: Floats
    related: Ints
    watched: Ints
    sore: Bools
    moved: Ints
    touched: Ints
    fresh: Floats
    found: Ints


class Sampler:
    """One chain, which starts from the lineage `origin`. Use it on one thread."""

    def __init__(self, weights: Weights, kinship: Kinship, origin: Ints, rng: np.random.Generator) -> None:
        count, room = len(origin), 8 * LONGEST
        self._weights, self._kinship, self._rng = weights, kinship, rng
        self._chain = _Chain(
            forest=np.full((count, 3), NONE),
            cached=np.full(count, np.nan),
            related=np.zeros(len(kinship.a), np.int64),
            watched=np.zeros(count, np.int64),
            sore=np.zeros(count, bool),
            moved=np.zeros((LONGEST, 3), np.int64),
            touched=np.zeros(room, np.int64),
            fresh=np.zeros(room),
            found=np.zeros(room, np.int64),
        )
        _start(weights, kinship, self._chain, origin.astype(np.int64, copy=False))

    def run(self, proposals: Proposals, sweeps: float, temperature: float = 1.0, odds: Floats | None = None) -> Ints:
        """The lineage after `sweeps`. The candidates' log `odds` are raised to the best that each was tried at."""
        _seed(int(self._rng.integers(2**32)))
        tries, odds = int(sweeps * len(proposals.tails)), np.zeros(0) if odds is None else odds
        _sweep(self._weights, self._kinship, proposals, self._chain, tries, float(temperature), odds)
        return self._chain.forest[:, ORIGIN].copy()


@kernel
def _seed(seed: int) -> None:
    np.random.seed(seed)  # Numba's own stream, one for each thread


@lean
def _start(w: Weights, kinship: Kinship, chain: _Chain, origin: Ints) -> None:
    for d in range(len(origin)):
        attach(chain.forest, d, origin[d])
    for d in range(len(origin)):
        if origin[d] != NONE and chain.forest[origin[d], SECOND] != NONE:
            chain.touched[0] = d
            _log_cycles(w, chain, 1, True)
    _log_kinship(w, kinship, chain, -1, True)


@lean
def _sweep(
    w: Weights, kinship: Kinship, proposals: Proposals, chain: _Chain, tries: int, temperature: float, best_odds: Floats
) -> None:
    for done in range(tries):
        tail = proposals.tails[int((done / tries if proposals.in_turn else uniform()) * len(proposals.tails))]
        if uniform() < proposals.adopting:
            length, hastings = adopt(w, proposals, chain.forest, chain.moved, tail)
        else:
            length, hastings = reassign(proposals, chain.forest, chain.moved, tail)
        if hastings > 0:
            needed = temperature * np.log(uniform() / hastings)
            log_odds = _settle(w, kinship, chain, length, needed)
            for at in range(length if len(best_odds) else 0):
                for side in range(OLD if log_odds > needed else NEW, NEW + 1):
                    entry = entry_of(proposals, chain.moved[at, TAIL], chain.moved[at, side])
                    if entry != NONE:
                        best_odds[entry] = max(best_odds[entry], log_odds if side == NEW else -log_odds)
        else:
            replay(chain.forest, chain.moved, length, False)


@lean_inlined
def _settle(w: Weights, kinship: Kinship, chain: _Chain, length: int, needed: float) -> float:
    """Keep the move if its log odds are over those `needed`. Returns them, or an upper bound if it is taken back."""
    count, sore, watched = _touch(chain, length), False, 0
    log_odds = 0.0
    for at in range(count):
        d = chain.touched[at]
        chain.fresh[at] = log_weight(w, chain.forest, d)
        log_odds += chain.fresh[at]
        sore, watched = sore | chain.sore[d], watched | chain.watched[d]
    replay(chain.forest, chain.moved, length, False)
    for at in range(count):
        d = chain.touched[at]
        if np.isnan(chain.cached[d]):
            chain.cached[d] = log_weight(w, chain.forest, d)
        log_odds -= chain.cached[d]
    if log_odds <= needed and not sore:
        return log_odds
    log_odds -= _log_cycles(w, chain, count, False) if sore else 0.0
    replay(chain.forest, chain.moved, length, True)
    log_cycles = _log_cycles(w, chain, count, False)
    log_odds += log_cycles + (_log_kinship(w, kinship, chain, watched, False) if watched else 0.0)
    if log_odds <= needed:
        replay(chain.forest, chain.moved, length, False)
        return log_odds
    for at in range(count):
        chain.cached[chain.touched[at]] = chain.fresh[at]
    if log_cycles:
        _log_cycles(w, chain, count, True)
    if watched:
        _log_kinship(w, kinship, chain, watched, True)
    return log_odds


@lean_inlined
def _touch(chain: _Chain, length: int) -> int:
    """List the moved detections, their old and new origins, and all that follows those."""
    count = 0
    for at in range(length):
        count = _listed(chain.touched, count, chain.moved[at, TAIL])
        for side in range(OLD, NEW + 1):
            head = chain.moved[at, side]
            if head != NONE:
                count = _listed(chain.touched, count, head)
                for column in range(FIRST, SECOND + 1):
                    count = _listed(chain.touched, count, chain.forest[head, column])
    return count


@lean
def _log_cycles(w: Weights, chain: _Chain, count: int, remember: bool) -> float:
    """Of the tracks that the first `count` touched detections are on."""
    total, found = 0.0, 0
    for at in range(count):
        origin = chain.forest[chain.touched[at], ORIGIN]
        if origin == NONE or (chain.forest[origin, SECOND] == NONE and _listed(chain.touched, count, origin) == count):
            continue  # its track was not born, or is reached through its origin
        first, last = short_cycle(w, chain.forest, chain.touched[at])
        if first != NONE and _listed(chain.found, found, first) > found:
            found, mother = found + 1, chain.forest[first, ORIGIN]
            total += w.power * w.log_cycle[w.tick[last] - w.tick[mother]]
            while remember and last != mother:
                chain.sore[last], last = True, chain.forest[last, ORIGIN]
    return total


@lean
def _log_kinship(w: Weights, kinship: Kinship, chain: _Chain, watched: int, remember: bool) -> float:
    """The change since it was last remembered, for the pairs that are `watched`."""
    change = 0.0
    for pair in range(len(kinship.a) if watched else 0):
        bit = 1 << (pair % _BITS)
        if watched & bit:
            a, d, relation, weights = kinship.a[pair], kinship.b[pair], SAME, kinship.log_weight
            while d != NONE and w.frame[d] > w.frame[a]:
                d = chain.forest[d, ORIGIN]
                relation = DESCENDANT if d != NONE and chain.forest[d, SECOND] != NONE else relation
            relation = relation if d == a else UNRELATED
            change += weights[pair, relation] - weights[pair, chain.related[pair]]
            if remember:
                unmet = weights[pair, relation] < max(weights[pair, 0], weights[pair, 1], weights[pair, 2])
                chain.related[pair], d = relation, kinship.b[pair]
                while d != NONE and w.frame[d] >= w.frame[a]:
                    chain.watched[d] |= bit
                    chain.sore[d] |= unmet
                    d = chain.forest[d, ORIGIN]
    return change


@lean_inlined
def _listed(items: Ints, count: int, item: int) -> int:
    """The count of `items`, once `item` is among them."""
    for at in range(count):
        if items[at] == item:
            return count
    items[count] = item
    return count + int(item != NONE)
