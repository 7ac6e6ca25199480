"""Giving each stretch of track an identity, by what tags and looks say and within what the answers allow."""

from dataclasses import dataclass

import numpy as np
from scipy.optimize import linear_sum_assignment

from unswap.arrays import Floats, Ints
from unswap.sampler.warmup import relabelling
from unswap.sampler.warmup.relabelling import Crossings
from unswap.target.evidence.sightings import Sightings
from unswap.target.pairs import PairFactors

EMPHASIS = 2.0  # makes up for motion that is surer of itself than it should be
_STRONGEST = 6.0  # nats for one sighting: a box can be on the wrong object
_PINNED = 1e4  # nats for a stretch to stay on the track where the answers put it
_ATTEMPTS = 3


def bounded(evidence: Floats) -> Floats:
    """The weights in the target of the log likelihoods (sightings, identities)."""
    return EMPHASIS * np.maximum(evidence - evidence.max(axis=1, keepdims=True), -_STRONGEST)


@dataclass(frozen=True)
class Naming:
    """A tracking, cut into stretches and sightings, and the `answers` on pairs of sightings, which it obeys."""

    crossings: Crossings
    sightings: Sightings
    answers: PairFactors

    @property
    def track(self) -> Ints:
        """Of each sighting."""
        return self.crossings.track[self.sightings.stretch]

    def identities(self, evidence: Floats) -> Ints:
        """(stretches,) given the log likelihoods (sightings, identities).

        Only the stretches of answers that would be broken are pinned: an answer does not say whose its track is.
        """
        crossings, stretch = self.crossings, self.sightings.stretch
        by_stretch, by_track = np.zeros((crossings.stretches, crossings.count)), np.zeros((crossings.count,) * 2)
        np.add.at(by_stretch, stretch, bounded(evidence))
        np.add.at(by_track, crossings.track, by_stretch)
        name = linear_sum_assignment(by_track, maximize=True)[1][crossings.track]
        ends = stretch[[self.answers.a, self.answers.b]]
        for attempt in range(1, _ATTEMPTS + 1):
            identity = relabelling.identities(crossings, by_stretch)
            broken = (identity[ends[0]] == identity[ends[1]]) != (self.answers.log_same > 0)
            if not broken.any():
                return identity
            pinned = ends[:, broken] if attempt == 1 else ends
            by_stretch[pinned, name[pinned]] += _PINNED
        return name

    def vouched_for(self) -> Ints:
        """The track of each sighting that lies between the two of a "same"; else -1."""
        same, count = self.answers[self.answers.log_same > 0], len(self.sightings)
        place = np.argsort(np.lexsort((self.sightings.middle, self.track)))
        first, last = np.sort(place[[same.a, same.b]], axis=0)
        depth = np.cumsum(np.bincount(first, minlength=count + 1) - np.bincount(last + 1, minlength=count + 1))
        return np.where(depth[place] > 0, self.track, -1)
