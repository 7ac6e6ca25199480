"""Filled gaps, long videos, and what other tools expect of a new file."""

import io
import tracemalloc
from xml.etree import ElementTree

import numpy as np
import pandas as pd
import pytest

from tests.formats import samples
from tests.formats.samples import ANIMAL, assert_is_the_scene, export, read
from unswap import InputError, formats

GAPS = b"frame,x,y,w,h\n0,0,10,2,2\n3,3,16,8,2\n1,50,50,1,1\n7,7,7,2,2\n"


def filled(key, source, tracks, gaps, **result):
    formats.export(key, file := io.BytesIO(), source, formats.Result(np.asarray(tracks), **result), fill_gaps=gaps)
    return file.getvalue()


def test_short_gaps_are_filled_and_marked():
    assert filled("csv", read(GAPS), [1, 1, 0, 1], 2).decode().splitlines() == [
        "detection,frame,track,x,y,w,h,seen",
        "0,0,1,0,10,2,2,1",
        "2,1,0,50,50,1,1,1",
        ",1,1,1,12,4,2,0",
        ",2,1,2,14,6,2,0",
        "1,3,1,3,16,8,2,1",
        "3,7,1,7,7,2,2,1",
    ]
    assert filled("csv", read(GAPS), [1, 1, 0, 1], 1).count(b",1\n") == 4


@pytest.mark.parametrize("name", ["mot", "sleap-csv"])
@pytest.mark.parametrize("key", [key for key, exporter in formats.EXPORTERS.items() if exporter.fills_gaps])
def test_a_filled_row_is_in_its_place_and_is_marked(name, key):
    source = samples.source(name)
    data = filled(key, source, ANIMAL + 1, 5, confidence=np.ones(23))
    if key == "cvat":
        (box,) = ElementTree.fromstring(data).findall(".//box[@keyframe='0']")
        assert (box.get("frame"), box.get("outside")) == ("3", "0")
        assert float(box.get("ytl")) + float(box.get("ybr")) == 2 * 216.5
    else:
        again = read(data)
        assert_is_the_scene(again, ANIMAL)
        assert [(item.count, "filled in" in item.reason) for item in again.report.left_out] == [(1, True)]


@pytest.mark.parametrize(
    ("key", "data", "gaps", "message"),
    [
        ("mot", GAPS, 2, "cannot mark rows as filled in; to fill gaps, choose from csv,"),
        ("deeplabcut", b"frame,x,y,z\n" + b"1,2,3,4\n" * 4, 2, "cannot mark rows"),
        ("csv", GAPS, -1, "fill_gaps must be"),
        ("csv", GAPS.replace(b"7,7,7", b"900000000,7,7"), 10**9, "would add more than"),
    ],
)
def test_gaps_that_cannot_be_filled_are_refused(key, data, gaps, message):
    with pytest.raises(InputError, match=message):
        filled(key, read(data), [1, 1, 0, 1], gaps)


@pytest.mark.parametrize("key", ["deeplabcut", "deeplabcut-h5"])
def test_a_late_start_is_written_in_blocks(key, tmp_path):
    start, tracks = 200_000, np.arange(20) + 1
    source = read(samples.text([("frame", "x", "y"), *((start + k, k, 5) for k in tracks)]))
    export(key, samples.source("csv"), ANIMAL + 1)  # loads the libraries
    tracemalloc.start()
    formats.export(key, tmp_path / "out", source, formats.Result(tracks))
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < start * 60 * 8 / 3
    if key == "deeplabcut":
        lines = (tmp_path / "out").read_text().splitlines()
        assert (len(lines), lines[5], lines[-1]) == (start + 24, "1" + "," * 60, f"{start + 19}{',' * 57},20,5,1")
    else:
        end = pd.read_hdf(tmp_path / "out", start=start - 1)
        assert (end.index.tolist(), end.count().tolist()) == (list(range(start - 1, start + 20)), [1] * 60)


@pytest.mark.parametrize("key", ["deeplabcut", "deeplabcut-h5"])
def test_an_absurd_number_of_frames_is_refused_before_anything_is_written(key):
    source = read(b"frame,x,y\n20000000,1,1\n20000199,1,1\n")
    with pytest.raises(InputError, match="20,000,199 frames are too many"):
        formats.export(key, file := io.BytesIO(), source, formats.Result(np.array([1, 1])))
    assert file.getvalue() == b""


def test_deeplabcut_in_3d_has_no_likelihood():
    data = export("deeplabcut", read(b"frame,x,y,z,score\n0,1,2,3,0.5\n"), [1])
    assert data.splitlines()[3:] == [b"coords,x,y,z", b"0,1,2,3"]


def test_trackmate_has_every_setting_that_fiji_looks_for():
    root = ElementTree.fromstring(export("trackmate", samples.source("mot"), ANIMAL + 1))
    assert root.find("Settings/DetectorSettings").attrib == {"DETECTOR_NAME": "MANUAL_DETECTOR", "RADIUS": "7.5"}
    assert root.find("Settings/TrackerSettings").attrib == {"TRACKER_NAME": "MANUAL_TRACKER"}
    assert [child.tag for child in root] == ["Log", "Model", "Settings", "GUIState", "DisplaySettings"]
