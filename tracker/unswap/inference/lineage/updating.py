"""Taking answers and edits into the draws of a lineage.

Draws that agree with an answer stay. Each of the others takes the place in question from one that agrees, and is then
sampled there for a while. If too few agree, some are first led to it by raising its weight in steps.
"""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from unswap._core import forest
from unswap._core.forest import DIVIDES, SAME, UNRELATED
from unswap._core.links import NONE
from unswap._core.threads import in_parallel
from unswap.answers.claims import Claims
from unswap.answers.kinship import FIRM, Orders
from unswap.arrays import Bools, Floats, Ints
from unswap.inference.lineage.state import LineageState, as_kinship
from unswap.inference.state import Progress
from unswap.posterior.hazards import SURE
from unswap.sampler.lineage import ancestry
from unswap.sampler.lineage.candidates import Candidates
from unswap.sampler.lineage.chain import Kinship, Sampler
from unswap.sampler.lineage.forests import Difference, difference
from unswap.sampler.lineage.moves import Proposals
from unswap.target.lineage.weights import Weights

_FEWEST_DONORS = 6
_RAMP = (3.0, 6.0, 9.0, 12.0, 16.0, 21.0, 28.0, 40.0)  # nats
_TRIES = 3  # at mending the answers that a change has broken
_MOST_TRIES = 1500  # moves for each draw, once it agrees


def take_in(state: LineageState, before: Claims, after: Claims, progress: Progress) -> None:
    """For draws that reflect `before`."""
    old, new = state.verdicts(before), state.verdicts(after)
    old_orders, orders = state.orders(before), state.orders(after)
    reordered = orders.differences(old_orders)
    withdrawn = {pair: was for pair, was in old.items() if pair not in new or np.greater(new[pair], was).any()}
    if old == new and not reordered.any():
        return
    updater = _Updater(state, orders.on(state.weights), as_kinship(new), np.random.default_rng(state.streams()))
    released = reordered & old_orders.differences(state.orders(Claims(state.problem.scene, (), None)))
    if withdrawn or reordered.any():
        updater.reorder(orders, reordered, released, as_kinship(withdrawn))
    for at, (pair, verdict) in enumerate(new.items()):
        progress(at / len(new))
        if verdict != old.get(pair):
            updater.answer(at, first=pair not in old)
    for at in updater.unmet() if withdrawn or reordered.any() else ():
        updater.answer(at, first=False)


