"""The draws of a lineage as tracks with mothers, and the one lineage that stands for them."""

from functools import cached_property

import numpy as np

from unswap._core import forest, links
from unswap._core.compiling import kernel
from unswap._core.forest import DESCENDANT, SAME, UNRELATED
from unswap._core.links import NONE
from unswap._core.scene import Scene
from unswap.arrays import Bools, Floats, Ints
from unswap.posterior.consensus import Consensus
from unswap.posterior.segments import Segments
from unswap.sampler.lineage import ancestry
from unswap.sampler.lineage.forests import Forests

_MOST_DRAWS = 128  # that vote
_CAUTION = 0.8  # so the file is left only where nine draws in ten leave it


class Pedigrees:
    """`lone` (n,) says whether a detection is an object even in a draw that gives it no link.

    Attributes:
        origin, born: (segments, draws) the origin of each segment's first detection, and whether that divides.
        mother, birth: (labels, draws) the label of each track's mother, or 0; and the track's first detection.
    """

    def __init__(self, forests: Forests, lone: Bools) -> None:
        usual, self.forests = forests.usual, forests
        unsettled = np.zeros(len(usual) + 1, bool)  # the extra entry absorbs NONE
        unsettled[forests.origins] = True
        held = np.where(unsettled[usual] | forest.newborn(usual), NONE, usual)
        held[forests.loose] = NONE
        segment = links.components(held)
        # As in `Segments`, all that no draw tracks is one segment.
        never = (usual == NONE) & (forest.fates(usual) == 0) & ~unsettled[:-1] & ~lone
        never[forests.loose] = False
        segment[never] = segment[never][:1]
        _, first, segment = np.unique(segment, return_index=True, return_inverse=True)
        self.origin = np.repeat(usual[first, None].astype(np.int32), len(forests), axis=1)
        self.origin[segment[forests.loose]] = forests.origins.T
        lasting = (lone[first] | (np.bincount(segment) > 1)) & ~never[first]
        labels, self.born, self.mother, self.birth = _label(self.origin, segment, first, lasting)
        self.segments = Segments(segment, labels)

    def relations(self, first: Ints, second: Ints) -> Ints:
        """(pairs, draws) what the segments `second` are to the earlier `first`."""
        draws, (ancestor, label) = np.arange(len(self.forests)), self.segments.labels[np.array([first, second])]
        found = np.where((label == ancestor) & (label > 0), SAME, UNRELATED)
        while (label := self.mother[label, draws]).any():
            found[(label == ancestor) & (label > 0)] = DESCENDANT
        return found

    def mothers(self, consensus: Consensus) -> Ints:
        """(the consensus's segments, draws) the mothers' labels, as the consensus aligns them."""
        draws, labels = np.arange(len(self.forests)), self.segments.labels[self.segments.of[consensus.segments.first]]
        aligned = np.zeros(self.mother.shape, np.int32)
        aligned[labels, draws], aligned[0] = consensus.aligned, 0
        return aligned[self.mother[labels, draws], draws]

    def chances(self, scene: Scene, origin: Ints, divisions: Ints) -> Floats:
        """Of the `divisions` of `origin`. Each of the three is known by its next detection, so that timing can vary."""
        successor, draws = forest.successors(origin), np.arange(len(self.forests))
        inner = np.column_stack([links.predecessors(successor)[divisions[:, 0]], successor[divisions[:, 1:]]])
        mother, a, b = self.segments.labels[self.segments.of[np.where(inner != NONE, inner, divisions).T]]
        born = np.minimum(*(scene.tick[self.birth[each, draws]] for each in (a, b)))
        in_time = np.abs(born - scene.tick[divisions[:, 1:]].min(axis=1, keepdims=True)) <= 1
        return (
            (self.mother[a, draws] == mother) & (self.mother[b, draws] == mother) & (a != b) & (mother > 0) & in_time
        ).mean(axis=1)

    @cached_property
    def doubtful(self) -> Ints:
        """The segments on whose beginning the draws differ."""
        return np.flatnonzero(((self.origin != self.origin[:, :1]) | (self.born != self.born[:, :1])).any(axis=1))

    @cached_property
    def beginnings(self) -> Ints:
        """(doubtful, draws) a code for the origin, and for whether it divides."""
        return 2 * self.origin[self.doubtful].astype(np.int64) + self.born[self.doubtful]

    def consensus(self, given: Ints, trusted: Bools) -> tuple[Ints, Ints]:
        """The lineage whose links most draws share, made of the best parts of each; and the draws, most typical first.

        It leans to the origins `given` (n,), where they are `trusted`.
        """
        tails, step = self.segments.first[self.doubtful], -(-len(self.forests) // _MOST_DRAWS)
        codes = self.beginnings[:, ::step]
        keys = (np.arange(len(codes))[:, None] << 34) + codes + 2
        _, place, counts = np.unique(keys, return_inverse=True, return_counts=True)
        merit = counts[place.reshape(codes.shape)] / codes.shape[1]
        merit += _CAUTION * (trusted[tails, None] & (codes >> 1 == given[tails, None]))
        typical = np.argsort(-merit.sum(axis=0), kind="stable")
        best, its_merit = codes[:, typical[0]].copy(), merit[:, typical[0]].copy()
        for draw in typical[1:]:
            rows = np.flatnonzero(codes[:, draw] != best)
            part = ancestry.parts(best[rows] >> 1, codes[rows, draw] >> 1)
            rows = rows[np.bincount(part, merit[rows, draw] - its_merit[rows])[part] > 1e-9]
            best[rows], its_merit[rows] = codes[rows, draw], merit[rows, draw]
        origin = self.forests.usual.copy()
        origin[tails] = best >> 1
        return origin, typical * step


@kernel
def _label(origin: Ints, segment: Ints, first: Ints, lasting: Bools) -> tuple[Ints, Bools, Ints, Ints]:
    count, draws = origin.shape
    labels, born = np.zeros((count, draws), np.int32), np.zeros((count, draws), np.bool_)
    mother, birth = np.zeros((count + 1, draws), np.int32), np.zeros((count + 1, draws), np.int32)
    fate, highest = np.zeros((count, draws), np.int8), np.zeros(draws, np.int32)
    for s in range(count):
        for draw in range(draws):
            if origin[s, draw] != NONE:
                fate[segment[origin[s, draw]], draw] += 1
    for s in range(count):
        for draw in range(draws):
            before = segment[origin[s, draw]] if origin[s, draw] != NONE else NONE
            if before != NONE and fate[before, draw] == 1:
                labels[s, draw] = labels[before, draw]
            elif before != NONE or fate[s, draw] or lasting[s]:
                highest[draw] += 1
                labels[s, draw], born[s, draw], birth[highest[draw], draw] = highest[draw], before != NONE, first[s]
                mother[highest[draw], draw] = labels[before, draw] if before != NONE else 0
    return labels, born, mother, birth
