"""Whether chains agree: rank-normalised split R-hat and bulk effective sample size (Vehtari et al., 2021)."""

import numpy as np
from numpy.typing import ArrayLike

from unswap.errors import InputError
from unswap.results import Convergence

_FEWEST_SAMPLES = 4


def convergence(traces: ArrayLike, max_r_hat: float = 1.05, min_ess: float = 100) -> Convergence:
    """The worst R-hat and effective sample size among `traces`, shaped (chains, samples, quantities).

    A quantity that never varies is certain, and is left out. A lone chain is compared with itself, half against half.
    With too few samples to judge, R-hat is infinite.
    """
    values = np.asarray(traces, dtype=np.float64)
    if values.ndim != 3 or np.isnan(values).any():
        raise InputError("traces must be numbers, shaped (chains, samples, quantities)")
    if len(values) == 1:
        half = values.shape[1] // 2
        values = np.stack([values[0, :half], values[0, half : 2 * half]])
    chains, samples, _ = values.shape
    if chains == 0 or samples < _FEWEST_SAMPLES:
        return Convergence(r_hat=np.inf, ess=0.0, converged=False)
    values = values[:, :, (values != values[:1, :1]).any(axis=(0, 1))]
    if values.size == 0:
        return Convergence(r_hat=1.0, ess=float(chains * samples), converged=True)

    # Imported here because it loads most of SciPy.
    from arviz_stats.base import array_stats

    with np.errstate(divide="ignore", invalid="ignore"):
        r_hats = array_stats.rhat(values, chain_axis=0, draw_axis=1)
        sizes = array_stats.ess(values, chain_axis=0, draw_axis=1)
    # Splitting an odd chain drops its middle draw. If only that one differed, what is left is constant and gives NaN.
    r_hat, ess = float(np.nanmax(r_hats, initial=1.0)), float(np.nanmin(sizes, initial=chains * samples))
    return Convergence(r_hat=r_hat, ess=ess, converged=r_hat <= max_r_hat and ess >= min_ess)
