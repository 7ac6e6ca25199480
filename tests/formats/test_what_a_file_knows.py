"""Numbers, classes, areas, checked rows, times and columns: what a file knows beside its positions."""

import io
import json

import numpy as np
import pytest
import sleap_io

from tests.formats import samples
from tests.formats.samples import export, read
from unswap import formats
from unswap.formats import Column, OptionNeeded


@pytest.mark.parametrize(
    ("ids", "numbers"),
    [
        (["7", "3", ""], [7, 3, 0]),
        (["0", "1", "2"], [3, 1, 2]),
        (["resident", "intruder"], [1, 2]),
        (["ball", "1", str(2**31 - 1), str(2**31 - 2**24)], [2, 1, 3, 2**31 - 2**24]),
    ],
)
def test_an_identity_is_numbered_by_its_id_or_else_a_spare_number(ids, numbers):
    data = samples.text([("frame", "x", "y", "track"), *((0, k, k, name) for k, name in enumerate(ids))])
    assert read(data).detections.identity_number.tolist() == numbers


EARLY_SWAP = samples.text(
    [("frame", "x", "y", "track"), *((t, t, 9 * k, "ab"[k ^ (t > 0)]) for t in range(4) for k in (0, 1))]
)


def test_a_track_continues_the_identity_of_its_number_however_little_they_share():
    source, tracks = read(EARLY_SWAP), np.tile([1, 2], 4)
    assert source.track_names(tracks) == {1: "a", 2: "b"}
    assert source.track_names(tracks + 5) == {6: "b", 7: "a"}
    for key in ("original", "sleap", "deeplabcut", "trackmate"):
        again = read(export(key, source, tracks, EARLY_SWAP))
        names = np.array(again.identity_names)[again.detections.identity - 1]
        assert names.tolist() == np.where(again.detections.position[:, 1] == 0, "a", "b").tolist()


def test_stored_detections_of_version_1_are_named_by_overlap():
    read(EARLY_SWAP).save(file := io.BytesIO())
    arrays = dict(np.load(io.BytesIO(file.getvalue())))
    about = json.loads(arrays["about"].tobytes()) | {"version": 1}
    del arrays["identity_number"], about["report"]["columns"], about["report"]["last_frame"]
    np.savez(old := io.BytesIO(), **arrays | {"about": np.frombuffer(json.dumps(about).encode(), np.uint8)})
    source = formats.Source.load(io.BytesIO(old.getvalue()))
    assert source.track_names(np.tile([1, 2], 4)) == {1: "b", 2: "a"}
    assert read(export("original", source, np.tile([1, 2], 4), EARLY_SWAP)).identity_names == ("b", "a")


def test_classes_and_areas():
    source = read(b"frame,x,y,class,Area (px)\n0,1,1,dog,5\n0,2,2,,0\n0,3,3,cat,\n")
    assert source.detections.category.tolist() == source.category.tolist() == [0, -1, 1]
    np.testing.assert_array_equal(source.detections.area, [5, np.nan, np.nan])
    assert read(b"frame,x,y,size\n0,1,1,large\n").detections.area is None


def test_what_a_person_placed_is_checked():
    labels = samples.sleap_labels()
    old = labels[0].instances[1]
    labels[0].instances[1] = sleap_io.Instance.from_numpy(old.numpy(), labels.skeleton, track=old.track)
    assert np.flatnonzero(read(samples.as_slp(labels)).detections.checked).tolist() == [1]
    drawn = samples.cvat().replace(b'<track id="0"', b'<track source="manual" id="0"')
    drawn = drawn.replace(b'"1" outside="0" occluded="0" keyframe="1"', b'"1" outside="0" occluded="0" keyframe="0"')
    assert np.flatnonzero(read(drawn).detections.checked).tolist() == [0, 2, 3, 4, 5, 6, 7]
    assert read(drawn, identities="ignore").detections.checked is None


def test_trust_checks_every_row():
    data = b"frame,x,y,track\n0,1,1,4\n0,2,2,\n"
    assert read(data).detections.checked is None
    assert read(data, identities="trust").detections.checked.tolist() == [True, True]
    truth = b"1,1,10,20,4,6,1,1,1\n"
    assert read(truth).detections.checked.tolist() == [True]
    assert read(truth, identities="use").detections.checked is None


def test_poses_are_scored_and_worthless_ones_left_out():
    frame = samples.deeplabcut_frame()
    frame.iloc[2, 0:9] = [3.0, 4.0, 0.004] * 3
    source = read(frame.to_csv().encode())
    assert source.report.lines()[1] == "Left out 1: a pose whose keypoints all have a likelihood near 0."
    assert source.detections.score.tolist() == [0.75] * 22
    entries = [{"image_id": 1, "keypoints": [1, 2, 0.5, 3, 6, 1.0, 0, 0, 0]}]
    assert read(json.dumps(entries).encode()).detections.score.tolist() == [0.75]


@pytest.mark.parametrize(
    ("title", "scale", "options"),
    [("time (s)", 1, {}), ("Time", 1, {}), ("time_ms", 1000, {}), ("Zeit", 1, {"columns": "seconds:Zeit"})],
)
@pytest.mark.parametrize(("fps", "jitter"), [(25, 0), (29.97, 0), (30, 0.004), (120, 0)])
def test_times_become_frames_at_their_own_rate(title, scale, options, fps, jitter):
    frames = np.delete(np.arange(5, 300), [3, *range(100, 160)])
    seconds = np.round(frames / fps + np.random.default_rng(0).uniform(-jitter, jitter, len(frames)), 3)
    source = read(samples.text([(title, "x", "y"), *((t * scale, 1, k) for t in seconds for k in (1, 9))]), **options)
    np.testing.assert_array_equal(source.detections.frame, frames.repeat(2))
    assert source.report.fps == pytest.approx(fps, rel=0.002)
    assert source.report.columns[0] == Column(title, "seconds")


def test_the_report_has_every_column_and_names_those_not_used():
    data = b"frame,Wer,x,y,Breite,Hoehe,score\n0,a,1,2,3,4,0.5\n"
    report = read(data).report
    assert [column.role for column in report.columns] == ["frame", None, "x", "y", None, None, "score"]
    assert report.notes == ("Columns that were not used: Wer, Breite, Hoehe. The option columns gives them roles.",)
    source = read(data, columns="identity:Wer,w:Breite,h:Hoehe,score:", anchor="centre")
    assert [column.role for column in source.report.columns] == ["frame", "identity", "x", "y", "w", "h", None]
    assert source.detections.score is None


@pytest.mark.parametrize("name", ["csv", "mot", "trackpy", "supervision", "trackmate-csv"])
def test_the_reported_roles_given_back_read_the_same(name):
    report = samples.source(name).report
    roles = dict.fromkeys(formats.ROLES, "") | {c.role: k + 1 for k, c in enumerate(report.columns) if c.role}
    assert read(samples.data(name), format=report.format, columns=roles).report == report


def test_a_column_has_one_role():
    with pytest.raises(OptionNeeded, match="the column 'x' cannot be both x and y"):
        read(b"frame,x,y\n0,1,2\n", columns="x:x,y:2")


@pytest.mark.parametrize("name", samples.SAMPLES)
def test_exporters_say_whether_they_carry_names(name):
    source = samples.source(name)
    for exporter in formats.exporters_for(source):
        if exporter.needs == "original" or (name == "mot" and exporter.needs is None):
            plain, named = (
                export(exporter.key, source, samples.animals_of(source) + 1, samples.data(name), names=names)
                for names in ({}, {1: "Nemo"})
            )
            assert (plain != named) == exporter.carries_names, exporter.key
