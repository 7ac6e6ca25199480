"""Exact posteriors of tiny scenes, found by listing every partition, and a check of draws against them.

Nothing here shares code with the samplers: a track's likelihood is one joint Gaussian, not a Kalman filter.
"""

from dataclasses import dataclass
from functools import cache, cached_property

import numpy as np
from scipy.special import softmax, xlogy
from scipy.stats import multivariate_normal

from unswap import Answer, Detections, Model

STANDARD_ERRORS = 5
BATCHES = 40


@dataclass(frozen=True, eq=False)
class Scene:
    detections: Detections
    model: Model
    answers: tuple[Answer, ...] = ()
    objects: int | None = None


def make_model(dimensions=2, velocity=True):
    """A model vague enough that many partitions of a tiny scene are likely."""
    eye = np.eye(dimensions)
    if velocity:
        F, Q, H, birth = [[1, 1], [0, 0.9]], [[0.12, 0.06], [0.06, 0.2]], [[1, 0]], [[6, 0], [0, 0.5]]
    else:
        F, Q, H, birth = [[1]], [[0.6]], [[1]], [[6]]
    return Model(
        F=np.kron(F, eye),
        Q=np.kron(Q, eye),
        H=np.kron(H, eye),
        R=0.12 * eye + 0.03,
        birth_mean=np.full(len(F) * dimensions, 0.1),
        birth_cov=np.kron(birth, eye),
        clutter_mean=np.full(dimensions, -0.2),
        clutter_cov=5 * eye,
        birth_rate=0.35,
        clutter_rate=0.5,
        p_detect=0.7,
        p_depart=0.2,
        p_answer=0.95,
    )


def make_scene(seed, counts=(2, 2, 0, 1, 2, 1), dimensions=2, velocity=True, answers=0, objects=None):
    """Objects that wander near each other, with `counts[t]` of them seen in frame `t`, in shuffled rows."""
    rng = np.random.default_rng(seed)
    paths = rng.normal(0, 0.7, (max(counts) + 1, dimensions))
    paths = paths + rng.normal(0, 0.45, (len(counts), *paths.shape)).cumsum(axis=0)
    position = np.concatenate([rng.permutation(paths[t])[:count] for t, count in enumerate(counts)])
    frame = np.repeat(np.arange(len(counts)), counts)
    order = rng.permutation(len(frame))
    detections = Detections(frame=frame[order], position=position[order])
    return Scene(detections, make_model(dimensions, velocity), _make_answers(detections.frame, answers, rng), objects)


def _make_answers(frame, count, rng):
    kinds = [("same", None), ("different", 0.9), ("a_not_object", 0.8), ("unsure", None), ("b_not_object", None)]
    pairs = rng.permutation(np.argwhere(frame[:, None] < frame))[:count]
    return tuple(Answer(int(a), int(b), *kinds[i % len(kinds)]) for i, (a, b) in enumerate(pairs))


SCENES = {
    "crossing": make_scene(1, (2, 2, 2, 2), velocity=False),
    "misses": make_scene(2, (2, 1, 2, 1, 1, 1)),
    "empty-frames": make_scene(3, (2, 1, 0, 0, 2, 2, 0, 1)),
    "three-in-3d": make_scene(4, (3, 2, 3), dimensions=3),
    "answers": make_scene(5, (2, 1, 2, 1, 2), answers=6),
    "one-object": make_scene(10, (2, 2, 1, 2), objects=1),
    "two-objects-and-answers": make_scene(7, (3, 2, 0, 3), velocity=False, answers=2, objects=2),
}


def partitions(frames):
    """Every labelling with no track twice in a frame and none of one detection, numbered by first row."""
    found = [()]
    for row, frame in enumerate(frames):
        rivals = [other for other in range(row) if frames[other] == frame]
        found = [
            (*labels, label)
            for labels in found
            for label in range(max(labels, default=0) + 2)
            if label == 0 or all(labels[other] != label for other in rivals)
        ]
    valid = [labels for labels in found if all(labels.count(label) > 1 for label in labels if label)]
    return np.array(valid, dtype=np.int64).reshape(len(valid), len(frames))


def log_weight(scene, labels):
    """The unnormalised log posterior of one partition under the paper's model."""
    labels = np.asarray(labels)
    tracks = [tuple(np.flatnonzero(labels == label)) for label in set(labels.tolist()) - {0}]
    if scene.objects is not None and len(tracks) > scene.objects:
        return -np.inf
    return (
        sum(_log_track(scene, rows) for rows in tracks)
        + sum(_log_clutter(scene, row) for row in np.flatnonzero(labels == 0))
        + sum(_log_answer(answer, labels, scene.model.p_answer) for answer in scene.answers)
    )


def joint_gaussian(model, frames):
    """The mean and covariance of one object's noise-free `H x` at increasing `frames`, stacked; born in the first."""
    steps = np.asarray(frames) - frames[0]
    powers = [np.linalg.matrix_power(model.F, step) for step in range(steps[-1] + 1)]
    covs = [model.birth_cov]
    for _ in range(steps[-1]):
        covs.append(model.F @ covs[-1] @ model.F.T + model.Q)
    between = [[powers[s - t] @ covs[t] if s >= t else covs[s] @ powers[t - s].T for t in steps] for s in steps]
    seen = np.kron(np.eye(len(steps)), model.H)
    return seen @ np.concatenate([powers[s] @ model.birth_mean for s in steps]), seen @ np.block(between) @ seen.T


def _observed(scene):
    detections = scene.detections
    if len(scene.model.H) == detections.position.shape[1]:
        return detections.position
    return np.hstack([detections.position, detections.size])


