"""How right the tracks are, how sure that is, and how much answering is left."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from unswap.arrays import Floats
from unswap.posterior.consensus import Consensus
from unswap.questions.audits import Audit
from unswap.results import Question

CONFIDENCE = 0.9
_UNSEEN = 0.3  # the part of the audit's cautious share that is expected to be real
_BLURRED = 0.12  # the chance of that for a box which wholly covers another
_LEFT_IN_DRAWS = 0.2  # of the errors that the target allows, once the ranked questions have been answered
_WANING = 2.0  # later questions gain less than the next few, so this many times more are needed


def blurred(crowding: Floats) -> float:
    """How many of these detections are expected to pass for a neighbour, unseen by the draws and by the audit."""
    return float(_BLURRED * np.sum(crowding**2))


@dataclass(frozen=True)
class Accuracy:
    """`drawn` (draws,) is the share of tracked detections that each draw gives their identity in the tracks.

    The audit bounds the errors that no draw shows, on the share `unwatched` of the tracks that is not locked.
    """

    drawn: Floats
    audit: Audit | None
    unwatched: float

    @staticmethod
    def in_draws(consensus: Consensus) -> Floats:
        """A detection that a draw takes for clutter is no object's there, and so is not judged."""
        size = consensus.segments.size * (consensus.of_segment > 0)
        right, judged = size @ (consensus.aligned == consensus.of_segment[:, None]), size @ (consensus.aligned > 0)
        return np.where(judged > 0, right / np.maximum(judged, 1), 1.0)

    @property
    def expected(self) -> float:
        return float(self.drawn.mean() * (1 - _UNSEEN * self.unwatched * (self.audit.share if self.audit else 0)))

    @property
    def low_in_draws(self) -> float:
        return float(np.quantile(self.drawn, 1 - CONFIDENCE))

    @property
    def low(self) -> float:
        """The lower of two bounds: that of the draws, and their mean less what the audit cannot rule out."""
        return min(self.low_in_draws, float(self._audited(self.drawn.mean())))

    def seconds_left(
        self, target: float, ranked: Sequence[Question], audits: Sequence[Question], tracked: int
    ) -> float | None:
        """Roughly, from the next few questions of each sort. None if questions cannot reach the `target`."""
        short, seconds = target - self.low_in_draws, 0.0
        if short > 0:
            if not ranked:
                return None
            rate = sum(question.impact for question in ranked) / sum(question.seconds for question in ranked)
            seconds = _WANING * short * tracked / max(rate, 1e-9)
        mean = max(self.drawn.mean(), 1 - _LEFT_IN_DRAWS * (1 - target) if ranked else 0)
        enough = self._audited(mean, np.arange(self.audit.left + 1 if self.audit else 1)) >= target
        if not np.any(enough) or (np.argmax(enough) and not audits):
            return None
        seconds += float(np.argmax(enough) * np.mean([question.seconds for question in audits] or [0]))
        return max(seconds, min((question.seconds for question in (*ranked, *audits)), default=0.0))

    def _audited(self, mean: float, more: np.ndarray | int = 0) -> Floats:
        return mean * (1 - self.unwatched * (self.audit.most(CONFIDENCE, more) if self.audit else np.zeros_like(more)))
