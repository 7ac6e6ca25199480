"""Identity over the whole video, where the count of objects is known and they have tags or looks.

Each identity gets an *anchor*, a detection that stands for it. A sighting's evidence for the identity is then a factor
on sharing a track with that anchor, however far away in time it is.
"""

from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import combinations

import numpy as np

from unswap._core import links
from unswap._core.links import NONE
from unswap._core.scene import Scene
from unswap.arrays import Floats, Ints, compact
from unswap.inference.naming import EMPHASIS, Naming, bounded
from unswap.sampler import sites
from unswap.sampler.sites import SiteTable
from unswap.sampler.warmup.neighbourhood import Neighbourhood
from unswap.sampler.warmup.relabelling import Crossings
from unswap.target.evidence import tags
from unswap.target.evidence.prototypes import Looks
from unswap.target.evidence.sightings import Sightings
from unswap.target.pairs import PairFactors

_LONGEST_ODDS = 30.0  # nats against a swap that is still considered
_DOUBTFUL = 1.0  # nats against a swap, within which motion does not say who went where
_CONTENDERS = 3  # identities for which a sighting gets a factor
_SURE_ANCHOR, _APART = 10.0, 100.0  # nats
_STARTS, _ROUNDS, _CALIBRATED_ROUNDS = 3, 8, 3
_BY_EDIT = 1e3  # nats: only a link that a person has made weighs more
_JUMPERS = 8  # others that a track which jumps may have changed places with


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
        return (own - other) / EMPHASIS


def recognise(
    scene: Scene, clarity: Floats, neighbourhood: Neighbourhood, tracking: Ints, answers: PairFactors
) -> tuple[Ints, Recognition]:
    """A tracking that follows the evidence, and that evidence; the same `tracking` if there is none.

    It keeps to those of the `answers` that `tracking` obeys.
    """
    track = compact(links.track_labels(tracking))[1] - 1
    if track.max() < 1 or (scene.tag is None and scene.embedding is None):
        return tracking, Recognition()
    neighbourhood.look_at(tracking)
    near = neighbourhood.sites_near(np.flatnonzero(track >= 0), _LONGEST_ODDS)
    swaps = np.concatenate([near[near["log_odds"] > -_LONGEST_ODDS], _jumps(scene, neighbourhood, tracking)])
    crossings = Crossings.among(scene, track, swaps)
    sightings = Sightings.along(crossings.stretch)
    a, b = track[answers.a], track[answers.b]
    answers = answers[(a >= 0) & (b >= 0) & (answers.a != answers.b) & ((a == b) == (answers.log_same > 0))]
    on_sightings = PairFactors(sightings.of[answers.a], sightings.of[answers.b], answers.log_same)
    naming = Naming(crossings, sightings, on_sightings)
    evidence, by_looks = _evidence(scene, clarity, naming)
    if not evidence.any():
        return tracking, Recognition()
    identity = naming.identities(evidence)
    relabelled = links.from_labels(np.where(track >= 0, identity[crossings.stretch] + 1, 0), scene.frame)
    return relabelled, Recognition(_factors(sightings, identity[sightings.stretch], bounded(evidence)), by_looks)


def _jumps(scene: Scene, neighbourhood: Neighbourhood, tracking: Ints) -> SiteTable:
    """Swaps between tracks that are lost together, however much worse they look.

    Motion's odds mean little across a cut in the recording, or along a link that only the count has forced.
    """
    heads = np.flatnonzero((tracking != NONE) & (scene.tick[tracking] > scene.tick + 1))
    ticks, slots = (clock[tracking[heads]] - clock[heads] for clock in (scene.tick, scene.slot))
    weight = neighbourhood.link_weights(heads, tracking[heads])
    heads = heads[weight < np.where(ticks > slots, _BY_EDIT, 0)]
    u, v = np.hstack([[heads[:-lag], heads[lag:]] for lag in range(1, _JUMPERS + 1)])
    found = sites.make(sites.SWAP_AFTER, u, v)[scene.slot[v] < scene.slot[tracking[u]]]
    found["log_odds"] = -_LONGEST_ODDS
    return found


def _evidence(scene: Scene, clarity: Floats, naming: Naming) -> tuple[Floats, float]:
    """(sightings, identities) log likelihoods, and how well looks alone do."""
    crossings, sightings, count = naming.crossings, naming.sightings, naming.crossings.count
    read = tags.log_likelihood(np.full(len(scene), -1) if scene.tag is None else scene.tag, sightings, count)
    piece = crossings.pieces((crossings.cost < _DOUBTFUL) | (crossings.cost >= _LONGEST_ODDS))[sightings.stretch]
    looks = Looks(scene, scene.embedding, clarity, sightings, piece) if scene.embedding is not None else None
    if looks is None or not looks.usable:
        return read, np.nan

    def merit(identity: Ints) -> float:
        own = identity[sightings.stretch]
        return looks.explained(own) + read[np.arange(len(own)), own].sum() - crossings.cost_of(identity)

    # No start knows of earlier prototypes, so a mistake of theirs is not handed on.
    seeds = [known for known in (*_seeds(scene, naming), naming.vouched_for()) if (known >= 0).any()]
    starts = ([read] if read.any() else []) + [looks.log_likelihood(known, count, held_out=False) for known in seeds]
    identity = max((_fit(looks, read, start, naming) for start in starts), key=merit)
    for _ in range(_CALIBRATED_ROUNDS):
        if not (judged := looks.judge(identity[sightings.stretch], count, naming.answers)):
            return read, np.nan
        earlier, identity = identity, naming.identities(read + judged.log_likelihood)
        if np.array_equal(earlier, identity):
            break
    assert judged
    return read + judged.log_likelihood, judged.accuracy


def _fit(looks: Looks, read: Floats, evidence: Floats, naming: Naming) -> Ints:
    """Each stretch's identity. From a first guess at the `evidence`, it is fitted in turn with the prototypes."""
    identity, stretch = naming.identities(evidence), naming.sightings.stretch
    for _ in range(_ROUNDS - 1):
        earlier = identity[stretch]
        identity = naming.identities(read + looks.log_likelihood(earlier, naming.crossings.count))
        if np.array_equal(earlier, identity[stretch]):
            break
    return identity


def _seeds(scene: Scene, naming: Naming) -> Iterator[Ints]:
    """For each part of the video, the track of each sighting in the longest stretches seen at once; else -1."""
    crossings = naming.crossings
    length, seen = np.bincount(crossings.stretch + 1)[1:], crossings.stretch >= 0
    merit = np.bincount(scene.slot[seen], np.log1p(length[crossings.stretch[seen]]))
    for part in np.array_split(np.arange(len(merit)), min(_STARTS, len(merit))):
        at_once = crossings.stretch[scene.slot == part[np.argmax(merit[part])]]
        yield np.where(np.isin(naming.sightings.stretch, at_once), naming.track, -1)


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
