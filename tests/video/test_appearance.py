"""Descriptors tell individuals apart, for boxes and for points, and say nothing where there is no picture."""

import io
import zipfile
from dataclasses import replace

import numpy as np
import pytest
from PIL import Image, ImageDraw

from unswap import Detections, InputError
from unswap.video import VideoIndex, describe, guess_first_frame, mismatches

FRAMES = 60
RED, BLUE, GREEN = (200, 40, 40), (40, 60, 200), (40, 170, 60)


def film(path, looks, size, panning=False):
    """Each look is a top and a bottom colour. The objects cross a ground that changes colour from side to side."""
    random = np.random.default_rng(0)
    ground = Image.fromarray(random.integers(60, 200, (6, 24, 3), np.uint8)).resize((960, 200))
    frame, who = np.divmod(np.arange(FRAMES * len(looks)), len(looks))
    position = np.column_stack([160 + 120 * np.sin(frame / 14 + 2 * who), 40 + 60 * who])
    with zipfile.ZipFile(path, "w") as archive:
        for number in range(FRAMES):
            image, file = ground.crop((8 * number * panning, 0, 320 + 8 * number * panning, 200)), io.BytesIO()
            for centre, (top, bottom) in zip(position[frame == number], looks, strict=True):
                bounds = [*(centre - np.divide(size, 2)), *(centre + np.divide(size, 2))]
                ImageDraw.Draw(image).pieslice(bounds, 180, 360, top)
                ImageDraw.Draw(image).pieslice(bounds, 0, 180, bottom)
            image.save(file, "JPEG")
            archive.writestr(f"{number}.jpg", file.getvalue())
    return Detections(frame=frame + 1, position=position + random.normal(0, 0.7, position.shape)), who


def separation(embedding, detections, who):
    """The chance that two views of one object, 20 frames or more apart, are nearer than views of two."""
    a, b = np.nonzero(detections.frame[:, None] + 20 <= detections.frame)
    distance, same = np.linalg.norm(embedding[a] - embedding[b], axis=1), who[a] == who[b]
    return 1 - np.searchsorted(np.sort(distance[~same]), distance[same]).mean() / (~same).sum()


@pytest.mark.parametrize("panning", [False, True])
def test_figures_differ_by_where_they_wear_a_colour(panning, tmp_path):
    points, who = film(tmp_path / "a.zip", [(RED, BLUE), (BLUE, RED), (RED, GREEN)], (20, 50), panning)
    boxes = replace(points, size=np.tile([26, 54], (len(who), 1)))
    embedding = describe(boxes, tmp_path / "a.zip", 1)
    assert embedding.dtype == np.float32
    assert separation(embedding, boxes, who) > 0.99


@pytest.mark.parametrize("diameter", [8, 40])
def test_points_of_unknown_size_differ_by_shade_of_grey(diameter, tmp_path):
    points, who = film(tmp_path / "a.zip", [[(shade,) * 3] * 2 for shade in (10, 35, 240)], (diameter, diameter))
    assert separation(describe(points, tmp_path / "a.zip", 1), points, who) > 0.99


def test_identical_objects_are_not_told_apart(tmp_path):
    points, who = film(tmp_path / "a.zip", [(RED, RED)] * 3, (24, 24))
    assert separation(describe(points, tmp_path / "a.zip", 1), points, who) < 0.7


def test_units_and_the_first_frame_are_honoured_and_progress_is_reported(tmp_path):
    points, _ = film(tmp_path / "a.zip", [(RED, RED), (BLUE, BLUE)], (24, 24))
    microns, done = Detections(frame=points.frame + 99, position=points.position / 4), []
    embedding = describe(microns, tmp_path / "a.zip", 100, done.append, scale=4)
    np.testing.assert_allclose(embedding, describe(points, tmp_path / "a.zip"), atol=1e-3)
    assert done == sorted(done)
    assert (len(done) > FRAMES, done[-1]) == (True, 1)
    with pytest.raises(InputError, match="scale"):
        describe(points, tmp_path / "a.zip", scale=0)


def test_rows_without_a_picture_are_unknown(tmp_path):
    film(tmp_path / "a.zip", [(RED, RED)], (24, 24))
    position = [[50, 50], [50, 50], [50, 50], [-900, 50], [1e14, 1e14], [0, 0], [60, 60]]
    size = [[20, 20]] * 6 + [[0, 0]]
    for sizes in (size, None):
        odd = Detections(frame=[0, 1, FRAMES + 1, 2, 2, 2, 3], position=position, size=sizes)
        unknown = np.isnan(describe(odd, tmp_path / "a.zip", 1))
        assert unknown.all(axis=1).tolist() == unknown.any(axis=1).tolist() == [1, 0, 1, 1, 1, 0, 0]
        assert np.isnan(describe(odd, tmp_path / "a.zip", 5000)).all()
    assert np.isfinite(describe(Detections(frame=[1], position=[[9, 9]]), tmp_path / "a.zip")).all()


INDEX = VideoIndex(frame_count=100, width=640, height=480)


def spanning(first, last, corner=(600, 450)):
    return Detections(frame=[first, last], position=[(10, 10), corner])


@pytest.mark.parametrize(
    ("first", "last", "convention", "expected"),
    [
        (0, 99, None, 0),
        (1, 100, None, 1),
        (7, 50, 0, 0),
        (7, 50, 1, 1),
        (0, 99, 1, 0),
        (1, 100, 0, 1),
        (500, 590, 1, 500),
    ],
)
def test_the_first_frame_is_guessed_from_the_format_and_the_length(first, last, convention, expected):
    assert guess_first_frame(spanning(first, last), INDEX, convention) == expected


def test_a_length_or_size_that_disagrees_is_put_in_words():
    assert mismatches(spanning(1, 100), INDEX, 1) == []
    assert mismatches(spanning(1, 100, (1200, 900)), INDEX, 1, scale=0.5, image_size=(1280, 960)) == []
    for detections, more, words in [
        (spanning(1, 101), {}, "The video is shorter than the detections"),
        (spanning(2, 101), {}, "1 of them have no picture. Check the first frame"),
        (spanning(1, 50), {}, "skipped frames"),
        (spanning(1, 100, (1200, 900)), {}, "50% of the detections lie outside"),
        (spanning(1, 100, (0.9, 0.9)), {}, "top left"),
        (spanning(1, 100), {"image_size": (1280, 960)}, "Set the scale to 0.5."),
        (spanning(1, 100), {"image_size": (480, 640)}, "cropped or turned"),
    ]:
        [message] = mismatches(detections, INDEX, 1, **more)
        assert words in message
