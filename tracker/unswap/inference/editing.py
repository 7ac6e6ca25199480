"""Taking edits into the draws."""

import numpy as np

from unswap._core import links
from unswap._core.links import NONE
from unswap.answers import replaying
from unswap.answers.constraints import Constraints
from unswap.answers.edit import EDGE, Layout
from unswap.arrays import Ints
from unswap.inference.state import State
from unswap.sampler import sites
from unswap.sampler.particles import Particles


def take_in(state: State, constraints: Constraints) -> tuple[Ints, Ints]:
    """Make every draw obey `constraints`. Returns the first and last detection of each stretch that was touched."""
    spans = []
    for old, new in replaying.steps(state.constraints.edits, constraints.edits):
        _arrange(state.particles, old, new)
        spans += [(rows[0], rows[-1]) for path in new.paths if (rows := [row for row in path if row != EDGE])]
    state.constraints = constraints
    state.particles.cap = constraints.widen(state.problem.cap)
    state.reweigh()
    first, last = np.array(spans, np.int64).reshape(-1, 2).T
    return first, last


def _arrange(particles: Particles, old: Layout, new: Layout) -> None:
    count, kept = len(particles.tracklets.of), set(old.links()) & set(new.links())
    wanted = np.array([link for link in new.links() if EDGE not in link or link not in kept], np.int64).reshape(-1, 2)
    changed = np.array([link for link in {*old.links(), *new.links()} - kept], np.int64).reshape(-1, 2)
    alone, of = np.zeros(count + 1, bool), particles.tracklets.of  # the extra entry absorbs EDGE
    alone[changed] = True
    # A link that is wanted needs its two ends free, unless it is held already.
    inside = wanted[(wanted != EDGE).all(axis=1)]
    held = (of[inside[:, 0]] == of[inside[:, 1]]) & particles.labels()[:, of[inside[:, 0]]].all(axis=0)
    alone[inside[~held]] = True
    ways_back = sites.make(sites.LINK, *changed[(changed != EDGE).all(axis=1)].T)
    particles.open_up(alone[:-1], alone[:-1], ways_back)
    if new.clutter:
        particles.make_clutter(np.isin(np.arange(count), new.clutter))
    heads, tails = np.append(particles.tracklets.of, NONE)[wanted].T
    table, draws = particles.tracklets.table, particles.links.reshape(particles.size, -1)
    for draw in draws:
        links.force(draw, table["start"], table["end"], heads[heads != tails], tails[heads != tails])
    particles.links = draws.reshape(particles.links.shape)
