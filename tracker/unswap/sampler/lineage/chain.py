"""The Metropolis-Hastings loop over lineages, and its two moves.

*Reassign* takes a detection from its origin and gives it another. That one may keep what followed it, and so divide,
or eject it, to look for an origin in turn: an ejection chain (Glover, 1996). So one move makes, unmakes and re-parents
divisions, and links, cuts and swaps tracks. The same chain read backwards undoes it.

*Adopt* has two detections trade all that follows them, which moves both daughters at once. With no origin in
place of one of them, it makes or unmakes a whole division.
"""

from typing import NamedTuple

import numpy as np

from unswap._core.compiling import kernel, lean, lean_inlined
from unswap._core.forest import DESCENDANT, SAME, UNRELATED
from unswap._core.links import NONE
from unswap.arrays import Bools, Floats, Ints
from unswap.target.lineage.weights import FIRST, ORIGIN, SECOND, Weights, log_weight, short_cycle

_LONGEST = 6  # detections that one move reassigns
_TAIL, _OLD, _NEW = range(3)  # the columns of a move's log
_BITS = 63


class Proposals(NamedTuple):
    """What is tried, at rates that ignore the state.

    Attributes:
        start, head, chance: Detection d proposes the origins head[start[d]:start[d + 1]], with these chances.
        rate: (n,) how often a move starts at each detection. `tails` lists each that many times.
        adopting: The share of moves that are Adopt.
        in_turn: Whether to go through `tails` in order. That is quicker, but does not keep the posterior.
    """

    start: Ints
    head: Ints
    chance: Floats
    rate: Ints
    tails: Ints
    adopting: float
    in_turn: bool = False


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
        count, room = len(origin), 8 * _LONGEST
        self._weights, self._kinship, self._rng = weights, kinship, rng
        self._chain = _Chain(
            forest=np.full((count, 3), NONE),
            cached=np.full(count, np.nan),
            related=np.zeros(len(kinship.a), np.int64),
            watched=np.zeros(count, np.int64),
            sore=np.zeros(count, bool),
            moved=np.zeros((_LONGEST, 3), np.int64),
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
        _attach(chain.forest, d, origin[d])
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
        tail = proposals.tails[int((done / tries if proposals.in_turn else _uniform()) * len(proposals.tails))]
        if _uniform() < proposals.adopting:
            length, hastings = _adopt(w, proposals, chain, tail)
        else:
            length, hastings = _reassign(proposals, chain, tail)
        if hastings > 0:
            needed = temperature * np.log(_uniform() / hastings)
            log_odds = _settle(w, kinship, chain, length, needed)
            for at in range(length if len(best_odds) else 0):
                for side in range(_OLD if log_odds > needed else _NEW, _NEW + 1):
                    entry = _entry(proposals, chain.moved[at, _TAIL], chain.moved[at, side])
                    if entry != NONE:
                        best_odds[entry] = max(best_odds[entry], log_odds if side == _NEW else -log_odds)
        else:
            _apply(chain.forest, chain.moved, length, False)


@lean_inlined
def _reassign(proposals: Proposals, chain: _Chain, tail: int) -> tuple[int, float]:
    """Make the move. Returns the length of its log, and its Hastings ratio: 0 if it must be taken back."""
    forest, old = chain.forest, chain.forest[tail, ORIGIN]
    _detach(forest, tail)
    hastings = (0.5 if old != NONE and forest[old, FIRST] != NONE else 1.0) / proposals.rate[tail]
    for at in range(_LONGEST):
        new, ratio = _other_origin(proposals, tail, old)
        hastings *= ratio
        ejected = NONE
        if new != NONE and forest[new, FIRST] != NONE:
            # The second place may be empty, and taking it makes a division.
            ejected = forest[new, FIRST + int(_uniform() < 0.5)]
            hastings *= 2.0 if ejected == NONE else 1.0
        if hastings == 0 or (ejected != NONE and at == _LONGEST - 1):
            _log(chain, at, tail, old, NONE)
            return at + 1, 0.0
        if ejected != NONE:
            _detach(forest, ejected)
        _attach(forest, tail, new)
        _log(chain, at, tail, old, new)
        if ejected == NONE:
            return at + 1, hastings * proposals.rate[tail]
        tail, old = ejected, new
    return 0, 0.0


@lean_inlined
def _adopt(w: Weights, proposals: Proposals, chain: _Chain, tail: int) -> tuple[int, float]:
    forest, old = chain.forest, chain.forest[tail, ORIGIN]
    new, hastings = _other_origin(proposals, tail, old)
    if hastings == 0:
        return 0, 0.0
    if old == NONE or new == NONE:
        length, ratio = _whole_division(w, chain, tail, old, new)
        return length, hastings * ratio
    length = 0
    for giver, taker in ((old, new), (new, old)):
        for column in range(FIRST, SECOND + 1):
            if forest[giver, column] != NONE:
                if w.frame[forest[giver, column]] <= w.frame[taker]:
                    return 0, 0.0
                _log(chain, length, forest[giver, column], giver, taker)
                length += 1
    _apply(chain.forest, chain.moved, length, True)
    return length, hastings


@lean_inlined
def _whole_division(w: Weights, chain: _Chain, tail: int, old: int, new: int) -> tuple[int, float]:
    """The sister is one of the neighbours that have no origin, when the division is not there."""
    forest, sister, choices = chain.forest, NONE, 0
    if (old == NONE and forest[new, FIRST] != NONE) or (new == NONE and forest[old, SECOND] == NONE):
        return 0, 0.0
    for rank in range(w.beside.shape[1]):
        other = w.beside[tail, rank]
        if other != NONE and (forest[other, ORIGIN] == NONE or forest[other, ORIGIN] == old):
            choices += 1
            if _uniform() * choices < 1 if old == NONE else forest[other, ORIGIN] == old:
                sister = other
    if sister == NONE:
        return 0, 0.0
    _log(chain, 0, tail, old, new)
    _log(chain, 1, sister, old, new)
    _apply(chain.forest, chain.moved, 2, True)
    return 2, float(choices) if old == NONE else 1 / choices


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
    _apply(chain.forest, chain.moved, length, False)
    for at in range(count):
        d = chain.touched[at]
        if np.isnan(chain.cached[d]):
            chain.cached[d] = log_weight(w, chain.forest, d)
        log_odds -= chain.cached[d]
    if log_odds <= needed and not sore:
        return log_odds
    log_odds -= _log_cycles(w, chain, count, False) if sore else 0.0
    _apply(chain.forest, chain.moved, length, True)
    log_cycles = _log_cycles(w, chain, count, False)
    log_odds += log_cycles + (_log_kinship(w, kinship, chain, watched, False) if watched else 0.0)
    if log_odds <= needed:
        _apply(chain.forest, chain.moved, length, False)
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
        count = _listed(chain.touched, count, chain.moved[at, _TAIL])
        for side in range(_OLD, _NEW + 1):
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
def _other_origin(proposals: Proposals, tail: int, old: int) -> tuple[int, float]:
    """Any candidate but `old`, and the chance of the way back over that of the way there."""
    left = _entry(proposals, tail, old)
    if left == NONE or proposals.chance[left] >= 1:
        return NONE, 0.0
    back = proposals.chance[left]
    remaining = _uniform() * (1 - back)
    for entry in range(proposals.start[tail], proposals.start[tail + 1]):
        if entry != left:
            there = proposals.chance[entry]
            remaining -= there
            if remaining < 0:
                return proposals.head[entry], back * (1 - back) / (there * (1 - there))
    return NONE, 0.0


@lean_inlined
def _entry(proposals: Proposals, tail: int, head: int) -> int:
    for entry in range(proposals.start[tail], proposals.start[tail + 1]):
        if proposals.head[entry] == head:
            return entry
    return NONE


@lean
def _apply(forest: Ints, moved: Ints, length: int, forwards: bool) -> None:
    """Put the logged detections where the move leaves them, or where it found them. One may be logged twice."""
    for at in range(length):
        _detach(forest, moved[at, _TAIL])
    for step in range(length):
        at, again = length - 1 - step if forwards else step, False
        for other in range(at + 1 if forwards else 0, length if forwards else at):
            again |= moved[other, _TAIL] == moved[at, _TAIL]
        if not again:
            _attach(forest, moved[at, _TAIL], moved[at, _NEW if forwards else _OLD])


@lean_inlined
def _attach(forest: Ints, tail: int, head: int) -> None:
    forest[tail, ORIGIN] = head
    if head != NONE:
        forest[head, FIRST if forest[head, FIRST] == NONE else SECOND] = tail


@lean_inlined
def _detach(forest: Ints, tail: int) -> None:
    head, forest[tail, ORIGIN] = forest[tail, ORIGIN], NONE
    if head != NONE:
        if forest[head, FIRST] == tail:
            forest[head, FIRST] = forest[head, SECOND]
        forest[head, SECOND] = NONE


@lean_inlined
def _log(chain: _Chain, at: int, tail: int, old: int, new: int) -> None:
    chain.moved[at, _TAIL], chain.moved[at, _OLD], chain.moved[at, _NEW] = tail, old, new


@lean_inlined
def _listed(items: Ints, count: int, item: int) -> int:
    """The count of `items`, once `item` is among them."""
    for at in range(count):
        if items[at] == item:
            return count
    items[count] = item
    return count + int(item != NONE)


@lean_inlined
def _uniform() -> float:
    return np.random.random()
