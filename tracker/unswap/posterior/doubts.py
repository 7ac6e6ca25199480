"""Where identity along the consensus tracks is uncertain, and what else might have happened there."""

import numpy as np

from unswap._core.links import NONE
from unswap._core.scene import Scene
from unswap.arrays import Floats
from unswap.posterior.consensus import Consensus
from unswap.posterior.segments import Segments
from unswap.results import Doubt, Outcome
from unswap.sampler.following import following

_SURE = 0.95
_MOST_OUTCOMES = 4


class Junctions:
    """Each anchor segment of the consensus, and the chance that its object goes on as the consensus says."""

    def __init__(self, segments: Segments, consensus: Consensus) -> None:
        self._segments, self._number = segments, consensus.number
        self._anchors = np.flatnonzero(segments.is_anchor & (consensus.of_segment > 0))
        self._tracks = consensus.of_segment[self._anchors]
        self._drawn = following(consensus.aligned[self._anchors])
        self._chosen = following(self._tracks[:, None].copy())[:, 0]
        together = segments.together(self._anchors, self._anchors[self._chosen])
        self.p_right: Floats = np.where(self._chosen[:, None] == NONE, self._drawn == NONE, together).mean(axis=1)

    def doubts(self, scene: Scene) -> list[Doubt]:
        return [self._describe(scene, at) for at in np.flatnonzero(self.p_right < _SURE).tolist()]

    def _describe(self, scene: Scene, at: int) -> Doubt:
        ends, counts = np.unique(self._drawn[at], return_counts=True)
        likeliest = np.argsort(-counts, kind="stable")[:_MOST_OUTCOMES]
        ends, shares = ends[likeliest], counts[likeliest] / counts.sum()
        before, after = self._segments.last[self._anchors[at]], self._segments.first[self._anchors[ends]]
        outcomes = [
            Outcome(None if end == NONE else int(scene.rows[detection]), float(share))
            for end, detection, share in zip(ends, after, shares, strict=True)
        ]
        resumes = self._chosen[at] if self._chosen[at] != NONE else ends.max()
        last = self._segments.first[self._anchors[resumes]] if resumes != NONE else before
        first_frame, last_frame = (int(scene.frame[d]) + scene.first_frame for d in (before, last))
        return Doubt(
            int(self._number[self._tracks[at]]), int(scene.rows[before]), first_frame, last_frame, tuple(outcomes)
        )
