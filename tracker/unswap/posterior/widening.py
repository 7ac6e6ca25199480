"""Putting confident errors into the draws, at their hazards, so that error bars made from the draws allow for them."""

from dataclasses import replace

import numpy as np

from unswap._core.links import NONE
from unswap._core.scene import Scene
from unswap.arrays import Bools, Floats, Ints
from unswap.posterior.consensus import Consensus
from unswap.posterior.hazards import Hazards
from unswap.posterior.returns import Returns
from unswap.posterior.segments import Segments
from unswap.sampler.following import following
from unswap.sampler.particles import number_tracks
from unswap.target.cap import Cap
from unswap.target.pairs import PairFactors

SWAP, BREAK, JOIN = range(3)
_KEPT = (1.0, 0.5, 0.25, 0.1, 0.0)  # shares of a draw's errors that are tried, until it obeys the answers
_TRIES = 4
_MOST_ERRORS = 4000  # in all the draws, beyond which the least costly are left out


def widened(
    scene: Scene, consensus: Consensus, hazards: Hazards, returns: Returns, answers: PairFactors, cap: Cap, seed: int
) -> Consensus:
    """The same tracks, with draws that go against no more of the `answers` than they did."""
    rng, draws = np.random.default_rng([seed, 0, 0, 0, 2]), consensus.aligned.shape[1]
    draw, kind, u, v, rank = _errors(hazards, returns, bool(cap.total), draws, rng)
    if not len(draw):
        return consensus
    segments = _cut_after(consensus.segments, np.r_[u, v[kind == SWAP]])
    successor = np.ascontiguousarray(following(segments.labels).T)
    first, second = segments.of[u], segments.of[v]
    fits = _fits(scene, segments, cap, successor, draw, kind, first, second)
    a, b = segments.of[answers.a], segments.of[answers.b]
    obeyed = segments.together(a, b) == (answers.log_same > 0)[:, None]
    labels, wanted = segments.labels.copy(), np.ones(draws, bool)
    for share in _KEPT:
        chosen = fits & (rank < share)
        changed = _with(successor, draw[chosen], kind[chosen], first[chosen], second[chosen])
        labels[:, wanted] = _labels(changed[wanted], segments.labels[:, wanted])
        wanted = (obeyed & (Segments(segments.of, labels).together(a, b) != (answers.log_same > 0)[:, None])).any(0)
        if not wanted.any():
            break
    return Consensus.of(replace(segments, labels=labels), consensus.number[consensus.tracks], cap.total)


def _errors(
    hazards: Hazards, returns: Returns, capped: bool, draws: int, rng: np.random.Generator
) -> tuple[Ints, Ints, Ints, Ints, Floats]:
    """Each error's draw, its kind, its two detections and a random rank. With a known count, no track can break."""
    link = np.flatnonzero(hazards.hazard)
    swap, spanned = hazards.rival[link] != link, hazards.spanned[link]
    # A swap is listed on both of its tracks, and one that is undone at both of its ends.
    hazard = hazards.hazard[link] * np.where(swap, np.where(spanned, 0.25, 0.5), ~spanned * (not capped))
    hazard = np.r_[hazard, returns.hazard]
    costliest = np.argsort(-np.r_[hazards.stake[link] / hazards.hazard[link], returns.moved], kind="stable")
    hazard[costliest[np.cumsum(hazard[costliest]) * draws > _MOST_ERRORS]] = 0
    # How often the model is wrong here is itself uncertain.
    draw = np.repeat(np.arange(draws), rng.poisson(hazard.sum() * rng.gamma(hazards.shape, 1 / hazards.shape, draws)))
    at, rank = np.searchsorted(np.cumsum(hazard), rng.random(len(draw)) * hazard.sum()), rng.random(len(draw))
    first = np.flatnonzero(np.r_[spanned, np.zeros(len(returns.head), bool)][at])
    second = np.searchsorted(link, _undoing(hazards, link[at[first]], rng))
    again = np.r_[np.arange(len(at)), first]
    at = np.r_[at, second]
    kind = np.r_[np.where(swap, SWAP, BREAK), np.full(len(returns.head), JOIN)]
    u, v = np.r_[hazards.order[link], returns.head], np.r_[hazards.order[hazards.rival[link]], returns.tail]
    real = ~np.isin(again, first[second == at[first]])
    return draw[again][real], kind[at][real], u[at][real], v[at][real], rank[again][real]


def _undoing(hazards: Hazards, links: Ints, rng: np.random.Generator) -> Ints:
    """For each swap, another of the same tracks between the same answers; itself if a few tries find none."""
    total, track = np.r_[0, np.cumsum(hazards.hazard)], np.repeat(np.arange(len(hazards.sizes)), hazards.sizes)
    low, high, found = total[hazards.low[links]], total[hazards.high[links]], links
    for _ in range(_TRIES):
        other = np.minimum(np.searchsorted(total, rng.uniform(low, high), side="right") - 1, len(track) - 1)
        fits = (track[hazards.rival[other]] == track[hazards.rival[links]]) & (other != links)
        found = np.where(fits & (hazards.hazard[other] > 0), other, found)
    return found


def _cut_after(segments: Segments, detections: Ints) -> Segments:
    """Segments of which each of `detections` ends one."""
    ends, part = np.zeros(len(segments.of), np.int64), np.empty(len(segments.of), np.int64)
    ends[detections] = 1
    part[segments.members] = np.cumsum(ends[segments.members]) - ends[segments.members]
    return segments.divided_by(part)


def _fits(
    scene: Scene, segments: Segments, cap: Cap, successor: Ints, draw: Ints, kind: Ints, u: Ints, v: Ints
) -> Bools:
    """Whether each error can be made in its draw, beside the others."""
    start, end = np.append(scene.frame[segments.first], np.iinfo(np.int64).max), scene.frame[segments.last]
    followed = np.zeros((len(successor), successor.shape[1] + 1), bool)  # the extra entry absorbs NONE
    followed[np.arange(len(successor))[:, None], successor] = True
    swaps = (end[u] < start[successor[draw, v]]) & (end[v] < start[successor[draw, u]])
    joins = (successor[draw, u] == NONE) & ~followed[draw, v] & (end[u] < start[v])
    fits = np.choose(kind, [swaps, True, joins]) & (segments.labels[u, draw] > 0) & (segments.labels[v, draw] > 0)
    if scene.category is not None:
        fits &= scene.category[segments.first[u]] == scene.category[segments.first[v]]
    keys = draw * len(start) + np.array([u, v])
    _, earliest, place = np.unique(keys.T, return_index=True, return_inverse=True)
    return fits & (earliest[place.reshape(-1, 2)] // 2 == np.arange(len(draw))[:, None]).all(axis=1)


def _with(successor: Ints, draw: Ints, kind: Ints, u: Ints, v: Ints) -> Ints:
    changed, swap = successor.copy(), kind == SWAP
    changed[draw, u] = np.choose(kind, [successor[draw, v], NONE, v])
    changed[draw[swap], v[swap]] = successor[draw[swap], u[swap]]
    return changed


def _labels(successor: Ints, before: Ints) -> Ints:
    """(segments, draws) from links (draws, segments). What was tracked `before` still is, if only by itself."""
    labels = number_tracks(successor).T
    alone = (labels == 0) & (before > 0)
    return np.where(alone, labels.max(axis=0) + np.cumsum(alone, axis=0, dtype=np.int32), labels)
