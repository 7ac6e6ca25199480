"""Opening links that were held, when an answer shows that one of them is wrong."""

import numpy as np

from unswap._core import links
from unswap._core.links import NONE
from unswap._core.scene import Scene
from unswap.arrays import Bools, Ints
from unswap.sampler import sites
from unswap.sampler.particles import Particles
from unswap.sampler.sites import SiteTable
from unswap.sampler.warmup.annealing import IDENTITY_ODDS
from unswap.sampler.warmup.neighbourhood import Neighbourhood

_OPENED = 60  # sites per pair and level
_SCANNED = 3000  # detections per pair
_MARGIN = 30  # ticks beyond the pair


def release(scene: Scene, particles: Particles, suspects: Ints, a: Ints, b: Ints, level: int) -> None:
    """Open the likeliest held sites on the tracks of each pair, between the two; from level 2, also right by them."""
    successor = particles.tracking(0)
    neighbourhood = Neighbourhood(scene, particles.weights, particles.cap)
    neighbourhood.look_at(successor)
    track, chosen = links.components(successor), []
    for first, second in zip(a, b, strict=True):
        ends = np.array([first, second])
        forced = _forced_sites(scene, successor, track, first, second) if level > 1 or first == second else []
        chosen += forced
        if first != second:
            margin = _MARGIN * (level - 1)
            between = (scene.tick >= scene.tick[first] - margin) & (scene.tick <= scene.tick[second] + margin)
            involved = np.isin(track, track[ends]) & between
            found = neighbourhood.sites_near(_shortlist(involved, suspects), hopeless=25.0 * level)
            found = found[(found["kind"] <= sites.LINK) & (involved[found["u"]] | involved[found["v"]])]
            if track[first] != track[second]:  # a direct way from one track to the other comes first
                direct = (track[found["u"]] != track[found["v"]]) & np.isin(
                    track[[found["u"], found["v"]]], track[ends]
                ).all(0)
                chosen.append(_likeliest(found[direct], _OPENED // 2))
            chosen.append(_likeliest(found[sites.missing_from(found, particles.known_sites)], _OPENED * level))
    table = np.concatenate(chosen)
    table["log_odds"] = np.maximum(table["log_odds"], IDENTITY_ODDS / 2)
    open_after, open_before = np.zeros((2, len(scene)), bool)
    neighbourhood.open_links(table, open_after, open_before)
    if level > 1:
        open_after[np.r_[a, b]] = open_before[np.r_[a, b]] = True
    particles.open_up(open_after, open_before, table)


def _shortlist(involved: Bools, suspects: Ints) -> Ints:
    """Of a long stretch, the detections at suspect sites and an even spread of the rest."""
    detections = np.flatnonzero(involved)
    spread = detections[:: len(detections) // _SCANNED + 1]
    return np.union1d(spread, suspects[involved[suspects]][:_SCANNED])


def _likeliest(table: SiteTable, count: int) -> SiteTable:
    return table[np.argsort(-table["log_odds"], kind="stable")[:count]]


def _forced_sites(scene: Scene, successor: Ints, track: Ints, first: int, second: int) -> list[SiteTable]:
    """Sites that can satisfy an answer about the pair, however unlikely the motion."""
    predecessor = links.predecessors(successor)
    found = []
    for end, other in ((first, second), (second, first)):
        rivals = [d for d in scene.beside[0][end] if d != NONE]
        members = np.flatnonzero(track == track[other])
        if track[end] != track[other]:  # the other's track, as it passes this frame
            place = np.searchsorted(members, end)
            rivals += list(members[max(place - 1, 0) : place + 1])
        for rival in rivals:
            found += [(kind, end, rival) for kind in (sites.SWAP_AFTER, sites.SWAP_BEFORE, sites.TRADE)]
            found += [(sites.INSERT, rival, end), (sites.LINK, end, rival)]
        for neighbour in (predecessor[end], successor[end]):
            if neighbour != NONE:
                found += [(sites.LINK, end, neighbour), (sites.INSERT, neighbour, end)]
    return [sites.make(*np.array(found, np.int64).reshape(-1, 3).T)]
