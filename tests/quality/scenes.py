"""Generated scenes with the troubles of real ones, and their IDF1 before and after simulated answers.

`python -m tests.quality.scenes` prints the spread over seeds, and the floors that follow from it.
"""

from dataclasses import dataclass

import numpy as np
from scipy.ndimage import gaussian_filter1d
from scipy.optimize import linear_sum_assignment
from scipy.spatial.distance import cdist

import unswap
from unswap.simulation import Annotator, play

ANSWERS = 15
TESTED_SEEDS = 3


@dataclass(frozen=True)
class Scene:
    detections: unswap.Detections
    truth: unswap.Detections
    objects: int | None = None
    radius: float | None = None


def crossing_animals(rng):
    """Six animals in a small arena, whose number is known."""
    return _animals(rng, objects=6, frames=500, arena=260)


def long_video(rng):
    """Three animals that meet seldom, so that one swap costs thousands of frames."""
    return _animals(rng, objects=3, frames=5000, arena=600)


def crowd(rng, people=40, frames=300):
    """People who walk through, seen by a detector that misses the hidden, fires twice, and sees a post as a person."""
    time = np.arange(frames)[:, None]
    speed = rng.uniform(2.5, 5, people) * rng.choice([-1, 1], people)
    x = 400 + speed * (time - rng.uniform(0, frames, people)) + 25 * _wander(rng, (frames, people), 15)
    y = rng.uniform(150, 400, people) + 12 * _wander(rng, (frames, people), 25)
    frame, who = np.nonzero((x > 0) & (x < 800))
    position = np.column_stack([x[frame, who], y[frame, who]])
    size = (40 + position[:, 1:] / 5) * rng.uniform(0.9, 1.1, people)[who, None] * [0.4, 1]
    truth = unswap.Detections(frame=frame, position=position, size=size, identity=who + 1)

    visible = np.ones(len(frame))
    for rows in (np.flatnonzero(frame == each) for each in range(frames)):
        apart = np.abs(position[rows, None] - position[rows]) / size[rows, None]
        behind = position[rows, None, 1] < position[rows, 1]
        visible[rows] -= (np.clip(1 - apart, 0, 1).prod(axis=2) * behind).max(axis=1, initial=0)
    seen = np.flatnonzero(rng.random(len(frame)) < np.clip(2.2 * visible - 0.6, 0, 0.96))
    twice = rng.choice(seen, len(seen) // 40)
    rows, post = np.r_[seen, twice], np.flatnonzero(rng.random(frames) < 0.25)
    error = np.r_[0.02 + 0.05 * (1 - visible[seen]), np.full(len(twice), 0.15)][:, None]
    false = np.vstack(
        [rng.normal([610, 120], 1.5, (len(post), 2)), rng.uniform([0, 100], [800, 450], (frames // 3, 2))]
    )
    weak = rng.uniform(0.1, 0.5, len(twice) + len(false))
    detections = unswap.Detections(
        frame=np.r_[frame[rows], post, rng.integers(frames, size=frames // 3)],
        position=np.vstack([rng.normal(position[rows], error * size[rows]), false]),
        size=np.vstack([rng.normal(size[rows], error * size[rows]), rng.normal([30, 75], 2, false.shape)]),
        score=np.r_[np.clip(rng.normal(0.9 * visible[seen], 0.05), 0.1, 1), weak],
    )
    return Scene(detections, truth)


SCENES = {make.__name__: make for make in (crossing_animals, crowd, long_video)}


def before_and_after(name, seed):
    """IDF1, as a percentage, with no answers and with `ANSWERS` of them."""
    scene = SCENES[name](np.random.default_rng(seed))
    tracker = unswap.Tracker(scene.detections, objects=scene.objects, seed=seed)
    annotator = Annotator(scene.detections, scene.truth, scene.radius)
    before = idf1(tracker.tracks(), annotator.identity, len(scene.truth))
    list(play(tracker, annotator, ANSWERS))
    return before, idf1(tracker.tracks(), annotator.identity, len(scene.truth))


def idf1(tracks, identity, true_count):
    """From each detection's track and true identity, with 0 for none, and the number of true positions."""
    shared = np.zeros((tracks.max() + 1, identity.max() + 1))
    np.add.at(shared, (tracks, identity), 1)
    right = shared[1:, 1:][linear_sum_assignment(shared[1:, 1:], maximize=True)].sum()
    return 200 * right / (np.count_nonzero(tracks) + true_count)


def _animals(rng, objects, frames, arena):
    """Points that turn and dart. Those that touch are detected as one, half-way between them."""
    velocity = 3 * _wander(rng, (frames, objects, 2), 5) * np.exp(0.4 * _wander(rng, (frames, objects, 1), 8))
    unfolded = rng.uniform(0, arena, (objects, 2)) + velocity.cumsum(axis=0)
    paths = np.abs(unfolded % (2 * arena) - arena)  # they bounce off the walls
    frame, who = np.divmod(np.arange(frames * objects), objects)
    truth = unswap.Detections(frame=frame, position=paths.reshape(-1, 2), identity=who + 1)
    touching = np.array([cdist(here, here) < 14 for here in paths])
    blobs = touching @ paths / touching.sum(axis=2, keepdims=True)
    seen = (touching.argmax(axis=2).ravel() == who) & (rng.random(len(frame)) > 0.03)
    rows = rng.permutation(np.flatnonzero(seen))
    detections = unswap.Detections(frame=frame[rows], position=rng.normal(blobs.reshape(-1, 2)[rows], 0.7))
    return Scene(detections, truth, objects, radius=5)


def _wander(rng, shape, frames):
    """Noise of unit variance that changes over about so many frames."""
    smooth = gaussian_filter1d(rng.normal(size=shape), frames, axis=0)
    return smooth / smooth.std()


if __name__ == "__main__":
    for name in SCENES:
        scores = np.array([before_and_after(name, seed) for seed in range(12)])
        mean, sd = scores.mean(axis=0), scores.std(axis=0, ddof=1)
        floors = mean - np.maximum(3 * sd / np.sqrt(TESTED_SEEDS), 1)
        print(f"{name}: mean {mean.round(1)}, standard deviation {sd.round(1)}, floors {floors.round(1)}", flush=True)
