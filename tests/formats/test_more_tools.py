"""What is particular to each of the tools in `more_samples`."""

import csv
import io
import json
from xml.etree import ElementTree

import h5py
import numpy as np
import pandas as pd
import pynwb
import pytest

from tests.formats import more_samples, samples
from tests.formats.samples import ANIMAL, FRAME, IMAGE, POSES, animals_of, assert_is_the_scene, export, read, text
from tests.formats.test_saved_forms import FORMS
from unswap.formats import OptionNeeded


def mended(data, **options):
    source = read(data, **options)
    return export("original", source, animals_of(source) + 1, data)


def split(source):
    """The swap undone, and a fourth animal from frame 5 on."""
    return np.where((animals_of(source) == 2) & (source.detections.frame > 4), 9, samples.mended(source))


# By sample: its separator, how many rows its header has, the frame's column, in the order that `FORMS` takes them.
TEXTS = {
    "kitti": (" ", 0, 0),
    "stanford-drone": (" ", 0, 5),
    "visdrone": (",", 0, 0),
    "trex-table": (",", 1, 0),
    "via-csv": (",", 1, 1),
}


@pytest.mark.parametrize("form", FORMS)
@pytest.mark.parametrize("name", TEXTS)
def test_a_saved_form_is_read_and_corrected(name, form):
    separator, header, column = TEXTS[name]
    rows = list(csv.reader(io.StringIO(samples.data(name).decode()), delimiter=separator))
    data = FORMS[form](rows[:header], rows[header:], column)
    data = data.encode() if isinstance(data, str) else data
    assert read(data).report.format == name
    assert_is_the_scene(read(data))
    assert_is_the_scene(read(mended(data)), ANIMAL)


@pytest.mark.parametrize("form", [form for form in FORMS if "zip" not in form])
def test_trex_files_are_read_however_they_were_saved(form):
    files = {}
    for name, data in samples.unzipped(samples.data("trex-csv")).items():
        header, *rows = csv.reader(io.StringIO(data.decode()))
        files[name] = FORMS[form]([header], rows, 0)
    assert_is_the_scene(read(samples.zipped(files)))
    assert_is_the_scene(read(mended(samples.zipped(files))), ANIMAL)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
@pytest.mark.parametrize("name", ["isbi", "icy", "label-studio", "via-project", "datumaro", "mtrackj", "mtrack2"])
def test_documents_are_read_in_any_encoding(name, encoding):
    data = ("\n" + samples.data(name).decode()).replace("\n", "\r\n").encode(encoding)
    assert_is_the_scene(read(mended(data, **samples.options(name)), **samples.options(name)), ANIMAL)


def test_trex_rows_move_whole_and_a_new_animal_gets_a_file():
    source = samples.source("trex-npz")
    assert (source.report.pixel_size, source.report.fps, source.report.image_size) == (0.5, 25, IMAGE)
    files = samples.unzipped(export("original", source, split(source), samples.data("trex-npz"), names={9: "new"}))
    first, third, new = (np.load(io.BytesIO(files[f"data/tank_fish{k}.npz"])) for k in (0, 2, 9))
    np.testing.assert_array_equal(first["num_pixels"], samples.CENTRE[ANIMAL == 0, 0] / 2)
    assert (third["missing"].tolist(), third["X"][7], third["frame"][7]) == ([0, 0, 0, 1, 0, 1, 1, 1], np.inf, 7)
    assert (new["id"].tolist(), new["frame"].tolist(), new["X"].dtype) == ([9], [5, 6, 7], np.float32)


def test_trex_asks_which_video_and_leaves_out_filled_frames():
    table = "frame,X,Y,missing\n0,1,{0},0\n1,1,{0},1\n2,1,{0},0\n"
    data = samples.zipped({f"{video}_id{k}.csv": table.format(k) for video in "ab" for k in range(2)})
    with pytest.raises(OptionNeeded, match="2 videos"):
        read(data)
    assert read(data, video="b").detections.frame.tolist() == [0, 0, 2, 2]


