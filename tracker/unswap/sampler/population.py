"""The draws themselves, each of which is also a state that sampling can go on from."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from unswap.arrays import Bools, Ints
from unswap.compiling import kernel
from unswap.draws import on_one_track
from unswap.sampler import chain, segments, sites
from unswap.sampler.chain import Pace
from unswap.sampler.evidence import Evidence, build_target
from unswap.sampler.following import following
from unswap.sampler.memo import new_memo
from unswap.sampler.sites import Sites
from unswap.sampler.state import Stages, new_chain
from unswap.sampler.weights import Weights
from unswap.scene import NONE
from unswap.threads import in_parallel


class Population:
    """Attributes:
    known_sites: SITE on detections; `sites` is the same on segments.
    """

    def __init__(self, weights: Weights, held: Ints, known_sites: Any, most_tracks: int, chains: int) -> None:
        self.most_tracks, self.known_sites = most_tracks, known_sites
        self._arrange(weights, held)
        self._memos = [new_memo(weights) for _ in range(chains)]
        self.links = np.full((chains, 1, len(self.segments.table)), NONE, np.int32)

    @property
    def links(self) -> Ints:
        """(chains, samples, segments) each segment's successor in each draw."""
        return self._links

    @links.setter
    def links(self, links: Ints) -> None:
        self._links = np.ascontiguousarray(links)
        self._labels: Ints | None = None

    @property
    def size(self) -> int:
        """How many draws there are in all."""
        return len(self._rows)

    def start_from(self, successor: Ints) -> None:
        """Put every chain in one state, given as links between detections."""
        self.links = np.tile(segments.to_segments(self.segments, successor), (len(self.links), 1, 1))

    def tracking(self, chain_number: int, sample: int = -1) -> Ints:
        """One draw, as links between detections."""
        return segments.to_detections(self.segments, self.links[chain_number, sample])

    def labels(self) -> Ints:
        """(draws, segments) track numbers from 1 in order of appearance, and 0 for clutter."""
        if self._labels is None:
            self._labels = _number_tracks(self._rows)
        return self._labels

    def together(self, a: Ints, b: Ints) -> Bools:
        """(draws, pairs) whether detections `a` and `b` are on one track."""
        labels = self.labels()
        return on_one_track(labels[:, self.segments.of[a]], labels[:, self.segments.of[b]])

    def reweigh(self, weights: Weights) -> None:
        self._arrange(weights, segments.held_links(self.segments))
        self._memos = [new_memo(weights) for _ in self._memos]

    def open_up(self, open_after: Bools, open_before: Bools, more_sites: Any) -> None:
        """Split segments at the marked detections, leaving every draw as it is, and add sites."""
        old, held = self.segments, segments.held_links(self.segments)
        self.known_sites = sites.distinct(np.concatenate([self.known_sites, more_sites]))
        self._arrange(self.weights, np.where(open_after | open_before[held], NONE, held))
        inside = segments.to_segments(self.segments, held)
        parent, firsts = old.of[self.segments.first], self.segments.of[old.first]
        rows = _split_links(self._rows, parent, inside, firsts)
        self.links = rows.reshape(*self.links.shape[:2], -1)

    def banish(self, marked: Bools) -> None:
        """Make the marked detections clutter in every draw, closing their tracks around them."""
        held = segments.held_links(self.segments)
        borders = np.flatnonzero((held != NONE) & (marked != marked[held]))
        # Should they be wanted after all, they can return through these sites.
        inside, outside = np.where(marked[borders], [borders, held[borders]], [held[borders], borders])
        ways_back = np.concatenate([sites.make(sites.INSERT, outside, inside), sites.make(sites.LINK, inside, outside)])
        self.open_up(marked != marked[held], np.zeros(len(held), bool), ways_back)
        labels = np.where(marked[self.segments.first], 0, self.labels())
        self.links = following(np.ascontiguousarray(labels.T)).T.reshape(self.links.shape)

    def extend(self, evidence: Evidence, seed: Sequence[int], samples: int, sweeps: float, heat: float = 1.0) -> Ints:
        """(chains, samples, segments) further draws of each chain, `sweeps` apart, from its last one."""
        draws = np.empty((len(self.links), samples, self.links.shape[2]), np.int32)
        draws[:, 0] = self.links[:, -1]
        rows = np.arange(len(draws) * samples)
        self._run([evidence], seed, self.sites, draws, rows, Pace(float(sweeps), heat, chained=True))
        return draws

    def move(
        self,
        stages: Sequence[Evidence],
        seed: Sequence[int],
        where: Sites,
        chosen: Bools,
        sweeps: float,
        heat: float = 1.0,
    ) -> None:
        """Advance each `chosen` draw at the sites `where`, under each of `stages`: one set of factors, reweighted."""
        self._run(stages, seed, where, self.links, np.flatnonzero(chosen), Pace(float(sweeps), heat, chained=False))
        if self._labels is not None:
            self._labels[chosen] = _number_tracks(self._rows[chosen])

    def replace_draws(self, dropped: Ints, copied: Ints) -> None:
        self._rows[dropped] = self._rows[copied]
        self._labels = None

    @property
    def _rows(self) -> Ints:
        return self.links.reshape(-1, self.links.shape[2])

    def _run(
        self, evidence: Sequence[Evidence], seed: Sequence[int], where: Sites, draws: Ints, rows: Ints, pace: Pace
    ) -> None:
        """Share the `rows` of `draws` out among the chains' threads."""
        targets = [build_target(self.weights, self.segments, factors, self.most_tracks) for factors in evidence]
        stages = Stages(np.array([each.log_tracked for each in targets]), np.array([each.pairs for each in targets]))
        shares, flat = np.array_split(rows, len(self._memos)), draws.reshape(-1, draws.shape[2])

        def work(number: int) -> None:
            state, rng = new_chain(targets[0], self._memos[number]), np.random.default_rng([*seed, number])
            chain.run(targets[0], stages, where, state, rng, flat, shares[number], pace)

        in_parallel(work, range(len(shares)))

    def _arrange(self, weights: Weights, held: Ints) -> None:
        self.weights, self.segments = weights, segments.build(weights, held)
        self.sites = sites.on_segments(self.known_sites, self.segments)


@kernel
def _number_tracks(rows: Any) -> Ints:
    labels = np.zeros(rows.shape, np.int32)
    for row in range(len(rows)):
        count = 0
        for segment in range(rows.shape[1]):
            tail = rows[row, segment]
            if tail != NONE:
                if labels[row, segment] == 0:
                    count += 1
                    labels[row, segment] = count
                labels[row, tail] = labels[row, segment]
    return labels


@kernel
def _split_links(rows: Any, parent: Any, inside: Any, firsts: Any) -> Ints:
    """Draws on finer segments. Each has a `parent`, and a successor `inside` it unless it is the last part."""
    labels, split = _number_tracks(rows), np.full((len(rows), len(parent)), NONE, np.int32)
    for row in range(len(rows)):
        for part in range(len(parent)):
            tail = rows[row, parent[part]]
            if inside[part] != NONE and labels[row, parent[part]] > 0:
                split[row, part] = inside[part]
            elif inside[part] == NONE and tail != NONE:
                split[row, part] = firsts[tail]
    return split