@dataclass
class _Updater:
    state: LineageState
    weights: Weights
    kinship: Kinship
    rng: np.random.Generator

    def reorder(self, orders: Orders, fresh: Bools, released: Bools, withdrawn: Kinship) -> None:
        """Go back to the unanswered draws where something was withdrawn, and then impose the `orders`."""
        forests, frame, changed = self.state.forests, self.weights.frame, {}
        touched = np.zeros(len(frame), bool)
        for draw in range(len(forests)):
            origin = before = forests[draw]
            if released.any() or len(withdrawn.a):
                donor = self.state.unanswered[draw]
                paths = (ancestry.between(frame, each, withdrawn.a, withdrawn.b) for each in (origin, donor))
                where = np.append(np.any([released, *paths], axis=0), False)  # the extra entry absorbs NONE
                where[self.weights.beside[where[:-1]]] = True  # the neighbours had made way
                origin = ancestry.grafted(origin, donor, where[:-1])
            origin = orders.imposed(origin, fresh | (origin != before))
            if (origin != before).any():
                touched |= origin != before
                changed[draw] = difference(forests.usual, origin)
        self.state.forests = forests.replaced(changed)
        if changed:
            self._mix(list(changed), touched, broadly=True)

    def unmet(self) -> list[int]:
        """The firm answers that some draw goes against."""
        worst = np.min([self._met(self.state.forests[draw]) for draw in range(len(self.state.forests))], axis=0)
        return np.flatnonzero(worst <= -FIRM).tolist()

    def answer(self, at: int, first: bool) -> None:
        state, forests, frame = self.state, self.state.forests, self.weights.frame
        (a, b), log_weight = (self.kinship.a[at : at + 1], self.kinship.b[at : at + 1]), self.kinship.log_weight[at]
        relation = np.array([ancestry.relations(frame, forests[draw], a, b)[0] for draw in range(len(forests))])
        if first:
            pair = int(a[0]), int(b[0])
            state.forecast.setdefault(pair, float(np.mean(relation == SAME)))
            if state.forecast[pair] >= SURE and log_weight[SAME] < 0:
                state.refuted[pair] = np.flatnonzero(
                    ancestry.between(frame, forests[int(np.argmax(relation == SAME))], a, b)
                )
        agrees = self.rng.random(len(forests)) < np.exp(log_weight[relation])
        if agrees.sum() < _FEWEST_DONORS and log_weight.min() <= -FIRM and not agrees.all():
            agrees[self._lead(at, self.rng.permutation(np.flatnonzero(~agrees))[: _FEWEST_DONORS - agrees.sum()])] = (
                True
            )
        if agrees.all() or not agrees.any():
            return
        forests, changed, touched = state.forests, {}, np.zeros(len(frame), bool)
        for draw in np.flatnonzero(~agrees).tolist():
            origin = self._grafted(at, before := forests[draw], forests[self.rng.choice(np.flatnonzero(agrees))])
            touched |= origin != before
            changed[draw] = difference(forests.usual, origin)
        state.forests = forests.replaced(changed)
        self._mix(list(changed), touched, broadly=False)

    def _met(self, origin: Ints) -> Floats:
        """The log weight that each answer gives it."""
        a, b, log_weight = self.kinship
        return log_weight[np.arange(len(a)), ancestry.relations(self.weights.frame, origin, a, b)]

    def _grafted(self, at: int, origin: Ints, donor: Ints) -> Ints:
        """With as much of `donor` as answer `at` needs, if no other answer is to suffer."""
        (a, b, _), theirs, where = self.kinship, self._met(donor), np.zeros(len(origin), bool)
        wanted, unmet = np.minimum(self._met(origin), theirs), np.arange(len(a)) == at
        wanted[at] = theirs[at]
        for _ in range(_TRIES):
            for each in (origin, donor):
                where |= ancestry.between(self.weights.frame, each, a[unmet], b[unmet])
            origin = ancestry.grafted(origin, donor, where)
            if not (unmet := self._met(origin) < wanted).any():
                return origin
        return donor

    def _lead(self, at: int, draws: Ints) -> list[int]:
        """Returns the draws that could be brought to agree without going against another answer."""
        forests, seed = self.state.forests, int(self.rng.integers(2**32))

        def lead(draw: int) -> Difference | None:
            origin, rng = forests[draw], np.random.default_rng([seed, draw])
            firm, pair = self._met(origin) > -FIRM, at
            firm[at] = True
            for _ in range(_TRIES):
                origin = self._led(pair, origin, rng)
                if not len(unmet := np.flatnonzero(firm & (self._met(origin) <= -FIRM))):
                    return difference(forests.usual, origin)
                pair = unmet[-1]
            return None

        self.state.pool  # noqa: B018 (found once, before the threads need it)
        led = {
            draw: found for draw, found in zip(draws.tolist(), in_parallel(lead, draws.tolist()), strict=True) if found
        }
        self.state.forests = forests.replaced(led)
        return list(led)

    def _led(self, at: int, origin: Ints, rng: np.random.Generator) -> Ints:
        (a, b, log_weight), frame = self.kinship, self.weights.frame
        back, ahead = ancestry.between(frame, origin, a[[at]], b[[at]]), _offspring(frame, origin, a[at], b[at])
        proposals = self._proposals(back | ahead, True, origin)
        for nats in _RAMP:
            eased = log_weight.copy()
            eased[at] = np.maximum(eased[at], -nats)
            origin = Sampler(self.weights, Kinship(a, b, eased), origin, rng).run(proposals, 3)
            if self._met(origin)[at] > -FIRM:
                break
        else:
            if (
                log_weight[at, UNRELATED] < 0
            ):  # it may take several unlikely moves at once, or a link that none proposes
                origin = self._joined(origin, a[at], b[at], same=log_weight[at, SAME] == 0)
                proposals = self._proposals(back | ahead, True, origin)
        return Sampler(self.weights, self.kinship, origin, rng).run(proposals, 10)

    def _joined(self, origin: Ints, a: int, b: int, same: bool) -> Ints:
        """With a link from what follows `a` to what precedes `b`, where the two come closest."""
        weights, origin = self.weights, origin.copy()
        along = np.where(forest.newborn(origin), NONE, origin) if same else origin
        heads = np.flatnonzero(_offspring(weights.frame, along, a, b) & (weights.frame < weights.frame[b]))[-2000:]
        tails = np.flatnonzero(ancestry.between(weights.frame, along, np.array([a]), np.array([b])))
        tails = tails[weights.frame[tails] > weights.frame[a]][:2000]
        gap = weights.time[tails] - weights.time[heads, None]
        square = sum((axis[tails] - axis[heads, None]) ** 2 for axis in weights.place.T)
        cost = np.where(gap > 0, np.log1p(square / np.abs(gap).clip(1)) + 2 * np.log(gap.clip(1)), np.inf)
        row, column = np.unravel_index(np.argmin(cost), cost.shape)
        head, tail = heads[row], tails[column]
        others = np.flatnonzero((origin == head) & (np.arange(len(origin)) != tail))
        origin[others if same else others[DIVIDES - 1 :]] = NONE
        origin[tail] = head
        return origin

    def _mix(self, draws: list[int], touched: Bools, broadly: bool) -> None:
        forests, seed = self.state.forests, int(self.rng.integers(2**32))
        proposals = self._proposals(touched, broadly)
        sweeps = float(np.clip(_MOST_TRIES / max(len(proposals.tails), 1), 2, 20))

        def mix(draw: int) -> Difference:
            sampler = Sampler(self.weights, self.kinship, forests[draw], np.random.default_rng([seed, draw]))
            return difference(forests.usual, sampler.run(proposals, sweeps))

        self.state.forests = forests.replaced(dict(zip(draws, in_parallel(mix, draws), strict=True)))

    def _proposals(self, near: Bools, broadly: bool, origin: Ints | None = None) -> Proposals:
        """At the detections `near`, and at those that compete with them for an origin."""
        forests, count = self.state.forests, len(near)
        pool = self.state.pool if broadly else self.state.known.likely()
        usual, (tails, heads) = forests.usual if origin is None else origin, forests.links()
        wanted = np.append(near, False)  # the extra entry absorbs NONE
        wanted[np.r_[pool.head[near[pool.tail] & pool.plausible], usual[near], heads[near[tails]]]] = True
        wanted[NONE], among = False, near.copy()
        among[np.r_[pool.tail[wanted[pool.head]], tails[wanted[heads]]]] = True
        among |= wanted[usual]
        everyone, drawn = np.flatnonzero(among), among[tails]
        present = Candidates.of(np.r_[everyone, tails[drawn]], np.r_[usual[everyone], heads[drawn]], 0.5, -1.0)
        pool = pool[among[pool.tail]].joined(present)
        return pool.broadly(count, 6, among) if broadly else pool.by_odds(count, 4, among)


def _offspring(frame: Ints, origin: Ints, a: int, b: int) -> Bools:
    """(n,) `a`, and all that follows from it until the frame of `b`."""
    found = np.zeros(len(origin) + 1, bool)  # the extra entry stands for NONE
    found[a] = True
    bounds = np.searchsorted(frame, np.unique(frame[a : b + 1]), side="right").tolist()
    for low, high in pairwise(bounds):
        found[low:high] = found[origin[low:high]]
    return found[:-1]
