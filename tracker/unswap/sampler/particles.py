"""The draws themselves, each of which is also a state that sampling can go on from."""

from collections.abc import Sequence

import numpy as np

from unswap._core.compiling import kernel
from unswap._core.links import NONE
from unswap._core.threads import in_parallel
from unswap.arrays import Bools, Ints
from unswap.draws import on_one_track
from unswap.sampler import chain, sites, tracklets
from unswap.sampler.chain import Pace
from unswap.sampler.following import following
from unswap.sampler.memo import new_memo
from unswap.sampler.sites import Sites, SiteTable
from unswap.sampler.state import Stages, build_target, new_chain
from unswap.target.cap import Cap
from unswap.target.pairs import PairFactors
from unswap.target.weights import Weights


class Particles:
    """A set of draws over the same tracklets, as in sequential Monte Carlo.

    Attributes:
        known_sites: SITE on detections; `sites` is the same on tracklets.
    """

    def __init__(self, weights: Weights, held: Ints, known_sites: SiteTable, cap: Cap, chains: int) -> None:
        self.cap, self.known_sites = cap, known_sites
        self._arrange(weights, held)
        self._memos = [new_memo(weights) for _ in range(chains)]
        self.links = np.full((chains, 1, len(self.tracklets.table)), NONE, np.int32)

    @property
    def links(self) -> Ints:
        """(chains, samples, tracklets) each tracklet's successor in each draw."""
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
        self.links = np.tile(tracklets.to_tracklets(self.tracklets, successor), (len(self.links), 1, 1))

    def tracking(self, chain_number: int, sample: int = -1) -> Ints:
        """One draw, as links between detections."""
        return tracklets.to_detections(self.tracklets, self.links[chain_number, sample])

    def labels(self) -> Ints:
        """(draws, tracklets) track numbers from 1 in order of appearance, and 0 for clutter."""
        if self._labels is None:
            self._labels = number_tracks(self._rows)
        return self._labels

    def together(self, a: Ints, b: Ints) -> Bools:
        """(draws, pairs) whether detections `a` and `b` are on one track."""
        labels = self.labels()
        return on_one_track(labels[:, self.tracklets.of[a]], labels[:, self.tracklets.of[b]])

    def reweigh(self, weights: Weights) -> None:
        self._arrange(weights, tracklets.held_links(self.tracklets))
        self._memos = [new_memo(weights) for _ in self._memos]

    def open_up(self, open_after: Bools, open_before: Bools, more_sites: SiteTable) -> None:
        """Split tracklets at the marked detections, leaving every draw as it is, and add sites."""
        old, held = self.tracklets, tracklets.held_links(self.tracklets)
        self.known_sites = sites.distinct(np.concatenate([self.known_sites, more_sites]))
        self._arrange(self.weights, np.where(open_after | open_before[held], NONE, held))
        inside = tracklets.to_tracklets(self.tracklets, held)
        parent, firsts = old.of[self.tracklets.first], self.tracklets.of[old.first]
        rows = _split_links(self._rows, parent, inside, firsts)
        self.links = rows.reshape(*self.links.shape[:2], -1)

    def make_clutter(self, marked: Bools) -> None:
        """Make the marked detections clutter in every draw, closing their tracks around them."""
        held = tracklets.held_links(self.tracklets)
        borders = np.flatnonzero((held != NONE) & (marked != marked[held]))
        # Should they be wanted after all, they can return through these sites.
        inside, outside = np.where(marked[borders], [borders, held[borders]], [held[borders], borders])
        ways_back = np.concatenate([sites.make(sites.INSERT, outside, inside), sites.make(sites.LINK, inside, outside)])
        # What is left of a track must be more than one tracklet, or it would count as clutter too.
        beside = np.isin(np.arange(len(held)), outside)
        self.open_up((marked != marked[held]) | beside, beside, ways_back)
        labels = np.where(marked[self.tracklets.first], 0, self.labels())
        self.links = following(np.ascontiguousarray(labels.T)).T.reshape(self.links.shape)

    def extend(
        self, evidence: PairFactors, seed: Sequence[int], samples: int, sweeps: float, temperature: float = 1.0
    ) -> Ints:
        """(chains, samples, tracklets) further draws of each chain, `sweeps` apart, from its last one."""
        draws = np.empty((len(self.links), samples, self.links.shape[2]), np.int32)
        draws[:, 0] = self.links[:, -1]
        rows = np.arange(len(draws) * samples)
        self._run([evidence], seed, self.sites, draws, rows, Pace(float(sweeps), temperature, chained=True))
        return draws

    def move(
        self,
        stages: Sequence[PairFactors],
        seed: Sequence[int],
        where: Sites,
        chosen: Bools,
        sweeps: float,
        temperature: float = 1.0,
    ) -> None:
        """Advance each `chosen` draw at the sites `where`, under each of `stages`: one set of factors, reweighted."""
        self._run(
            stages, seed, where, self.links, np.flatnonzero(chosen), Pace(float(sweeps), temperature, chained=False)
        )
        if self._labels is not None:
            self._labels[chosen] = number_tracks(self._rows[chosen])

    def replace_draws(self, dropped: Ints, copied: Ints) -> None:
        self._rows[dropped] = self._rows[copied]
        self._labels = None

    @property
    def _rows(self) -> Ints:
        return self.links.reshape(-1, self.links.shape[2])

    def _run(
        self, evidence: Sequence[PairFactors], seed: Sequence[int], where: Sites, draws: Ints, rows: Ints, pace: Pace
    ) -> None:
        """Share the `rows` of `draws` out among the chains' threads."""
        targets = [build_target(self.weights, self.tracklets, factors) for factors in evidence]
        stages = Stages(np.array([each.log_tracked for each in targets]), np.array([each.pairs for each in targets]))
        shares, flat = np.array_split(rows, len(self._memos)), draws.reshape(-1, draws.shape[2])

        def work(number: int) -> None:
            state, rng = new_chain(targets[0], self._memos[number], self.cap), np.random.default_rng([*seed, number])
            chain.run(targets[0], stages, where, state, rng, flat, shares[number], pace)

        in_parallel(work, range(len(shares)))

    def _arrange(self, weights: Weights, held: Ints) -> None:
        self.weights, self.tracklets = weights, tracklets.build(weights, held)
        self.sites = sites.on_tracklets(self.known_sites, self.tracklets)


@kernel
def number_tracks(rows: Ints) -> Ints:
    """Labels from links, both (draws, tracklets); 0 for a tracklet by itself."""
    labels = np.zeros(rows.shape, np.int32)
    for row in range(len(rows)):
        count = 0
        for tracklet in range(rows.shape[1]):
            tail = rows[row, tracklet]
            if tail != NONE:
                if labels[row, tracklet] == 0:
                    count += 1
                    labels[row, tracklet] = count
                labels[row, tail] = labels[row, tracklet]
    return labels


@kernel
def _split_links(rows: Ints, parent: Ints, inside: Ints, firsts: Ints) -> Ints:
    """Draws on finer tracklets. Each has a `parent`, and a successor `inside` it unless it is the last part."""
    labels, split = number_tracks(rows), np.full((len(rows), len(parent)), NONE, np.int32)
    for row in range(len(rows)):
        for part in range(len(parent)):
            tail = rows[row, parent[part]]
            if inside[part] != NONE and labels[row, parent[part]] > 0:
                split[row, part] = inside[part]
            elif inside[part] == NONE and tail != NONE:
                split[row, part] = firsts[tail]
    return split
