"""All that the schedule for dividing objects has found."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from unswap.answers import kinship
from unswap.answers.claims import Claims
from unswap.answers.false_positives import false_positives
from unswap.answers.kinship import Orders, Verdicts
from unswap.arrays import Bools, Floats
from unswap.inference.state import Findings
from unswap.sampler.lineage import candidates
from unswap.sampler.lineage.candidates import Candidates
from unswap.sampler.lineage.chain import Kinship
from unswap.sampler.lineage.forests import Forests
from unswap.target.lineage import fitting
from unswap.target.lineage.fitting import Parameters
from unswap.target.lineage.weights import Weights


@dataclass(eq=False, kw_only=True)
class LineageState(Findings):
    """The draws of a lineage.

    Attributes:
        parameters: None if it is `outdated`.
        trust: In the file's lineage, if there is one.
        lone: (n,) whether it is an object even if it has no link.
        known: The candidates whose odds were found to be worth keeping.
        unanswered: The draws before any answer or edit, which are gone back to wherever one is withdrawn.
    """

    parameters: Parameters | None
    trust: Floats
    lone: Bools
    known: Candidates
    unanswered: Forests
    forests: Forests

    @cached_property
    def weights(self) -> Weights:
        assert self.parameters
        weights, witness = fitting.weights(self.problem.tissue, self.parameters)[0], self.problem.lineage_witness
        return witness.on(weights, self.trust) if witness else weights

    @cached_property
    def pool(self) -> Candidates:
        """All that is worth trying where an answer or an edit goes against the draws."""
        assert self.parameters
        tissue = self.problem.tissue
        return self.known.joined(
            candidates.nearby(tissue, self.parameters.flow), candidates.around(tissue, self.unanswered.usual)
        )

    def verdicts(self, claims: Claims) -> Verdicts:
        return kinship.verdicts(claims, self.problem.scene.tick, self.first_tracklet, self.problem.dividing)

    def rejected(self, claims: Claims) -> Bools:
        rejected = false_positives(self.problem.features, self.first_track, claims)
        firm = claims.undisputed()
        rejected[firm.a[firm.a == firm.b]] = True
        return rejected & ~claims.constraints.placed

    def orders(self, claims: Claims) -> Orders:
        return Orders.of(claims.constraints, self.rejected(claims))


def as_kinship(verdicts: Verdicts) -> Kinship:
    a, b = np.array(list(verdicts), np.int64).reshape(-1, 2).T.copy()
    return Kinship(a, b, np.array(list(verdicts.values()), np.float64).reshape(-1, 3))
