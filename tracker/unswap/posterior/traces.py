"""Whether the chains agree, judged on quantities that ignore how tracks are numbered."""

import numpy as np

from unswap import metrics
from unswap._core.links import NONE
from unswap.posterior.segments import Segments
from unswap.results import Convergence
from unswap.sampler.following import following

# Looser than is usual for continuous parameters: by default there are only 128 draws, of quantities with few values.
_HIGHEST_R_HAT, _LOWEST_ESS = 1.1, 40
_WATCHED = 8


def convergence_of(segments: Segments, chains: int) -> Convergence:
    """On the numbers of tracks and of clutter, and on whether the most consequential doubtful links are there."""
    anchors = np.flatnonzero(segments.is_anchor)
    later = following(segments.labels[anchors])[:, -1]
    first, second = anchors[later != NONE], anchors[later[later != NONE]]
    together = segments.together(first, second)
    stake = together.var(axis=1) * np.minimum(segments.size[first], segments.size[second])
    watched = together[np.argsort(-stake, kind="stable")[:_WATCHED]]
    traces = np.vstack([segments.labels.max(axis=0), segments.size @ (segments.labels == 0), watched]).T
    shaped = traces.reshape(chains, -1, traces.shape[1]).astype(np.float64)
    return metrics.convergence(shaped, max_r_hat=_HIGHEST_R_HAT, min_ess=_LOWEST_ESS)
