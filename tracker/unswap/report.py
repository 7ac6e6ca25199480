"""Everything that is read off one set of draws, each part worked out when first needed. In scene order."""

from collections.abc import Iterator
from functools import cached_property
from heapq import merge
from itertools import chain, islice, tee

import numpy as np

from unswap.arrays import Floats, Ints
from unswap.engine import Engine
from unswap.ledger import USUAL_RELIABILITY, Ledger
from unswap.posterior import consensus
from unswap.posterior.doubts import Junctions
from unswap.posterior.honour import holds
from unswap.posterior.pieces import Pieces
from unswap.posterior.traces import convergence_of
from unswap.questions import checks, returns, second_looks
from unswap.questions.hazards import Hazards
from unswap.questions.planner import Planner, Strategy
from unswap.results import Convergence, Outlook, Question
from unswap.sampler.evidence import Evidence
from unswap.sampler.sites import LINK

_RANDOM_TRIES = 5000
_NEXT_FEW = 3  # questions, the best of which gives the gain: the very first may settle a contradiction


class Report:
    """The consensus is numbered like `previous`; or, when a saved tracker is loaded, is `tracks` itself."""

    def __init__(self, engine: Engine, ledger: Ledger, previous: Ints | None, tracks: Ints | None = None) -> None:
        self._engine, self._ledger = engine, ledger
        self.pieces = Pieces.from_draws(engine.population)
        self._cap = cap = engine.most_tracks if engine.most_tracks < len(engine.scene) else 0
        # With the paper's model, answers count for their stated odds and no more.
        self._binding = Evidence() if engine.model else ledger.undisputed()
        if tracks is None:
            self.consensus = consensus.find(engine.scene, self.pieces, self._binding, cap, previous)
        else:
            self.consensus = consensus.from_tracks(self.pieces, tracks, cap)
        self._plans: dict[tuple[Strategy, int | None], Iterator[Question]] = {}

    @cached_property
    def confidence(self) -> Floats:
        return self.consensus.confidence(self.pieces)

    @cached_property
    def junctions(self) -> Junctions:
        return Junctions(self.pieces, self.consensus)

    @cached_property
    def convergence(self) -> Convergence:
        return convergence_of(self.pieces, self._engine.chains)

    @cached_property
    def _hazards(self) -> Hazards:
        known = self._engine.population.known_sites
        sites = np.concatenate([self._engine.suspects, known[known["kind"] <= LINK]])
        return Hazards(self._engine.scene, self.consensus.tracks, sites, self._ledger)

    def questions(self, count: int, strategy: Strategy, max_gap: int | None) -> list[Question]:
        # Out of the store while it is read, since an interrupted plan would look like one that had run out.
        plan = self._plans.pop((strategy, max_gap), None)
        kept, from_the_top = tee(plan or self._plan(strategy, max_gap))
        found = list(islice(from_the_top, count))
        self._plans[strategy, max_gap] = kept
        return found

    def _plan(self, strategy: Strategy, max_gap: int | None) -> Iterator[Question]:
        engine = self._engine
        p_answer = engine.model.p_answer if engine.model else USUAL_RELIABILITY
        planner = Planner(engine.scene, self.pieces, self.consensus, self._ledger, engine.clarity, p_answer, max_gap)
        again = (planner.describe(a, b) for a, b in self._ledger.to_ask_again())
        if strategy == "random":
            rng = np.random.default_rng([engine.seed, len(self._ledger.answers), 0, 0, 0])
            fresh = planner.at_random(rng, _RANDOM_TRIES)
        else:
            streams = [planner.planned(strategy)]
            if strategy == "impact" and not engine.model:
                streams += [
                    checks.along_tracks(planner, self._hazards),
                    returns.checks(planner, self._hazards, engine.population.weights),
                    second_looks.checks(planner, engine.strand, engine.forecast),
                ]
            fresh = (question for _, question in merge(*streams, key=lambda entry: -entry[0]))
        return _distinct(chain(again, fresh))

    def outlook(self) -> Outlook:
        impact = max((question.impact for question in self.questions(_NEXT_FEW, "impact", None)), default=0.0)
        tracked = self.consensus.tracks > 0
        accuracy = float(self.confidence[tracked].mean()) if tracked.any() else 1.0
        gain = min(impact / max(int(tracked.sum()), 1), 1 - accuracy)
        return Outlook(float((1 - self.junctions.p_right).sum()), accuracy, gain)

    def contradictions(self) -> list[tuple[int, ...]]:
        claims, binding = self._ledger.claims, self._binding
        clashes = list(self._ledger.clashes)
        # What the cap on objects leaves no room for clashes with the other answers about its detections.
        tracks = self.consensus.tracks
        rejected = [a for a, b in claims if a == b]
        homeless = ((tracks[[binding.a, binding.b]] == 0) & ~np.isin([binding.a, binding.b], rejected)).any(axis=0)
        for row in np.flatnonzero(~holds(tracks, binding) | (homeless & bool(self._cap))):
            clashes.append([pair for pair in claims if {binding.a[row], binding.b[row]} & set(pair)])
        groups = (tuple(sorted(number for pair in clash for number in claims[pair].answers)) for clash in clashes)
        return sorted(set(groups))


def _distinct(questions: Iterator[Question]) -> Iterator[Question]:
    seen = set()
    for question in questions:
        if (question.a, question.b) not in seen:
            seen.add((question.a, question.b))
            yield question
