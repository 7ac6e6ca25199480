"""Measures of chains and of trackings."""

from unswap.metrics.diagnostics import convergence
from unswap.metrics.distance import tracking_distance

__all__ = ["convergence", "tracking_distance"]
