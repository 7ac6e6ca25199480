"""What can be said of each cell before it is tracked, and how the tissue around it moves."""

from functools import cached_property

import numpy as np
from scipy.ndimage import gaussian_filter1d
from scipy.spatial import cKDTree

from unswap._core.features import Features
from unswap._core.links import NONE
from unswap._core.scene import Scene
from unswap.arrays import Floats, Ints

_NEIGHBOURS = 8
_VOTERS, _FEWEST_VOTERS, _VOTES_EACH = 60, 6, 12  # for a frame's drift
_AGREEING = 0.3  # of the spacing: steps this close are votes for one drift
_ON_GRID = 0.2  # the share of steps that are exactly 0, from which values are taken to be rounded


class Near:
    """Finds the nearest of some detections, frame by frame."""

    def __init__(self, places: Floats, slot: Ints, among: Ints) -> None:
        self._among, self._apart = np.append(among, NONE), 8 * float(np.linalg.norm(np.ptp(places, axis=0))) + 1
        self._tree = cKDTree(np.column_stack([places[among], slot[among] * self._apart]), balanced_tree=False)

    def __call__(self, places: Floats, slot: Ints, count: int) -> tuple[Ints, Floats]:
        """The detections and their distances; NONE and inf pad."""
        points = np.column_stack([places, slot * self._apart])
        distance, found = self._tree.query(points, range(1, count + 1), distance_upper_bound=self._apart / 2)
        return self._among[found], distance