@cache
def _log_track(scene, rows):
    model, frame = scene.model, scene.detections.frame
    rows = sorted(rows, key=lambda row: frame[row])
    count, span = len(rows), frame[rows[-1]] - frame[rows[0]] + 1
    if count < 2 or len(set(frame[rows])) < count:
        return -np.inf
    mean, cov = joint_gaussian(model, frame[rows])
    return (
        np.log(model.birth_rate * model.p_depart)
        + xlogy(count - 1, model.p_detect)
        + xlogy(span - count, 1 - model.p_detect)
        + xlogy(count - 2, 1 - model.p_depart)
        + multivariate_normal.logpdf(_observed(scene)[rows].ravel(), mean, cov + np.kron(np.eye(count), model.R))
    )


@cache
def _log_clutter(scene, row):
    model = scene.model
    density = multivariate_normal.logpdf(_observed(scene)[row], model.clutter_mean, model.clutter_cov)
    return xlogy(1, model.clutter_rate) + density


def _log_answer(answer, labels, p_answer):
    if answer.answer == "unsure":
        return 0.0
    a, b = labels[answer.a], labels[answer.b]
    same = a == b != 0
    holds = {"same": same, "different": not same, "a_not_object": a == 0, "b_not_object": b == 0}[answer.answer]
    reliability = p_answer if answer.reliability is None else answer.reliability
    return xlogy(1, reliability if holds else 1 - reliability)


@dataclass(frozen=True, eq=False)
class Posterior:
    partitions: np.ndarray
    probability: np.ndarray

    @cached_property
    def p_same(self):
        return np.einsum("p,pij->ij", self.probability, _same(self.partitions))

    @cached_property
    def p_clutter(self):
        return self.probability @ (self.partitions == 0)

    @cached_property
    def p_track_count(self):
        return np.bincount(self.partitions.max(axis=1), self.probability)

    def draw(self, count, seed):
        """Independent draws: shape (count, detections)."""
        return np.random.default_rng(seed).choice(self.partitions, count, p=self.probability)


def enumerate_posterior(frames, log_weight):
    """The posterior for any `log_weight(labels)`, without the partitions that it makes impossible."""
    every = partitions(list(frames))
    log_weights = np.array([log_weight(labels) for labels in every])
    assert not np.isnan(log_weights).any()
    possible = log_weights > -np.inf
    return Posterior(every[possible], softmax(log_weights[possible]))


@cache
def posterior(scene):
    return enumerate_posterior(scene.detections.frame, lambda labels: log_weight(scene, labels))


def renumber(draws):
    """Number each draw's tracks by their first row, as `partitions` does."""
    same = _same(draws)
    first = same.argmax(axis=-1)
    opens = (draws != 0) & (first == np.arange(draws.shape[-1]))
    return np.where(draws != 0, np.take_along_axis(opens.cumsum(axis=-1), first, axis=-1), 0)


def assert_matches(draws, posterior, max_error=0.02):
    """Fail unless `draws`, shaped ([chains,] samples, detections), follow `posterior` within Monte Carlo error.

    It compares the chance of each pair sharing a track, of each detection being clutter, of each number of tracks and
    of the ten likeliest partitions. A chain that barely moves has errors wide enough to pass anything, so a standard
    error above `max_error` fails too.
    """
    draws = renumber(np.asarray(draws).reshape(-1, posterior.partitions.shape[1]))
    impossible = set(map(tuple, draws.tolist())) - set(map(tuple, posterior.partitions.tolist()))
    assert not impossible, f"impossible partitions were drawn, such as {min(impossible)}"

    likeliest = posterior.partitions[np.argsort(-posterior.probability)[:10]]
    names, seen = _events(draws, likeliest)
    expected = (posterior.probability @ _events(posterior.partitions, likeliest)[1]).clip(0, 1)
    error = _standard_error(seen, expected)
    assert error.max() <= max_error, f"too few effective draws: {names[error.argmax()]} is ±{error.max():.3f}"
    found = seen.mean(axis=0)
    off = np.abs(found - expected) / error
    worst = off.argmax()
    assert off[worst] <= STANDARD_ERRORS, (
        f"{names[worst]} is {found[worst]:.4f}, not {expected[worst]:.4f}: {off[worst]:.1f} standard errors off"
    )


def _same(labels):
    return (labels[..., :, None] == labels[..., None, :]) & (labels[..., None] != 0)


def _events(labels, likeliest):
    """The names of the events compared, and whether each happens in each labelling."""
    count = labels.shape[1]
    events = {f"p_clutter[{i}]": labels[:, i] == 0 for i in range(count)}
    for i, j in zip(*np.triu_indices(count, 1), strict=True):
        events[f"p_same[{i}, {j}]"] = (labels[:, i] == labels[:, j]) & (labels[:, i] != 0)
    events |= {f"p_track_count[{k}]": labels.max(axis=1) == k for k in range(count // 2 + 1)}
    events |= {f"p({partition})": (labels == partition).all(axis=1) for partition in likeliest}
    return list(events), np.stack(list(events.values()), axis=1)


def _standard_error(seen, expected):
    """By batch means. A rare event's batches may all be empty, so it borrows the common events' autocorrelation."""
    batches = np.array([batch.mean(axis=0) for batch in np.array_split(seen, BATCHES)])
    measured = batches.var(axis=0, ddof=1) / BATCHES
    independent = expected * (1 - expected) / len(seen)
    common = (expected > 0.05) & (expected < 0.95)
    slowdown = max(1.0, np.median(measured[common] / independent[common])) if common.any() else 1.0
    # The last term allows for a few visits to an event too rare for the normal approximation.
    return np.sqrt(np.maximum(measured, slowdown * independent)) + 2 * slowdown / len(seen)
