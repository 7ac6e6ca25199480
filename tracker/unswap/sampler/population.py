"""The draws themselves, each of which is also a state that sampling can go on from."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from unswap.arrays import Bools, Ints
from unswap.compiling import kernel
from unswap.posterior.following import following
from unswap.sampler import chain, segments, sites
from unswap.sampler.evidence import Evidence, build_target
from unswap.sampler.sites import Sites
from unswap.sampler.state import new_chain, new_memo
from unswap.sampler.weights import Weights
from unswap.scene import NONE
from unswap.threads import in_parallel


class Population:
    """Attributes:
    links: (chains, samples, segments) each segment's successor in each draw.
    known_sites: SITE on detections; `sites` is the same on segments.
    """

    def __init__(self, weights: Weights, held: Ints, known_sites: Any, most_tracks: int, chains: int) -> None:
        self.most_tracks, self.known_sites = most_tracks, known_sites
        self._arrange(weights, held)
        self._memos = [new_memo() for _ in range(chains)]
        self.links: Ints = np.full((chains, 1, len(self.segments.table)), NONE, np.int32)

    def start_from(self, successor: Ints) -> None:
        """Put every chain in one state, given as links between detections."""
        self.links = np.tile(segments.to_segments(self.segments, successor), (len(self.links), 1, 1))

    def tracking(self, chain_number: int, sample: int = -1) -> Ints:
        """One draw, as links between detections."""
        return segments.to_detections(self.segments, self.links[chain_number, sample])

    def labels(self) -> Ints:
        """(draws, segments) track numbers from 1 in order of appearance, and 0 for clutter."""
        return _number_tracks(self.links.reshape(-1, self.links.shape[2]))

    def reweigh(self, weights: Weights) -> None:
        self._arrange(weights, segments.held_links(self.segments))
        self._memos = [new_memo() for _ in self._memos]

    def open_up(self, open_after: Bools, open_before: Bools, more_sites: Any) -> None:
        """Split segments at the marked detections, leaving every draw as it is, and add sites."""
        old, held = self.segments, segments.held_links(self.segments)
        self.known_sites = sites.distinct(np.concatenate([self.known_sites, more_sites]))
        self._arrange(self.weights, np.where(open_after | open_before[held], NONE, held))
        inside = segments.to_segments(self.segments, held)
        parent, firsts = old.of[self.segments.first], self.segments.of[old.first]
        rows = _split_links(self.links.reshape(-1, len(old.table)), parent, inside, firsts)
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
        self.links = np.ascontiguousarray(following(np.ascontiguousarray(labels.T)).T).reshape(self.links.shape)

    def extend(self, evidence: Evidence, seed: Sequence[int], samples: int, sweeps: int, heat: float = 1.0) -> Ints:
        """(chains, samples, segments) further draws of each chain, `sweeps` apart, from its last one."""
        target = build_target(self.weights, self.segments, evidence, self.most_tracks)
        draws = np.empty((len(self.links), samples, self.links.shape[2]), np.int32)

        def work(number: int) -> None:
            state, rng = new_chain(target, self._memos[number]), np.random.default_rng([*seed, number])
            chain.run(target, self.sites, state, rng, self.links[number, -1:], draws[number], sweeps, heat)

        in_parallel(work, range(len(draws)))
        return draws

    def move(
        self, evidence: Evidence, seed: Sequence[int], where: Sites, chosen: Bools, sweeps: int, heat: float = 1.0
    ) -> None:
        """Advance each `chosen` draw in place, with moves at the sites `where`."""
        target = build_target(self.weights, self.segments, evidence, self.most_tracks)
        rows = self.links.reshape(-1, self.links.shape[2])
        shares = np.array_split(np.flatnonzero(chosen), len(self._memos))

        def work(number: int) -> None:
            state, rng = new_chain(target, self._memos[number]), np.random.default_rng([*seed, number])
            draws = rows[shares[number]]
            chain.run(target, where, state, rng, draws, draws, sweeps, heat)
            rows[shares[number]] = draws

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