class Tissue:
    """One scene's cells.

    Attributes:
        place: (n, 2 or 3) positions less the drift of the whole image, in usual steps along each axis.
        size: (n,) log areas; NaN where unknown.
        obvious: (n,) the origins of detections that are clearly each other's nearest.
        beside: (n, k) neighbours in the frame, nearest first.
        log_spacing: (n,) the log of the side of the cube that each has to itself.
    """

    def __init__(self, scene: Scene, features: Features) -> None:
        self.scene, self.features, self.everyone = scene, features, np.arange(len(scene))
        position = scene.position - scene.position.min(axis=0)
        position = position[:, :2] if position.shape[1] == 3 and not position[:, 2].any() else position
        area = scene.area if scene.area is not None or scene.size is None else scene.size.prod(axis=1)
        self.size = np.full(len(scene), np.nan)
        if area is not None:
            np.log(area, out=self.size, where=np.isfinite(area) & (area > 0))
        still = position - self._drift(position)[scene.slot]
        self.obvious = self._obvious(still)
        tails = np.flatnonzero(self.obvious != NONE)
        # Fitted to rounded values as they are, a law would put all its mass on no change at all.
        values = np.column_stack([position, self.size])
        grid = [_resolution(change) for change in np.abs(values[tails] - values[self.obvious[tails]]).T]
        blur = np.random.default_rng(0).uniform(-0.5, 0.5, values.shape) * grid
        steps = (still + blur[:, :-1])[tails] - (still + blur[:, :-1])[self.obvious[tails]]
        unit = _usual(steps, float(np.ptp(position, axis=0).max()) or 1.0)
        self.place, self.dimensions = np.ascontiguousarray(still / unit), len(unit)
        self.blurred_place, self.blurred_size = self.place + blur[:, :-1] / unit, self.size + blur[:, -1]
        self._inside = np.minimum(position, position.max(axis=0) - position) / unit
        found, distance = Near(self.place, scene.slot, self.everyone)(self.place, scene.slot, _NEIGHBOURS + 1)
        self.beside, self._distance = np.ascontiguousarray(found[:, 1:]), distance[:, 1:]
        self.log_spacing = self._log_spacing()

    @cached_property
    def log_size(self) -> Floats:
        """(n,) the log density of each size among all."""
        known = self.size[np.isfinite(self.size)]
        if not len(known):
            return np.zeros(len(self.size))
        width = max(float(known.std()) * len(known) ** -0.1, 0.05)
        density, edges = np.histogram(known, 256, (known.min() - 4 * width, known.max() + 4 * width), density=True)
        smooth = gaussian_filter1d(density, width / (edges[1] - edges[0]))
        return np.log(np.interp(np.nan_to_num(self.size, nan=known[0]), (edges[1:] + edges[:-1]) / 2, smooth))

    @cached_property
    def traits(self) -> Floats:
        """(n, 7) what its future is regressed on: 1, its size among its neighbours and in all, room, and the edge."""
        known = np.isfinite(self.size)
        size = np.where(known, self.size - (np.median(self.size[known]) if known.any() else 0), 0)
        relative = np.where(known, size - self.around(size, known), 0).clip(-2, 2)
        room, edge = self.log_spacing - np.median(self.log_spacing), np.exp(-self._inside.min(axis=1) / 3)
        return np.column_stack([np.ones(len(size)), relative, size.clip(-3, 3), room, edge, self.features.at_edge])

    def around(self, values: Floats, known: np.ndarray) -> Floats:
        """The mean of the `known` values of each detection's neighbours, the nearer counting more."""
        weight = self._nearness * known[self.beside]
        weight /= weight.sum(axis=1, keepdims=True) + 0.1
        return np.einsum("nk,nk...->n...", weight, values[self.beside])

    @cached_property
    def _nearness(self) -> Floats:
        return np.exp(-0.5 * (self._distance / (1.5 * np.exp(self.log_spacing)[:, None])) ** 2)

    def _log_spacing(self) -> Floats:
        count = np.isfinite(self._distance[:, :4]).sum(axis=1)
        reach = np.maximum(self._distance[self.everyone, np.maximum(count - 1, 0)], 1.0)
        ball = np.pi if self.dimensions == 2 else 4 / 3 * np.pi
        whole = np.log(np.maximum(np.ptp(self.place, axis=0), 30)).mean()
        return np.where(count > 0, np.log(reach) + np.log(ball / np.maximum(count, 1)) / self.dimensions, whole)

    def _obvious(self, places: Floats) -> Ints:
        slot = self.scene.slot
        near = Near(places, slot, self.everyone)
        (heads, behind), (tails, ahead) = near(places, slot - 1, 2), near(places, slot + 1, 2)
        head = heads[:, 0]
        clear = behind[:, 0] < 0.7 * np.minimum(behind[:, 1], ahead[head, 1])
        return np.where((head != NONE) & (tails[head, 0] == self.everyone) & clear, head, NONE)

    def _drift(self, position: Floats) -> Floats:
        """(frames, axes) how far the whole image has moved, where it jumps too far for nearest neighbours to follow."""
        scene, shifts = self.scene, np.zeros((len(self.scene.frames), position.shape[1]))
        bounds, scale = np.searchsorted(scene.slot, np.arange(len(shifts) + 1)), np.ptp(position, axis=0).max() or 1
        spacing, step = scene.beside[1][:, 0] * scale, scene.following[1][:, 0] * scale
        for slot in range(len(shifts) - 1):
            here, there = slice(*bounds[slot : slot + 2]), position[bounds[slot + 1] : bounds[slot + 2]]
            reach = _AGREEING * np.median(spacing[here])
            if min(here.stop - here.start, len(there)) >= _FEWEST_VOTERS and np.median(step[here]) > reach / 2:
                voters = position[here][:: -(-(here.stop - here.start) // _VOTERS)]
                nearest = cKDTree(there).query(voters, min(_VOTES_EACH, len(there)))[1]
                shifts[slot + 1] = _mode(
                    (there[nearest] - voters[:, None]).reshape(-1, voters.shape[1]), reach, len(voters)
                )
        return np.cumsum(shifts, axis=0)


def _mode(votes: Floats, reach: float, voters: int) -> Floats:
    """The step that most voters share, if it clearly beats standing still."""
    tree = cKDTree(votes)
    support = tree.query_ball_point(votes, reach, return_length=True)
    at_rest = tree.query_ball_point(np.zeros(votes.shape[1]), reach, return_length=True)
    if support.max() < max(voters / 2, at_rest + np.sqrt(voters), _FEWEST_VOTERS):
        return np.zeros(votes.shape[1])
    return votes[tree.query_ball_point(votes[np.argmax(support)], reach)].mean(axis=0)


def _resolution(changes: Floats) -> float:
    """The grid that values lie on, judging by their `changes`; 0 for none."""
    rounded = (changes == 0).sum() >= _ON_GRID * np.isfinite(changes).sum() and (changes > 0).any()
    return float(np.quantile(changes[changes > 0], 0.1)) if rounded else 0.0


def _usual(steps: Floats, extent: float) -> Floats:
    """The scale of `steps` on each axis. None is a tiny share of another, as it would be for objects on rails."""
    scale = np.quantile(np.abs(steps), 0.68, axis=0) if len(steps) else np.full(steps.shape[1], 0.01 * extent)
    return np.maximum(scale, max(0.05 * scale.max(), 1e-4 * extent))
