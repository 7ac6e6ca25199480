"""Taking answers into the default schedule's draws."""

from collections.abc import Callable
from typing import TYPE_CHECKING

import numpy as np

from unswap import votes
from unswap.arrays import Bools, Ints
from unswap.ghosts import ghosts
from unswap.ledger import Ledger, Pair
from unswap.sampler.evidence import Evidence
from unswap.sampler.pacing import USUAL_DRAWS
from unswap.sampler.repair import FIRMNESS, Repair
from unswap.sampler.thaw import thaw

if TYPE_CHECKING:
    from unswap.engine import Engine

_GHOST_LOG_ODDS = -10.0
_CONFIRMING_EFFORT = 0.1  # draws that all foresaw an answer are already draws of the new posterior
_FIRST_LESSON = 5  # the rates are fitted again after this many answers, and after each doubling


class Revision:
    """One set of answers, as factors on an engine's draws.

    Attributes:
        answers: A factor for each of the ledger's claims, in order, and then some more.
        weight_of: The weight of each claim.
        rejected: (n,) the detections that are taken not to be objects.
        background: All other factors beyond motion.
    """

    def __init__(self, engine: "Engine", ledger: Ledger) -> None:
        self._engine, frame = engine, engine.scene.frame
        self.answers = ledger.evidence() if engine.model else votes.decided(ledger, frame, engine.strand)
        self.weight_of = dict(zip(ledger.claims, self.answers.log_same, strict=False))
        self.rejected = np.zeros(len(frame), bool) if engine.model else ghosts(frame, engine.baseline, ledger)
        chosen = np.flatnonzero(self.rejected)
        self.background = engine.appearance + Evidence(chosen, chosen, np.full(len(chosen), _GHOST_LOG_ODDS))

    def evidence(self) -> Evidence:
        """All the factors, as they weigh once the answers are taken in."""
        return self.answers.weighted(self.answers.log_same * (1 if self._engine.model else FIRMNESS)) + self.background

    def can_follow(self, before: "Revision") -> bool:
        """Local moves cannot rebuild a whole stretch of track that was rejected and no longer is."""
        return bool((before.rejected & ~self.rejected).sum() <= 1)

    def begin(self, progress: Callable[[float], None]) -> None:
        """Take in all the answers, on draws that know of none."""
        if self.rejected.any():
            self._engine.population.banish(self.rejected)
        self._absorb(list(self.weight_of), 0.15, progress)

    def follow(self, before: "Revision", progress: Callable[[float], None]) -> None:
        """Take in what has changed, on draws that reflect `before`."""
        changed = [pair for pair, weight in self.weight_of.items() if before.weight_of.get(pair, 0) != weight]
        withdrawn = [pair for pair, weight in before.weight_of.items() if weight and not self.weight_of.get(pair)]
        forecasts = self._forecasts([pair for pair in self.weight_of if pair not in before.weight_of])
        self._engine.forecast |= forecasts
        foreseen = {pair: p_same == (self.weight_of[pair] > 0) for pair, p_same in forecasts.items()}
        if (self.rejected & ~before.rejected).any():
            self._engine.population.banish(self.rejected)
        self._absorb(changed, max(1 / max(len(changed), 1), 0.25), progress)
        if changed or withdrawn:
            a, b = np.array([*changed, *withdrawn]).T
            effort = 2.0 if withdrawn else _CONFIRMING_EFFORT if all(map(foreseen.get, changed)) else 1.0
            self._repair(self.answers, effort).mix(a, b)
        lessons = [(len(revision.weight_of) // _FIRST_LESSON).bit_length() for revision in (before, self)]
        if lessons[1] > lessons[0] and self._engine.refit_events():
            self._repair(self.answers, 1.0).mix_everywhere()

    def _forecasts(self, pairs: list[Pair]) -> dict[Pair, float]:
        """The share of draws that put each pair together."""
        together = self._engine.population.together(*np.array(pairs, np.int64).reshape(-1, 2).T)
        return dict(zip(pairs, together.mean(axis=0).tolist(), strict=True))

    def _absorb(self, pairs: list[Pair], effort: float, progress: Callable[[float], None]) -> None:
        """Take in the claims on `pairs` one by one."""
        row_of = {pair: row for row, pair in enumerate(self.weight_of)}
        rows = [row_of[pair] for pair in pairs if self.weight_of[pair]]
        for done, row in enumerate(rows):
            weights = self.answers.log_same.copy()
            weights[rows[done + 1 :]] = 0
            self._repair(self.answers.weighted(weights), effort, np.arange(len(weights)) == row).absorb()
            progress((done + 1) / len(rows))

    def _repair(self, answers: Evidence, effort: float, fresh: Bools | None = None) -> Repair:
        engine = self._engine

        def open_more(a: Ints, b: Ints, level: int) -> None:
            thaw(engine.scene, engine.population, a, b, level, engine.suspects["u"])

        fresh = np.zeros(len(answers.a), bool) if fresh is None else fresh
        effort *= max(engine.population.size / USUAL_DRAWS, 1)
        insist = engine.model is None
        return Repair(engine.population, answers, fresh, self.background, insist, open_more, engine.stream(), effort)