def test_anipose_is_one_animal_in_3d():
    fields = ("x", "y", "z", "error", "ncams", "score")
    header = [*(f"{part}_{field}" for part in ("Nose", "tail_base") for field in fields), "M_00", "center_0", "fnum"]
    source = read(text([header, *([t, 2, 3, 1, 2, 0.9, t + 2, 4, 5, 1, 2, 0.8, 1, 0, t + 5] for t in range(3))]))
    assert (source.keypoint_names, source.report.identities) == (("Nose", "tail_base"), 1)
    assert (source.detections.frame.tolist(), source.detections.position[1].tolist()) == ([5, 6, 7], [2, 3, 4])


def test_an_npz_gains_a_column_of_tracks_and_keeps_the_rest():
    data = more_samples.npz(frame=FRAME, x=samples.CENTRE[:, 0].astype(">f4"), y=samples.CENTRE[:, 1], fps=25)
    back = np.load(io.BytesIO(mended(data)))
    assert (back["track"].tolist(), back["x"].dtype, back["fps"]) == ((ANIMAL + 1).tolist(), ">f4", 25)
    matrix = more_samples.npz(detections=np.column_stack([FRAME, samples.CENTRE]))
    np.testing.assert_array_equal(np.load(io.BytesIO(mended(matrix)))["detections"][:, 3], ANIMAL + 1)


def test_icy_tracks_have_a_detection_in_every_frame_and_links_follow():
    data = more_samples.icy('<link from="900" to="902"/>')
    source = read(data)
    removed = (animals_of(source) == 0) & (source.detections.frame == 2)
    root = ElementTree.fromstring(export("original", source, samples.mended(source), data, removed=removed))
    tracks = {track.get("id"): list(track) for track in root.iter("track")}
    assert all([int(spot.get("t")) for spot in spots] == list(range(8)) for spots in tracks.values())
    assert [(spot.get("type"), float(spot.get("x"))) for spot in tracks["900"][1:3]] == [("1", 104.75), ("2", 109.25)]
    assert root.find("linklist/link").attrib == {"from": "901", "to": "902"}


def test_label_studio_shows_boxes_between_keyframes_and_to_the_end():
    keyframes = [(2, 100, 50, True), (4, 120, 50, False), (7, 200, 50, True)]
    data = more_samples.label_studio_task([more_samples.label_studio_region("a", keyframes)])
    with pytest.raises(OptionNeeded, match="image_size"):
        read(data)
    found = read(data, image_size=IMAGE).detections
    assert (found.frame.tolist(), found.position[:, 0].tolist()) == ([2, 3, 4, 7, 8], [100, 110, 120, 200, 200])
    assert found.checked.tolist() == [True, False, True, True, False]


def test_label_studio_turns_a_box_about_its_corner():
    region = more_samples.label_studio_region("a", [(1, 110, 55, False)])
    region["value"]["sequence"][0]["rotation"] = 90
    found = read(more_samples.label_studio_task([region]), image_size=IMAGE).detections
    assert (found.position.tolist(), found.size.tolist()) == ([[95, 60]], [[10, 20]])


def test_label_studio_joins_regions_and_what_referred_to_them():
    halves = [[(1, 100, 50, True), (4, 130, 50, False)], [(6, 150, 50, True), (8, 170, 50, False)]]
    regions = [more_samples.label_studio_region(name, keys) for name, keys in zip("ab", halves, strict=True)]
    data = more_samples.label_studio_task([*regions, {"type": "choices", "id": "b", "value": {"choices": ["ill"]}}])
    back = json.loads(export("original", read(data, image_size=IMAGE), np.ones(7, int), data))
    region, choice = back[0]["annotations"][0]["result"]
    assert region["value"]["sequence"] == regions[0]["value"]["sequence"] + regions[1]["value"]["sequence"]
    assert (region["id"], choice["id"]) == ("a", "a")


def test_via_finds_its_identities_by_name_or_by_option_and_adds_them_if_there_are_none():
    data = samples.data("via-csv").replace(b'""track""', b'""ring""')
    assert read(data).report.identities == 0
    assert_is_the_scene(read(data, columns="identity:ring"))
    assert_is_the_scene(read(mended(data)), ANIMAL)
    assert json.loads(pd.read_csv(io.BytesIO(mended(data)))["region_attributes"][0]) == {"ring": "1", "track": "1"}


