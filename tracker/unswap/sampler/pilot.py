"""Burn-in: improve a tracking while learning where it is in doubt, which is where sampling then works."""

from typing import Any

import numpy as np

from unswap import links
from unswap.arrays import Bools, Ints
from unswap.sampler import pacing, segments, sites
from unswap.sampler.evidence import Evidence
from unswap.sampler.population import Population
from unswap.sampler.survey import Surveyor
from unswap.sampler.weights import Weights
from unswap.scene import NONE, Scene

# A move whose log odds are below these is not worth a place in each sweep. Identity matters more than one detection.
IDENTITY_ODDS, _DETAIL_ODDS = -11.0, -5.0
_ROUGHNESS = 2.0  # nats added to both for the fitted model, whose long odds are not accurate enough to chase
_LONGEST_ODDS = -30.0  # of a site that is remembered as a suspect
_ALL_OPEN_UP_TO = 400  # detections
_NEARBY = 4  # a change to a track has the detections this many links away surveyed again


def _in_doubt(table: Any, weights: Weights) -> Bools:
    is_detail = (table["kind"] == sites.INSERT) | (table["kind"] == sites.TRADE)
    return table["log_odds"] > np.where(is_detail, _DETAIL_ODDS, IDENTITY_ODDS) + _ROUGHNESS * weights.fitted


class Pilot:
    """Gathers the doubtful sites of the trackings that it is shown.

    Attributes:
        suspects: The sites seen that would change identities, but at odds too long to sample.
    """

    def __init__(self, scene: Scene, weights: Weights, most_tracks: int) -> None:
        self._weights, self._most_tracks = weights, most_tracks
        self.surveyor = Surveyor(scene, weights, most_tracks)
        self._sites = self.suspects = np.zeros(0, sites.SITE)
        self._open_after, self._open_before = np.full((2, len(scene)), len(scene) <= _ALL_OPEN_UP_TO)
        self._surveyed: Ints | None = None

    def survey(self, successor: Ints) -> None:
        self.surveyor.look_at(successor)
        found = self.surveyor.sites_near(self._changed(successor))
        doubtful = _in_doubt(found, self._weights)
        self.surveyor.open_links(found[doubtful], self._open_after, self._open_before)
        self._sites = sites.distinct(np.concatenate([self._sites, found[doubtful]]))
        suspect = ~doubtful & (found["kind"] <= sites.LINK) & (found["log_odds"] > _LONGEST_ODDS)
        self.suspects = np.concatenate([self.suspects, found[suspect]])
        self._surveyed = successor

    def population(self, successor: Ints, chains: int) -> Population:
        """Chains that start from `successor`, free to move wherever doubt was found."""
        held = segments.with_ends_loose(np.where(self._open_after | self._open_before[successor], NONE, successor))
        population = Population(self._weights, held, self._sites, self._most_tracks, chains)
        population.start_from(successor)
        return population

    def improve(self, successor: Ints, seed: list[int]) -> Ints:
        """Survey, then anneal."""
        self.survey(successor)
        population = self.population(successor, 1)
        for stage, heat in enumerate((1.5, 1.0, 0.6)):
            population.links = population.extend(
                Evidence(), [*seed, stage], 1, pacing.sweeps_to_anneal(population), heat
            )
        return population.tracking(0)

    def _changed(self, successor: Ints) -> Ints:
        if self._surveyed is None:
            return np.arange(len(successor))
        predecessor = links.predecessors(successor)
        changed = (successor != self._surveyed) | (predecessor != links.predecessors(self._surveyed))
        for _ in range(_NEARBY):
            changed |= ((successor != NONE) & changed[successor]) | ((predecessor != NONE) & changed[predecessor])
        return np.flatnonzero(changed)
