"""Identity over the whole video, where the count of objects is known and they have tags or looks.

Each identity gets an *anchor*, a detection that stands for it. A sighting's evidence for the identity is then a factor
on sharing a track with that anchor, however far away in time it is.
"""

from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import combinations

import numpy as np

from unswap._core import links
from unswap._core.scene import Scene
from unswap.arrays import Floats, Ints, compact
from unswap.sampler.warmup import relabelling
from unswap.sampler.warmup.neighbourhood import Neighbourhood
from unswap.sampler.warmup.relabelling import Crossings
from unswap.target.evidence import tags
from unswap.target.evidence.prototypes import Judgement, Looks
from unswap.target.evidence.sightings import Sightings
from unswap.target.pairs import PairFactors

_LONGEST_ODDS = 30.0  # nats against a swap that is still considered
_EMPHASIS = 2.0  # makes up for motion that is surer of itself than it should be
_STRONGEST = 6.0  # nats for one sighting: a box can be on the wrong object
_CONTENDERS = 3  # identities for which a sighting gets a factor
_SURE_ANCHOR, _APART = 10.0, 100.0  # nats
_STARTS, _ROUNDS = 3, 8


@dataclass(frozen=True)
class Recognition:
    """What tags and looks say.

    Attributes:
        factors: Between each sighting `a` and the anchors `b` of its likeliest identities, and between the anchors.
        by_looks: The chance that looks alone name a stretch rightly; NaN if they tell nothing.
    """

    factors: PairFactors = field(default_factory=PairFactors)
    by_looks: float = np.nan

    def support(self, tracks: Ints) -> Floats:
        """(n,) the nats by which each sighting favours its own track over any other, at its middle detection."""
        pairs, (own, other) = self.factors[self.factors.log_same > 0], np.zeros((2, len(tracks)))
        together = tracks[pairs.a] == tracks[pairs.b]
        np.maximum.at(own, pairs.a[together], pairs.log_same[together])
        np.maximum.at(other, pairs.a[~together], pairs.log_same[~together])
        return (own - other) / _EMPHASIS


def recognise(scene: Scene, clarity: Floats, neighbourhood: Neighbourhood, tracking: Ints) -> tuple[Ints, Recognition]:
    """A tracking that follows the evidence, and that evidence; the same `tracking` if there is none."""
    track = compact(links.track_labels(tracking))[1] - 1
    if track.max() < 1 or (scene.tag is None and scene.embedding is None):
        return tracking, Recognition()
    neighbourhood.look_at(tracking)
    sites = neighbourhood.sites_near(np.flatnonzero(track >= 0), _LONGEST_ODDS)
    crossings = Crossings.among(scene, track, sites[sites["log_odds"] > -_LONGEST_ODDS])
    sightings = Sightings.along(crossings.stretch)
    evidence, by_looks = _evidence(scene, clarity, crossings, sightings)
    if not evidence.any():
        return tracking, Recognition()
    identity = _identities(crossings, sightings, evidence)
    relabelled = links.from_labels(np.where(track >= 0, identity[crossings.stretch] + 1, 0), scene.frame)
    return relabelled, Recognition(_factors(sightings, identity[sightings.stretch], _bounded(evidence)), by_looks)


def _evidence(scene: Scene, clarity: Floats, crossings: Crossings, sightings: Sightings) -> tuple[Floats, float]:
    """(sightings, identities) log likelihoods, and how well looks alone do."""
    count, tag = crossings.count, np.full(len(scene), -1) if scene.tag is None else scene.tag
    read = tags.log_likelihood(tag, sightings, count)
    looks = Looks(scene, scene.embedding, clarity, sightings) if scene.embedding is not None else None
    if looks is None or not looks.usable:
        return read, np.nan
    starts = [looks.log_likelihood(seeds, count, held_out=False) for seeds in _seeds(scene, crossings, sightings)]
    fits = (_fit(looks, read, start, crossings, sightings) for start in ([read] if read.any() else []) + starts)
    judged = max(filter(None, fits), key=lambda judgement: judgement.support, default=None)
    return (read + judged.log_likelihood, judged.accuracy) if judged else (read, np.nan)


def _fit(looks: Looks, read: Floats, evidence: Floats, crossings: Crossings, sightings: Sightings) -> Judgement | None:
    """From a first guess at the `evidence`, fit identities and prototypes in turn, as k-means does."""
    identity = np.zeros(0, np.int64)
    for _ in range(_ROUNDS):
        earlier, identity = identity, _identities(crossings, sightings, evidence)[sightings.stretch]
        if np.array_equal(earlier, identity):
            break
        evidence = read + looks.log_likelihood(identity, crossings.count)
    return looks.judge(identity, crossings.count)


def _seeds(scene: Scene, crossings: Crossings, sightings: Sightings) -> Iterator[Ints]:
    """For each part of the video, the track of each sighting in the longest stretches seen at once; else -1."""
    length, seen = np.bincount(crossings.stretch + 1)[1:], crossings.stretch >= 0
    merit = np.bincount(scene.slot[seen], np.log1p(length[crossings.stretch[seen]]))
    track = np.r_[np.arange(crossings.count), crossings.pair.ravel()][sightings.stretch]
    for part in np.array_split(np.arange(len(merit)), min(_STARTS, len(merit))):
        at_once = crossings.stretch[scene.slot == part[np.argmax(merit[part])]]
        yield np.where(np.isin(sightings.stretch, at_once), track, -1)


def _bounded(evidence: Floats) -> Floats:
    return _EMPHASIS * np.maximum(evidence - evidence.max(axis=1, keepdims=True), -_STRONGEST)


def _identities(crossings: Crossings, sightings: Sightings, evidence: Floats) -> Ints:
    by_stretch = np.zeros((crossings.stretches, crossings.count))
    np.add.at(by_stretch, sightings.stretch, _bounded(evidence))
    return relabelling.identities(crossings, by_stretch)


def _factors(sightings: Sightings, identity: Ints, evidence: Floats) -> PairFactors:
    rows, best = np.arange(len(sightings))[:, None], np.argsort(-evidence, axis=1, kind="stable")[:, : _CONTENDERS + 1]
    weight = evidence[rows, best[:, :-1]] - evidence[rows, best[:, -1:]]
    own = evidence[rows[:, 0], identity] - evidence.mean(axis=1)
    # The earliest that is sure, since a move relabels what comes after it, and an anchor has many factors.
    merit = np.minimum(np.bincount(sightings.stretch, own), _SURE_ANCHOR)[sightings.stretch]
    merit -= sightings.middle / (sightings.middle.max() + 1) + (sightings.last == sightings.first) * _SURE_ANCHOR
    order = np.argsort(merit, kind="stable")
    anchor = np.full(evidence.shape[1], -1)
    anchor[identity[order]] = sightings.middle[order]  # of several values for one identity, the last is kept
    row, column = np.nonzero((weight > 0.1) & (anchor[best[:, :-1]] >= 0))
    a, b = np.array(list(combinations(anchor[anchor >= 0], 2)), np.int64).reshape(-1, 2).T
    apart = PairFactors(a, b, np.full(len(a), -_APART))
    return PairFactors(sightings.middle[row], anchor[best[row, column]], weight[row, column]) + apart