def test_a_via_project_needs_the_rate_and_keeps_its_options():
    data = samples.data("via-project")
    with pytest.raises(OptionNeeded, match="fps"):
        read(data)
    before, after = json.loads(data), json.loads(mended(data, fps=25))
    assert (after["attribute"], after["metadata"]["1_bout"]) == (before["attribute"], before["metadata"]["1_bout"])
    assert [after["metadata"][f"1_{row}"]["av"]["4"] for row in range(23)] == list(map(str, ANIMAL))


def test_datumaro_gets_keyframes_where_tracks_were_cut():
    items = json.loads(mended(samples.data("datumaro")))["items"]
    assert [item["annotations"][0]["attributes"]["keyframe"] for item in items] == [t in (0, 3, 4, 7) for t in range(8)]
    assert samples.source("datumaro").report.image_size == IMAGE


def test_mtrackj_numbers_its_tracks_within_clusters():
    data = samples.data("mtrackj").replace(b"Track 3", b"Cluster 2 00FF00\nTrack 1")
    assert read(data).identity_names == ("1:1", "1:2", "2:1")
    assert_is_the_scene(read(mended(data)), ANIMAL)
    assert [line for line in mended(data).splitlines() if not line.startswith(b"Point")] == [
        line for line in data.splitlines() if not line.startswith(b"Point")
    ]


@pytest.mark.parametrize(("order", "boxes"), [("tiks", False), ("iskt", False), ("tsi", True)])
def test_movement_is_read_by_the_names_of_its_axes(order, boxes):
    data = more_samples.movement(order, boxes)
    source = read(data)
    assert_is_the_scene(source)
    assert source.report.geometry == ("boxes" if boxes else "poses")
    with h5py.File(io.BytesIO(export("original", source, split(source), data, names={9: "d"}))) as file:
        assert file["individuals"].asstr()[:].tolist() == ["a", "b", "c", "d"]
        assert [len(axis[0]) for axis in file["position"].dims] == list(file["position"].shape)


def test_xarray_opens_the_corrected_file():
    xarray, _ = map(pytest.importorskip, ("xarray", "h5netcdf"))
    dataset = xarray.Dataset(
        {"position": (("time", "individuals", "keypoints", "space"), more_samples.by_slot(POSES))},
        {"individuals": ["a", "b", "c"], "keypoints": samples.NODES, "space": ["x", "y"], "time": np.arange(8)},
    )
    dataset["speed"] = dataset.position.isel(keypoints=0, space=0, drop=True).T
    source = read(data := samples.saved(".nc", lambda path: dataset.to_netcdf(path, engine="h5netcdf")))
    corrected = export("original", source, split(source), data, names={9: "d"})
    back = samples.loaded(corrected, ".nc", lambda path: xarray.load_dataset(path, engine="h5netcdf"))
    np.testing.assert_array_equal(back.position.sel(individuals="a"), POSES[ANIMAL == 0])
    np.testing.assert_array_equal(back.speed.sel(individuals="d").dropna("time"), POSES[ANIMAL == 2][-3:, 0, 0])


@pytest.mark.parametrize("sparse", [False, True])
def test_pynwb_opens_the_corrected_file(sparse, tmp_path):
    labels = np.where(FRAME >= 5, np.array([0, 2, 1])[samples.LABEL], samples.LABEL) if sparse else samples.LABEL
    data = more_samples.nwb(sparse, labels)
    source = read(data)
    assert_is_the_scene(source, labels)
    assert (source.keypoint_names, source.skeleton, source.report.fps) == (tuple(samples.NODES), ((0, 1), (0, 2)), 25)
    tracks = split(source)
    tracks[source.detections.frame == 3] = [3, 2]
    (tmp_path / "a.nwb").write_bytes(export("original", source, tracks, data, names={9: "late"}))
    with pynwb.NWBHDF5IO(tmp_path / "a.nwb") as file:
        module = file.read().processing["behavior"]
        for name, track in {"fly0": 1, "fly1": 2, "fly2": 3, "track_9": 9}.items():
            series = module[name].pose_estimation_series["left"]
            seen = ~np.isnan(series.data[:, 0])
            np.testing.assert_array_equal(series.data[:][seen], source.detections.keypoints[tracks == track, 1])
            np.testing.assert_allclose(
                np.array(series.get_timestamps())[seen] * 25, source.detections.frame[tracks == track]
            )
    assert len(POSES) == read((tmp_path / "a.nwb").read_bytes()).report.detections
