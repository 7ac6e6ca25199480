"""What answers and edits say of a lineage."""

from dataclasses import dataclass

import numpy as np

from unswap._core import forest
from unswap._core.forest import DESCENDANT, DIVIDES, ENDS, GOES_ON, SAME, UNRELATED
from unswap._core.links import NONE
from unswap.answers import votes
from unswap.answers.claims import TRUSTED, Claims, Pair
from unswap.answers.constraints import Constraints
from unswap.answers.edit import EDGE
from unswap.arrays import Bools, Floats, Ints
from unswap.target.lineage.weights import Weights

FIRM = 200.0  # nats for a trusted answer: more than motion can weigh against it
_BINDING = 1e4  # nats for what an edit orders
_LEFT_LOOSE = 30.0  # nats for an end or a start that an edit made: motion does not join it, and an answer can
FREE = -2  # in place of an origin or a fate that is not ordered

Verdicts = dict[Pair, tuple[float, ...]]  # the log weight of each relation, of which the highest is 0


def verdicts(claims: Claims, tick: Ints, tracklet: Ints, dividing: bool) -> Verdicts:
    """Answers on the same `tracklet`s are votes. With `dividing` off, "different" says only "not the same"."""
    found: Verdicts = {}
    for poll in votes.polls(claims, tick, tracklet):
        said = np.array([_log_odds(claims, pair, dividing) for pair in poll.pairs])
        total = said.sum(axis=0)
        best = total == total.max()
        decided = best.sum() == 1 + (not dividing and not best[SAME]) and total.max() - total[~best].max() > TRUSTED
        for pair, own in zip(poll.pairs, said - said.max(axis=1, keepdims=True), strict=True):
            if not decided or not own[best].any():
                found[pair] = tuple((np.where(best, 0.0, -FIRM) if decided else own).tolist())
    for a, b in zip(claims.constraints.apart.a.tolist(), claims.constraints.apart.b.tolist(), strict=True):
        found[a, b] = (
            (-_BINDING, *found.get((a, b), (0.0, 0.0, 0.0))[1:])
            if found.get((a, b), (-1,))[SAME]
            else (-_BINDING, 0.0, 0.0)
        )
    return found


def _log_odds(claims: Claims, pair: Pair, dividing: bool) -> Floats:
    odds = np.zeros(3)
    for number in claims.by_pair[pair].answers:
        answer = claims.answers[number]
        different = [UNRELATED] if dividing else [DESCENDANT, UNRELATED]
        odds[{"same": [SAME], "descendant": [DESCENDANT]}.get(answer.answer, different)] += claims.log_odds(answer)
    return odds


@dataclass(frozen=True)
class Orders:
    """What every draw must show.

    Attributes:
        origin, fate: (n,) each detection's, or FREE.
        last: (n,) whether its track ends with it, in a division or not.
        loose_start, loose_end: (n,) whether an edit left it without an origin, or without a sequel.
    """

    origin: Ints
    fate: Ints
    last: Bools
    loose_start: Bools
    loose_end: Bools

    @classmethod
    def of(cls, constraints: Constraints, rejected: Bools) -> "Orders":
        """From the edits, and the detections that answers have `rejected`."""
        origin, fate = np.full((2, len(rejected)), FREE)
        heads, gone = np.flatnonzero(constraints.successor != NONE), constraints.removed | rejected
        origin[gone], fate[gone] = NONE, ENDS
        origin[constraints.successor[heads]], fate[heads] = heads, GOES_ON
        made, (loose_start, loose_end) = list[tuple[int, ...]](), np.zeros((2, len(rejected)), bool)
        for edit in constraints.edits:
            unmade = {row for rows in edit.before.divisions for row in rows[1:]}
            kept = [rows for rows in made if unmade.isdisjoint(rows[1:])]
            made = kept + list(edit.after.divisions if edit.kind == "parent" or kept != made else ())
            if edit.kind in ("parent", "orphan"):
                links = set(edit.after.links())
                loose_start[[row for row in unmade if (EDGE, row) in links]] = True
                loose_end[[rows[0] for rows in edit.before.divisions if (rows[0], EDGE) in links]] = True
        loose_end[constraints.apart.a], loose_start[constraints.apart.b] = True, True
        for mother, *daughters in reversed(made):
            if fate[mother] == FREE and (origin[daughters] == FREE).all():
                origin[daughters], fate[mother] = mother, DIVIDES
        return cls(origin, fate, constraints.last, loose_start & (origin == FREE), loose_end & (fate == FREE))

    def differences(self, other: "Orders") -> Bools:
        return np.any(
            [ours != theirs for ours, theirs in zip(vars(self).values(), vars(other).values(), strict=True)], axis=0
        )

    def on(self, weights: Weights) -> Weights:
        given, log_given, log_fate = weights.given.copy(), weights.log_given.copy(), weights.log_fate.copy()
        named, fated = self.origin != FREE, np.flatnonzero(self.fate != FREE)
        given[self.loose_start], log_given[self.loose_start] = NONE, _LEFT_LOOSE
        given[named], log_given[named] = self.origin[named], _BINDING
        log_fate[self.loose_end] = _LEFT_LOOSE, 0, 0
        log_fate[self.last, GOES_ON] -= _BINDING
        log_fate[fated, self.fate[fated]] += _BINDING
        return weights._replace(given=given, log_given=log_given, log_fate=log_fate)

    def imposed(self, origin: Ints, fresh: Bools) -> Ints:
        """`origin`, changed as little as it takes. Only `fresh` loose ends are cut: answers may have joined others."""
        named, before, origin = self.origin != FREE, origin, origin.copy()
        # A track goes on across what was removed from it.
        for tail in np.flatnonzero((origin != NONE) & (self.fate[origin] == ENDS) & ~named):
            while origin[tail] != NONE and self.fate[origin[tail]] == ENDS:
                origin[tail] = before[origin[tail]]
        origin[(self.fate != FREE)[origin] | (self.loose_end & fresh)[origin] | (self.loose_start & fresh)] = NONE
        origin[named] = self.origin[named]
        count = forest.fates(origin)
        origin[((count > DIVIDES) | (self.last & (count == GOES_ON)))[origin] & ~named] = NONE
        return origin
