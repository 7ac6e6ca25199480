"""Answers that cannot all hold."""

import numpy as np

from unswap.answers.claims import Claims, Pair
from unswap.answers.enforcing import holds
from unswap.arrays import Ints
from unswap.target.pairs import PairFactors


def clashes(claims: Claims, binding: PairFactors, tracks: Ints, capped: bool) -> list[list[Pair]]:
    """The claims' own clashes, and the `binding` answers for which the cap on objects left no room in `tracks`."""
    found = list(claims.clashes)
    rejected = [a for a, b in claims.by_pair if a == b]
    homeless = ((tracks[[binding.a, binding.b]] == 0) & ~np.isin([binding.a, binding.b], rejected)).any(axis=0)
    for row in np.flatnonzero(~holds(tracks, binding) | (homeless & capped)):
        found.append([pair for pair in claims.by_pair if {binding.a[row], binding.b[row]} & set(pair)])
    return found


def answers_in(claims: Claims, found: list[list[Pair]]) -> list[tuple[int, ...]]:
    """Each clash once, as the places of its answers in the list."""
    return sorted({tuple(sorted(n for pair in clash for n in claims.by_pair[pair].answers)) for clash in found})


def to_ask_again(claims: Claims, found: list[list[Pair]], forecast: dict[Pair, float]) -> list[Pair]:
    """The pairs in the clashes, likeliest mistake first. A tie gets a third opinion; any other pair, a second.

    The likeliest mistake is the answer that the draws least expected, by their `forecast`, and of equals the latest.
    """
    ranked = []
    for clash in found:
        for pair in clash:
            claim, p_same = claims.by_pair[pair], forecast.get(pair, 0.5)
            put = claims.pair_of[claim.answers[-1]]
            if claims.asked[put] < (3 if len(clash) == 1 and len(claim.answers) > 1 else 2):
                ranked.append((p_same if claim.log_same > 0 else 1 - p_same, -claim.answers[-1], put))
    return list(dict.fromkeys(pair for *_, pair in sorted(ranked)))
