"""The model of dividing cells, fitted to one lineage of the video, and the weights that it gives."""

from dataclasses import dataclass

import numpy as np
from scipy.special import expit, log_expit, log_ndtr, softmax

from unswap._core import forest, links
from unswap._core.links import NONE
from unswap.arrays import Bools, Floats, Ints
from unswap.target.lineage import laws, regression
from unswap.target.lineage import weights as of
from unswap.target.lineage.tissue import Tissue
from unswap.target.lineage.weights import Weights

# Raise this with any change to the target or its parameters: draws saved under another are then not moved on.
MODEL_VERSION = 2

LONGEST_GAP = 10  # frames, beyond which the law of gaps is a power law
_POWER = 0.75  # what the model misses lasts for several frames, so multiplying their evidence overstates it
_RARE = -4.0  # the prior log odds of dividing, ending and arriving, in each frame
_MISSED, _MISSED_COUNT = 0.05, 40.0  # the prior share of links that cross a gap, and the links that it counts as
_FEWEST_CYCLES, _SHORTEST_CYCLE = 5, 4.0  # and the least length, in ticks, that is assumed with fewer
_LOG_TOO_SOON = -8.0  # the least weight of a cycle
_LOG_ECHO, _ECHO_PER_HALVING = -4.0, 1.8  # the log odds that a weak detection is a false one that lingers


@dataclass(frozen=True)
class Parameters:
    """With the detections, these determine the weights. Most are described there.

    Attributes:
        coefficients: (PREDICTED, traits + 1 + PAST) on the traits, the `agitation` (n,) nearby, and the past.
        arrival, clutter: Coefficients of the log odds that a detection is either, on its traits and its score.
    """

    flow: Floats
    agitation: Floats
    coefficients: Floats
    spreads: Floats
    laws: Floats
    persistence: Floats
    stretch: Floats
    log_gap: Floats
    log_class: Floats
    arrival: Floats
    clutter: Floats
    log_cycle: Floats


def fit(tissue: Tissue, origin: Ints, guess: bool = False) -> Parameters:
    """To the lineage `origin`. A `guess` has only some of the links, so its ends and starts teach nothing."""
    scene, place, size = tissue.scene, tissue.blurred_place, tissue.blurred_size
    born, fate, found = forest.newborn(origin), forest.fates(origin), forest.divisions(origin)
    linked = np.flatnonzero(origin != NONE)
    tails = linked[(scene.tick[linked] == scene.tick[origin[linked]] + 1) & ~born[linked]]
    mothers, a, b = found[(scene.tick[found[:, 1:]] == scene.tick[found[:, :1]] + 1).all(axis=1)].T
    heads, (moved, velocity) = origin[tails], np.zeros((2, *place.shape))

    def speed(start: Ints, end: Ints, reached: Floats) -> Floats:
        return (reached - place[start]) / (scene.time[end] - scene.time[start])[:, None]

    centre = place[a] + np.nan_to_num(expit(size[b] - size[a]), nan=0.5)[:, None] * (place[b] - place[a])
    moved[heads], moved[mothers] = speed(heads, tails, place[tails]), speed(mothers, a, centre)
    known = np.isin(tissue.everyone, np.r_[heads, mothers])
    flow = _flow(tissue, moved, known)
    velocity[linked] = speed(origin[linked], linked, place[linked]) - flow[origin[linked]]
    kinds = heads[~born[heads]], heads[born[heads]]
    persistence = np.array([_slopes(velocity[d][..., None], (moved - flow)[d])[0] for d in kinds]).clip(-0.9, 0.9)
    squares = ((moved - flow - persistence[born.astype(int), None] * velocity) ** 2).sum(axis=1)
    log_length = 0.5 * np.log(squares / tissue.dimensions + 0.01)
    agitation = tissue.around(log_length - (log_length[known].mean() if known.any() else 0), known)

    design = np.column_stack([tissue.traits, agitation, _past(origin, born, size, velocity)])
    coefficients, spreads = np.zeros((of.PREDICTED, design.shape[1])), np.ones(of.LAWS)
    tables = np.zeros((of.LAWS, laws.POINTS))
    for law, rows, usual in ((of.STEP, heads, 0.0), (of.CENTRE, mothers, 0.7)):
        coefficients[law] = regression.linear(design[rows], log_length[rows], usual, 0.6)[0]
        tables[law] = laws.fit(squares[rows] * np.exp(-2 * design[rows] @ coefficients[law]), tissue.dimensions)
    stretch, spacing = _stretch(tissue, place[a] - place[b]), float(np.median(tissue.log_spacing))
    log_apart = 0.5 * np.log((((place[a] - place[b]) * stretch) ** 2).sum(axis=1) + 0.01)
    # Each with its prior mean and spread. Daughters start a spacing apart in a tissue, and closer in a sparse culture.
    for law, rows, values, usual, spread in (
        (of.GROWTH, heads, size[tails] - size[heads], 0.0, 0.2),
        (of.SEPARATION, mothers, log_apart, min(spacing - 0.3, (spacing + 2) / 2), 0.7),
        (of.TOTAL, mothers, np.log(np.exp(size[a] - size[mothers]) + np.exp(size[b] - size[mothers])), 0.1, 0.4),
        (of.IMBALANCE, np.tile(mothers, 2), np.r_[size[a] - size[b], size[b] - size[a]], 0.0, 0.4),
    ):
        predictors, values = design[rows[np.isfinite(values)]], values[np.isfinite(values)]
        coefficients[law], spread = regression.linear(predictors, values, usual, spread)
        spreads[law] = spread = max(spread, 0.01)
        tables[law] = laws.fit(((values - predictors @ coefficients[law]) / spread) ** 2, 1) - np.log(spread)

    alone = (origin == NONE) & (fate == forest.ENDS)
    early, late = (scene.tick < scene.tick[-1]) & (not guess), (scene.tick > 0) & (not guess)
    outcome = np.choose(fate, [2, 0, 1])[early & ~alone]
    coefficients[[of.TO_DIVIDE, of.TO_END]] = regression.logistic(design[early & ~alone], outcome, np.full(2, _RARE))
    outcome = (origin == NONE).astype(int) + alone
    arrival, clutter = regression.logistic(_signs(tissue)[late & early], outcome[late & early], np.full(2, _RARE))
    return Parameters(
        flow=flow,
        agitation=agitation,
        coefficients=coefficients,
        spreads=spreads,
        laws=tables,
        persistence=persistence,
        stretch=stretch,
        log_gap=_log_gaps((scene.slot - scene.slot[origin])[linked[:0] if guess else linked]),
        log_class=_log_classes(tissue, origin),
        arrival=arrival,
        clutter=clutter,
        log_cycle=_log_cycles(scene.tick, origin, found),
    )


