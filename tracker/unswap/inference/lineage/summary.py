"""What is read off the draws of a lineage."""

from dataclasses import replace
from functools import cached_property

import numpy as np

from unswap._core import families, forest, links
from unswap._core.links import NONE
from unswap.answers import contradictions
from unswap.answers.claims import Claims, Pair
from unswap.answers.kinship import FIRM
from unswap.arrays import Bools, Ints, compact
from unswap.inference import asking
from unswap.inference.lineage.state import LineageState, as_kinship
from unswap.inference.summary import Summary, Wishes
from unswap.posterior import changes, numbering
from unswap.posterior.hazards import Hazards
from unswap.posterior.lineage import Pedigrees
from unswap.questions.lineage import LineagePlanner
from unswap.questions.planner import Planner
from unswap.results import Change, Division, Outlook
from unswap.sampler import sites
from unswap.sampler.lineage import ancestry

_TRUSTED = 2.0  # nats for a decision of the file, from which the tracks lean to it
_TRIES = 4


class LineageSummary(Summary[LineageState]):
    """The consensus is `tracks` and `parents`, if they are given, and otherwise is numbered like `previous`."""

    def __init__(
        self,
        state: LineageState,
        claims: Claims,
        previous: Ints | None,
        tracks: Ints | None = None,
        parents: Ints | None = None,
    ) -> None:
        scene, self._kinship, self._rejected = (
            state.problem.scene,
            as_kinship(state.verdicts(claims)),
            state.rejected(claims),
        )
        lone = state.lone | claims.constraints.placed | (scene.number > 0)
        lone[[*self._kinship.a, *self._kinship.b]] = True
        lone &= (
            ~self._rejected
            & ~claims.constraints.removed
            & ~(scene.checked & (scene.number == 0) & ~claims.constraints.placed)
        )
        self._pedigrees, self._state = Pedigrees(state.forests, lone), state
        if tracks is None:
            origin = self._consensus()
            linked = (origin != NONE) | (forest.fates(origin) > 0)
            labels = compact((links.components(forest.successors(origin)) + 1) * (linked | lone))[1]
            tracks = numbering.numbers(scene, labels, previous, 0)[labels]
            parents = families.parents_of(scene.frame, tracks, forest.divisions(origin)) * state.problem.dividing
        parents = np.zeros(len(scene), np.int64) if parents is None else parents
        found = families.divisions_of(scene.frame, tracks, parents)
        self._origin = forest.from_tracks(links.from_labels(tracks, scene.frame), found)
        super().__init__(state, claims, self._pedigrees.segments, tracks, state.problem.cap)
        self.parents = parents

    @property
    def mothers(self) -> Ints | None:
        return self._pedigrees.mothers(self.consensus) if self._state.problem.dividing else None

    def divisions(self) -> list[Division]:
        scene, found = self._state.problem.scene, forest.divisions(self._origin)
        chances, frames = (
            self._pedigrees.chances(scene, self._origin, found),
            scene.frame[found[:, 0]] + scene.first_frame,
        )
        columns = (each.tolist() for each in (self.tracks[found], frames, scene.rows[found], chances))
        return [
            Division(mother, (first, second), frame, end, (a, b), chance)
            for (mother, first, second), frame, (end, a, b), chance in zip(*columns, strict=True)
        ]

    def changes(self) -> list[Change]:
        found, problem, claims = super().changes(), self._state.problem, self._claims
        if problem.dividing and problem.lineage_witness:
            lineages = problem.lineage_witness.origin, self._origin
            found += changes.of_births(problem.scene, self.tracks, *lineages, claims.undisputed(), claims.constraints)
        return sorted(found, key=lambda change: (change.first_frame, change.last_frame, change.identities))

    def outlook(self, wishes: Wishes) -> Outlook:
        return replace(super().outlook(wishes), looks_dividing=not self._state.problem.dividing)

    def _consensus(self) -> Ints:
        """The best parts of several draws may break an answer that each obeys, and it is then mended from one."""
        state, (a, b, _), frame = self._state, self._kinship, self._state.problem.scene.frame
        witness = state.problem.lineage_witness
        given = witness.origin if witness else np.full(len(frame), NONE)
        origin, typical = self._pedigrees.consensus(
            given, witness.nats(state.trust) > _TRUSTED if witness else given != NONE
        )
        if not self._unmet(origin).any():
            return origin
        donor, where = (
            min((state.forests[draw] for draw in typical[:16]), key=lambda each: self._unmet(each).sum()),
            np.zeros(len(frame), bool),
        )
        for _ in range(_TRIES):
            if not (unmet := self._unmet(origin) & ~self._unmet(donor)).any():
                return origin
            for each in (origin, donor):
                where |= ancestry.between(frame, each, a[unmet], b[unmet])
            origin = ancestry.grafted(origin, donor, where)
        return donor

    def _unmet(self, origin: Ints) -> Bools:
        a, b, log_weight = self._kinship
        return log_weight[np.arange(len(a)), ancestry.relations(self._state.problem.scene.frame, origin, a, b)] <= -FIRM

    @cached_property
    def _clashes(self) -> list[list[Pair]]:
        """With the answers that no lineage was found for, and those that span any of the same detections."""
        claims, frame, (a, b, _) = self._claims, self._state.problem.scene.frame, self._kinship
        found = contradictions.clashes(claims, self._binding[self._binding.a == self._binding.b], self.tracks, False)
        disputed = {pair for clash in found for pair in clash}
        for at in np.flatnonzero(self._unmet(self._origin)):
            if (pair := (int(a[at]), int(b[at]))) in claims.by_pair and pair not in disputed:
                path = ancestry.between(frame, self._origin, a[[at]], b[[at]])
                found.append([each for each in claims.by_pair if path[list(each)].any()])
        return found

    @cached_property
    def _hazards(self) -> Hazards:
        """Another origin for a detection is a swap with the track that has it, and none is a break."""
        known, origin = self._state.known, self._origin
        known = known[(origin[known.tail] != NONE) & (origin[known.tail] != known.head)]
        breaks = known.head == NONE
        table = sites.make(
            np.where(breaks, sites.LINK, sites.SWAP_AFTER), origin[known.tail], np.where(breaks, known.tail, known.head)
        )
        table["log_odds"] = known.log_odds
        return Hazards(
            self._state.problem.scene,
            self.consensus.tracks,
            table,
            self._claims,
            self._state.forecast,
            np.zeros(len(origin)),
        )

    def _planner(self, max_gap: int | None, fps: float | None) -> Planner:
        problem = self._state.problem
        where = problem.tissue.place, np.exp(problem.tissue.log_spacing)
        return LineagePlanner(*self._planning(max_gap, fps), self._pedigrees, self._origin, *where, problem.dividing)

    def _beyond_the_draws(self, planner: Planner) -> list[asking.Ranked]:
        return asking.beyond_the_draws(self._state, planner, self._hazards)

    def _set_aside(self) -> Bools:
        return self._rejected
