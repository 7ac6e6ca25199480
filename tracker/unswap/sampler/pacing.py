"""How much sampling a video gets. Work is counted in tries, never in seconds, so that a seed fixes the result."""

from unswap.sampler.population import Population

USUAL_DRAWS = 128
BURN_IN_DRAWS = 7  # the first draw comes after this many times the usual spacing
_SWEEPS_APART, _SWEEPS_TO_ANNEAL = 3.0, 10.0
_FEWEST_TRIES_APART = 200  # a tiny scene has few sites, and can afford more sweeps
_LEAST_BUDGET, _BUDGET_PER_DETECTION = 600_000, 60


def budget(population: Population) -> int:
    """The tries for drawing, however much of the video is in doubt."""
    return _LEAST_BUDGET + _BUDGET_PER_DETECTION * len(population.segments.of)


def sweeps_apart(population: Population) -> float:
    """Between one draw and the next."""
    return max(_SWEEPS_APART * _affordable(population), _FEWEST_TRIES_APART / population.sites.tries)


def sweeps_to_anneal(population: Population) -> float:
    """At one temperature."""
    return _SWEEPS_TO_ANNEAL * _affordable(population) ** 0.5


def _affordable(population: Population) -> float:
    """The share of the usual sweeps that the budget covers."""
    return min(budget(population) / (USUAL_DRAWS * _SWEEPS_APART * population.sites.tries), 1.0)
