"""Unswap's own files, which speak in detection ids."""

import io
import zipfile

import numpy as np
import pandas as pd
import pytest

from tests.formats import samples
from tests.formats.samples import ANIMAL, export, read
from unswap import Answer, InputError, formats
from unswap.draws import Draws
from unswap.paper import fit_linear_model, smooth

WITH_A_MISS = b"frame,x,y,w,h,score\n0,1.5,2,3,4,0.9\n1,,,,,\n2,2.25,3,3,4,0.8\n2,50,60,3,4,0.1\n"


def test_tracks_csv_is_exactly_the_fixed_interface():
    assert export("csv", read(WITH_A_MISS), [1, 1, 0], names={1: "Nemo"}) == (
        b"detection,frame,track,x,y,w,h\n0,0,1,1.5,2,3,4\n2,2,1,2.25,3,3,4\n3,2,0,50,60,3,4\n"
    )
    assert export("csv", read(b"frame,x,y,z\n7,1,2,3\n"), [2]) == b"detection,frame,track,x,y,z\n0,7,2,1,2,3\n"


def test_our_clutter_and_confidence_are_not_read_as_an_identity_and_a_score():
    detections = read(export("csv-confidence", read(WITH_A_MISS), [1, 1, 0], confidence=np.ones(3))).detections
    assert (detections.identity.tolist(), detections.score) == ([1, 1, 0], None)


@pytest.mark.parametrize("name", ["=1+1", "+1", "-1+A1", "@SUM(A1)", " =1", "\t=1"])
def test_names_stay_text_in_a_spreadsheet(name):
    data = export("csv-confidence", read(WITH_A_MISS), [1, 1, 0], confidence=[0.99999, 0.5, 0.25], names={1: name})
    table = pd.read_csv(io.BytesIO(data), keep_default_na=False)
    assert table["name"].tolist() == [f"'{name.strip()}"] * 2 + [""]
    assert table["confidence"].tolist() == [1, 0.5, 0.25]


def test_mot_counts_from_one_and_has_no_clutter():
    source = read(WITH_A_MISS)
    assert export("mot", source, [1, 1, 0]) == b"1,1,0,0,3,4,0.9,-1,-1,-1\n3,1,0.75,1,3,4,0.8,-1,-1,-1\n"
    archive = zipfile.ZipFile(io.BytesIO(export("mot-gt", source, [1, 0, 0])))
    assert (archive.read("gt/gt.txt"), archive.read("gt/labels.txt")) == (b"1,1,0,0,3,4,1,1,1\n", b"object\n")


def test_napari_wants_z_y_x_by_track_and_time():
    source = read(b"frame,x,y,z\n2,1,2,3\n1,4,5,6\n1,7,8,9\n")
    assert export("napari", source, [1, 2, 1]) == b"track_id,t,z,y,x\n1,0,9,8,7\n1,1,3,2,1\n2,0,6,5,4\n"


def test_draws_are_indexed_by_detection_id():
    draws = Draws(np.array([0, 0, 1]), np.arange(12).reshape(2, 3, 2))
    z = np.load(io.BytesIO(export("draws", read(WITH_A_MISS), [1, 1, 0], draws=draws)))["z"]
    assert (z.shape, z.dtype.kind, z[..., 1].any()) == ((2, 3, 4), "i", False)
    np.testing.assert_array_equal(z[..., [0, 2, 3]], draws.to_array())


def test_trajectories_run_through_gaps():
    source = samples.source("csv")
    paths = smooth(source.detections, ANIMAL + 1, fit_linear_model(source.detections, ANIMAL + 1))
    table = pd.read_csv(io.BytesIO(export("trajectories", source, ANIMAL + 1, trajectories=paths, names={3: "Nemo"})))
    assert list(table) == ["track", "frame", "x", "y", "sd_x", "sd_y", "seen", "name"]
    assert table.loc[table["seen"] == 0, ["track", "frame", "name"]].to_numpy().tolist() == [[3, 3, "Nemo"]]
    np.testing.assert_allclose(table[["x", "y", "sd_x", "sd_y"]], np.hstack([paths.mean, paths.sd]))


def test_answers_survive_a_round_trip_as_detection_ids():
    source, file = read(WITH_A_MISS), io.BytesIO()
    answers = [Answer(0, 1, "same"), Answer(0, 2, "b_not_object")]
    formats.write_answers(file, answers, source)
    assert file.getvalue() == b"a,b,answer\n0,2,same\n0,3,b_not_object\n"
    for given in (answers, [], [*answers, Answer(2, 0, "different", 0.75)]):
        formats.write_answers(file := io.BytesIO(), given, source)
        assert formats.read_answers(io.BytesIO(file.getvalue()), source) == given
    resaved = " Answer ;A;B\r\n\r\n Same ;0.0;2\r\n".encode("utf-16")
    assert formats.read_answers(io.BytesIO(resaved), source) == answers[:1]


@pytest.mark.parametrize(
    ("row", "message"),
    [
        ("0,1,same", "no detection 1: that row was left out"),
        ("0,9,same", "no detection 9: the ids run from 0 to 3"),
        ("0,-1,same", "no detection -1"),
        ("0,2.5,same", "whole numbers"),
        ("3,3,same", "both are 3"),
        ("0,2,maybe", "not 'maybe'"),
    ],
)
def test_a_bad_answer_is_named(row, message):
    with pytest.raises(InputError, match=f"answers.csv: line 3: .*{message}"):
        formats.read_answers(io.BytesIO(f"a,b,answer\n0,2,same\n{row}\n".encode()), read(WITH_A_MISS), "answers.csv")


@pytest.mark.parametrize(
    ("key", "tracks", "message"),
    [
        ("pdf", [1, 1, 0], "no export 'pdf'"),
        ("draws", [1, 1, 0], "needs the draws"),
        ("csv", [1], "3 whole numbers"),
        ("deeplabcut", [0, 0, 0], "every detection is clutter"),
    ],
)
def test_a_failed_export_leaves_the_earlier_file(tmp_path, key, tracks, message):
    path = tmp_path / "tracks"
    path.write_text("earlier")
    with pytest.raises(InputError, match=message):
        formats.export(key, path, read(WITH_A_MISS), formats.Result(np.array(tracks)))
    assert path.read_text() == "earlier"


def test_a_wide_export_that_would_be_huge_is_refused():
    with pytest.raises(InputError, match="too many for a format with columns"):
        export("deeplabcut", read(b"frame,x,y\n0,1,1\n1000000000000,1,1\n"), [1, 1])