def weights(tissue: Tissue, fitted: Parameters) -> tuple[Weights, Bools]:
    """With no file's identities and no edits; and whether each detection is an object even if it has no link."""
    scene, count, slopes = tissue.scene, len(tissue.scene), np.ascontiguousarray(fitted.coefficients[:, -of.PAST :])
    expected = np.column_stack([tissue.traits, fitted.agitation]) @ fitted.coefficients[:, : -of.PAST].T
    outlasting = np.r_[1, np.cumsum(np.exp(fitted.log_gap[:1:-1]))[::-1], 1e-300]
    hidden, unseen = outlasting[np.minimum([scene.slot, scene.slot[-1] - scene.slot], len(outlasting) - 1)]
    log_here, signs = -tissue.dimensions * tissue.log_spacing, _signs(tissue)
    log_arrive = log_here + np.logaddexp(log_expit(signs @ fitted.arrival), np.log(hidden))
    log_fates = (expected + slopes[:, of.NEW])[:, [of.TO_DIVIDE, of.TO_END]]
    ends = softmax(np.column_stack([np.zeros(count), log_fates]), axis=1)[:, 2]
    log_visit = log_arrive + np.log(ends + (1 - ends) * unseen)
    log_clutter = np.logaddexp(log_here + log_expit(signs @ fitted.clutter), _log_echoes(tissue, fitted, expected))
    found = Weights(
        frame=scene.slot,
        tick=scene.tick,
        time=scene.time,
        place=tissue.place,
        flow=fitted.flow,
        beside=tissue.beside,
        size=tissue.size,
        log_size=tissue.log_size,
        category=np.full(count, NONE) if scene.category is None else scene.category,
        expected=expected,
        slopes=slopes,
        spreads=fitted.spreads,
        laws=fitted.laws,
        persistence=fitted.persistence,
        stretch=fitted.stretch,
        log_gap=fitted.log_gap,
        unseen=unseen,
        log_class=fitted.log_class,
        log_arrive=log_arrive,
        log_alone=np.logaddexp(log_visit, log_clutter),
        log_cycle=fitted.log_cycle,
        given=np.full(count, NONE),
        log_given=np.zeros(count),
        log_fate=np.zeros((count, 3)),
        power=_POWER,
    )
    return found, log_visit > log_clutter


def _past(origin: Ints, born: Bools, size: Floats, velocity: Floats) -> Floats:
    """(n, PAST), as the kernel finds it."""
    usual, grew = (origin != NONE) & ~born, np.nan_to_num(size - size[origin]).clip(-1, 1)
    return np.column_stack([origin == NONE, born, usual * grew, usual * np.log1p((velocity**2).sum(axis=1))])


def _signs(tissue: Tissue) -> Floats:
    return np.column_stack([tissue.traits, -np.log2(tissue.features.strength)])


