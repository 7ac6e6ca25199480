"""A pose's position does not jump when keypoints go missing."""

import numpy as np
import pandas as pd
import pytest

from unswap import formats

LENGTH = 60


def turning_animal(dimensions):
    """(frames, keypoints, dimensions) of a long body that circles and turns, and its true centres."""
    rng = np.random.default_rng(0)
    shape = np.column_stack([np.linspace(-LENGTH / 2, LENGTH / 2, 7), rng.normal(0, 6, (7, dimensions - 1))])
    shape -= shape.mean(axis=0)
    angle = np.arange(300) * 0.04
    rotation = np.tile(np.eye(dimensions), (300, 1, 1))
    rotation[:, :2, :2] = np.stack([np.cos(angle), np.sin(angle), -np.sin(angle), np.cos(angle)], 1).reshape(-1, 2, 2)
    centre = 100 * rotation[:, 1]
    return centre[:, None] + shape @ rotation + rng.normal(0, 0.2, (300, 7, dimensions)), centre


@pytest.mark.parametrize("dimensions", [2, 3])
@pytest.mark.parametrize("seen", [1, 3, 5])
def test_losing_the_tail_does_not_move_the_animal(dimensions, seen):
    poses, centre = turning_animal(dimensions)
    poses[::3, seen:] = np.nan
    position = formats.read_array(poses[:, None]).detections.position
    assert np.linalg.norm(np.nanmean(poses, axis=1) - centre, axis=1).max() > LENGTH / 7
    assert np.linalg.norm(position - centre, axis=1).max() < LENGTH / 15
    np.testing.assert_allclose(position[1::3], poses[1::3].mean(axis=1))


def test_no_pose_needs_to_be_complete():
    poses, centre = turning_animal(2)
    order = np.random.default_rng(1).random((300, 7)).argsort(axis=1)
    poses[order < 3] = np.nan
    position = formats.read_array(poses[:, None]).detections.position
    assert np.linalg.norm(position - centre, axis=1).max() < LENGTH / 15


def test_a_wild_keypoint_of_low_likelihood_is_kept_but_does_not_count():
    poses, centre = turning_animal(2)
    values = np.dstack([poses, np.ones((300, 7))])
    values[10, 0] = [900, 900, 0.03]
    columns = pd.MultiIndex.from_product([["net"], list("abcdefg"), ["x", "y", "likelihood"]])
    frame = pd.DataFrame(values.reshape(300, -1), columns=columns.set_names(["scorer", "bodyparts", "coords"]))
    detections = formats.read_array(frame).detections
    assert detections.keypoints[10, 0].tolist() == [900, 900]
    assert np.linalg.norm(detections.position[10] - centre[10]) < 1
