"""How much sampling a video gets. Work is counted in tries, never in seconds, so that a seed fixes the result."""

from unswap.sampler.particles import Particles

USUAL_DRAWS = 128
BURN_IN_DRAWS = 7  # the first draw comes after this many times the usual spacing
_SWEEPS_APART, _SWEEPS_TO_ANNEAL = 3.0, 10.0
_FEWEST_TRIES_APART = 200  # a tiny scene has few sites, and can afford more sweeps
_LEAST_BUDGET, _BUDGET_PER_DETECTION = 600_000, 60


def budget(particles: Particles) -> int:
    """The tries for drawing, however much of the video is in doubt."""
    return _LEAST_BUDGET + _BUDGET_PER_DETECTION * len(particles.tracklets.of)


def sweeps_apart(particles: Particles) -> float:
    """Between one draw and the next."""
    return max(_SWEEPS_APART * _affordable(particles), _FEWEST_TRIES_APART / particles.sites.tries)


def sweeps_to_anneal(particles: Particles) -> float:
    """At one temperature."""
    return _SWEEPS_TO_ANNEAL * _affordable(particles) ** 0.5


def _affordable(particles: Particles) -> float:
    """The share of the usual sweeps that the budget covers."""
    return min(budget(particles) / (USUAL_DRAWS * _SWEEPS_APART * particles.sites.tries), 1.0)