def _flow(tissue: Tissue, moved: Floats, known: Bools) -> Floats:
    """What the steps of the others, nearby and in the whole frame, say of each detection's own."""
    slot, steps = tissue.scene.slot, moved.clip(-6, 6)
    totals = np.column_stack([np.bincount(slot, axis) for axis in steps.T])
    others = (totals[slot] - steps) / (np.bincount(slot, known)[slot] - known + 2)[:, None]
    predictors = np.stack([others, tissue.around(steps - others, known)], axis=-1)
    return predictors @ _slopes(predictors[known], steps[known]).clip(0, 1.2)


def _slopes(predictors: Floats, steps: Floats) -> Floats:
    """For (rows, axes, k) `predictors`, the same on every axis. Long steps count for less."""
    weight = 1 / (1 + ((steps**2).sum(axis=1) + (predictors**2).sum(axis=(1, 2))) / 50)
    flat, weighted = (each.reshape(-1, each.shape[2]) for each in (predictors, predictors * weight[:, None, None]))
    return np.linalg.solve(weighted.T @ flat + 10 * np.eye(flat.shape[1]), weighted.T @ steps.ravel())


def _stretch(tissue: Tissue, apart: Floats) -> Floats:
    """From the directions in which daughters part, and at first from those in which neighbours lie."""
    paired = np.flatnonzero(tissue.beside[:, 0] != NONE)
    beside = tissue.blurred_place[tissue.beside[paired, 0]] - tissue.blurred_place[paired]
    own, usual = ((each**2 / ((each**2).sum(axis=1, keepdims=True) + 1e-12)).sum(axis=0) for each in (apart, beside))
    stretch = (own + 20 * (usual + 10) / (usual + 10).sum()) ** -0.5
    return stretch / stretch.min()


def _log_gaps(gaps: Ints) -> Floats:
    prior = np.r_[0, 0, 1 / np.arange(1, LONGEST_GAP) ** 2]
    prior *= _MISSED / prior.sum()
    prior[:2] = 1e-9, 1 - _MISSED
    counts = np.bincount(np.minimum(gaps, LONGEST_GAP), minlength=LONGEST_GAP + 1) + _MISSED_COUNT * prior
    return np.log(counts / counts.sum())


def _log_classes(tissue: Tissue, origin: Ints) -> Floats:
    """A class may be a phase of the cycle, so how often it changes is learnt."""
    category = tissue.scene.category
    if category is None or not (known := category >= 0).any():
        return np.zeros(2)
    by_chance = float(
        np.clip(((np.unique(category[known], return_counts=True)[1] / known.sum()) ** 2).sum(), 0.01, 0.99)
    )
    tails = np.flatnonzero(known & known[origin] & (origin != NONE))
    changes = ((category[tails] != category[origin[tails]]).sum() + 1 - by_chance) / (len(tails) + 1)
    return np.log([(1 - changes) / by_chance, changes / (1 - by_chance)])


def _log_cycles(tick: Ints, origin: Ints, divisions: Ints) -> Floats:
    """Falls as the lower tail of the cycles' log-normal law, below a length that most of them reach."""
    track = links.components(forest.successors(origin))
    birth = np.full(len(origin), NONE)
    birth[track[divisions[:, 1:]]] = tick[divisions[:, :1]]
    mothers = divisions[birth[track[divisions[:, 0]]] != NONE, 0]
    lengths, least, spread = np.log(tick[mothers] - birth[track[mothers]]), np.log(_SHORTEST_CYCLE), 0.5
    if len(lengths) >= _FEWEST_CYCLES:
        low, middle, high = np.quantile(lengths, [0.25, 0.5, 0.75])
        spread = float(np.clip((high - low) / 1.35, 0.2, 0.5))
        least = middle - spread
    ticks = np.arange(int(np.exp(least)) + 1).clip(0.5)
    return np.clip(log_ndtr((np.log(ticks) - least) / spread) + np.log(2), _LOG_TOO_SOON, 0)


def _log_echoes(tissue: Tissue, fitted: Parameters, expected: Floats) -> Floats:
    """False detections may stay put as cells do, and then only their scores tell against them."""
    before, doubt = tissue.scene.preceding[0][:, 0], -_ECHO_PER_HALVING * np.log2(tissue.features.strength)
    log_scale = expected[before, of.STEP]
    squares = ((tissue.place - tissue.place[before] - fitted.flow[before]) ** 2).sum(axis=1) * np.exp(-2 * log_scale)
    log_step = laws.log_densities(fitted.laws[of.STEP], squares) - tissue.dimensions * log_scale
    return np.where(before != NONE, log_step + np.minimum(_LOG_ECHO + np.log(np.expm1(doubt) + 1e-300), 1.5), -np.inf)
