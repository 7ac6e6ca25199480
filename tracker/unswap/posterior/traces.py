"""Whether the chains agree, judged on quantities that ignore how tracks are numbered."""

import numpy as np

from unswap import metrics
from unswap.posterior.pieces import Pieces
from unswap.results import Convergence
from unswap.sampler.following import following
from unswap.scene import NONE

# Looser than is usual for continuous parameters: by default there are only 128 draws, of quantities with few values.
_HIGHEST_R_HAT, _LOWEST_ESS = 1.1, 40
_WATCHED = 8


def convergence_of(pieces: Pieces, chains: int) -> Convergence:
    """On the numbers of tracks and of clutter, and on whether the most consequential doubtful links are there."""
    anchors = np.flatnonzero(pieces.is_anchor)
    later = following(pieces.labels[anchors])[:, -1]
    first, second = anchors[later != NONE], anchors[later[later != NONE]]
    together = pieces.together(first, second)
    stake = together.var(axis=1) * np.minimum(pieces.size[first], pieces.size[second])
    watched = together[np.argsort(-stake, kind="stable")[:_WATCHED]]
    traces = np.vstack([pieces.labels.max(axis=0), pieces.size @ (pieces.labels == 0), watched]).T
    shaped = traces.reshape(chains, -1, traces.shape[1]).astype(np.float64)
    return metrics.convergence(shaped, max_r_hat=_HIGHEST_R_HAT, min_ess=_LOWEST_ESS)
