"""The Metropolis-Hastings loop: plan a move at a site, weigh it, keep it or undo it."""

import math
from typing import NamedTuple

import numpy as np

from unswap._core.compiling import kernel, lean, lean_inlined
from unswap.arrays import Ints
from unswap.sampler import labels, proposals
from unswap.sampler.moves.exchange import plan_exchange
from unswap.sampler.moves.insert import plan_insert
from unswap.sampler.moves.link import plan_link
from unswap.sampler.moves.swap import plan_swap_after, plan_swap_before
from unswap.sampler.moves.trade import plan_trade
from unswap.sampler.sites import INSERT, KINDS, LINK, SWAP_AFTER, SWAP_BEFORE, Sites
from unswap.sampler.state import Chain, Stages, Target, at_stage, load, store
from unswap.sampler.tracklets import TrackletTable

_PLAIN_SWAPS, _SHORT_EXCHANGES = 0.4, 0.25  # shares of the tries at a swap site; the rest exchange up to another site


class Pace(NamedTuple):
    """How long and how hot a chain runs.

    Attributes:
        sweeps: For each draw, at each stage. A fraction of a sweep tries that share of the sites.
        temperature: Divides the log weights: 1 samples the posterior.
        chained: Whether each draw goes on from the one before, rather than from its own state.
    """

    sweeps: float
    temperature: float
    chained: bool


@kernel
def run(
    target: Target,
    stages: Stages,
    sites: Sites,
    chain: Chain,
    rng: np.random.Generator,
    draws: Ints,
    rows: Ints,
    pace: Pace,
) -> None:
    """Advance the `rows` of `draws` (draws, tracklets) in place."""
    sweeps = math.ceil(pace.sweeps)
    for row in rows:
        if row == rows[0] or not pace.chained:
            load(chain, draws[row])
        for stage in range(len(stages.pairs)):
            staged = at_stage(target, stages, stage)
            chain.tally[0].log_unmet = labels.log_unmet(staged, chain)
            for _ in range(sweeps):
                _sweep(staged, sites, chain, rng, pace.temperature, pace.sweeps / sweeps)
        store(chain, draws[row])


@lean
def _sweep(
    target: Target, sites: Sites, chain: Chain, rng: np.random.Generator, temperature: float, share: float
) -> None:
    count = len(chain.nodes)
    for at in range(len(sites.table) + math.ceil(share * sites.strays)):
        if at < len(sites.table):
            site = sites.table[at]
            if rng.random() >= share * site.rate:
                continue
            kind, u, v = int(site.kind), int(site.u), int(site.v)
        else:
            # Any pair can come up, near ones most often.
            kind, u = int(rng.random() * KINDS), int(rng.random() * count)
            v = u + int(count ** rng.random()) * (1 if rng.random() < 0.5 else -1)
            if v < 0 or v >= count:
                continue
        chain.tally[0].steps = 0
        form = rng.random() if kind == SWAP_AFTER else 0.0
        if form < _PLAIN_SWAPS:
            plan(target.tracklets, chain, kind, u, v)
        else:
            by_sites = form > _PLAIN_SWAPS + _SHORT_EXCHANGES
            reach = (0.5 if by_sites else 2.0) * (1 / (1 - rng.random()) - 1)
            plan_exchange(target.tracklets, sites, chain, u, v, reach, by_sites)
        if proposals.is_possible(target.tracklets, chain):
            _decide(target, chain, temperature * math.log(1 - rng.random()))


@lean_inlined
def plan(tracklets: TrackletTable, chain: Chain, kind: int, u: int, v: int) -> None:
    """Plan the move that a site names."""
    if kind == SWAP_AFTER:
        plan_swap_after(tracklets, chain, u, v)
    elif kind == SWAP_BEFORE:
        plan_swap_before(tracklets, chain, u, v)
    elif kind == LINK:
        plan_link(chain, u, v)
    elif kind == INSERT:
        plan_insert(tracklets, chain, u, v)
    else:
        plan_trade(chain, u, v)


@lean_inlined
def _decide(target: Target, chain: Chain, threshold: float) -> None:
    """Keep the proposal if it raises the log weight by more than `threshold`."""
    tally = chain.tally[0]
    excess = tally.excess
    change = proposals.apply(target, chain)
    # Labels cost a walk along the track, so they wait until the pair factors could matter.
    if tally.excess <= excess and change + tally.log_unmet > threshold:
        pair_change = labels.relabel(target, chain)
        if change + pair_change > threshold:
            tally.log_unmet -= pair_change
            return
        labels.restore_labels(chain)
    proposals.undo(chain)
