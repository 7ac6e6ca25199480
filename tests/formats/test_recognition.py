"""A format is recognised on evidence. A reading that is not like detections is questioned, and a refusal says why."""

import io
import json
import pickle

import numpy as np
import pytest
import scipy.io

from tests.formats import more_samples, samples
from tests.formats.samples import edited_hdf5, export, read, text, zipped
from unswap import InputError
from unswap.formats import OptionNeeded, limits


def walk(seed, objects=4, frames=60):
    """Whole-numbered boxes that move smoothly, by column name, in order of frame."""
    random = np.random.default_rng(seed)
    start, speed = random.uniform(150, 900, (objects, 2)), random.uniform(1, 2.5, (objects, 2))
    corner = start + np.arange(frames)[:, None, None] * speed * random.choice([-1, 1], (objects, 2))
    left, top = np.round(corner).reshape(-1, 2).T
    w, h = np.tile(random.integers(25, 60, (objects, 2)), (frames, 1)).T + random.integers(0, 2, (2, len(left)))
    frame, track = np.indices((frames, objects)).reshape(2, -1) + 1
    boxes = {
        "frame": frame,
        "id": track,
        "left": left,
        "top": top,
        "w": w,
        "h": h,
        "right": left + w,
        "bottom": top + h,
    }
    return {name: values.astype(int) for name, values in boxes.items()} | {
        "row": np.arange(len(frame)),
        "rank": random.random((frames, objects)).argsort(axis=1).ravel(),
        "percent": random.integers(50, 100, len(frame)),
        "score": random.uniform(0.5, 1, len(frame)).round(3),
        **{str(constant): np.full(len(frame), constant) for constant in (-1, 0, 1)},
    }


def saved(scene, layout, by_track=False, header=None):
    order = np.argsort(scene["id"], kind="stable") if by_track else slice(None)
    rows = list(zip(*(scene[name][order].tolist() for name in layout.split()), strict=True))
    return text([header.split(), *rows] if header else rows)


def assert_has_the_boxes(source, scene):
    found = source.detections
    read_rows = np.column_stack([found.frame, found.position - found.size / 2, found.size]).tolist()
    rows = np.column_stack([scene[name] for name in ("frame", "left", "top", "w", "h")]).tolist()
    assert sorted(read_rows) == sorted(rows)
    assert not [note for note in source.report.notes if "Check how" in note]


scenes = pytest.mark.parametrize(("seed", "objects"), [(0, 1), (1, 2), (2, 4), (3, 12)])


@scenes
@pytest.mark.parametrize(
    ("layout", "key"),
    [
        ("frame id left top w h", "mot"),
        ("frame -1 left top w h score -1 -1 -1", "mot"),
        ("frame row left top w h score", "mot"),
        ("frame rank left top w h score", "mot"),
        ("frame 0 left top w h score", "mot"),
        ("frame id left top w h 1 1 1", "mot"),
        ("frame id left top w h 0 0 0 0", "mot"),
        ("frame id left top w h 1 1 1 1", "mot"),
        ("id left top right bottom frame 0 0 1", "stanford-drone"),
        ("id left top right bottom frame 0 0 0 1", "stanford-drone"),
    ],
)
def test_a_table_with_no_header_is_read_as_what_it_behaves_like(layout, key, seed, objects):
    scene = walk(seed, objects)
    source = read(saved(scene, layout, by_track=layout.startswith("id")))
    assert source.report.format == key
    assert_has_the_boxes(source, scene)


@pytest.mark.parametrize(("seed", "objects"), [(1, 2), (2, 4), (3, 12)])
@pytest.mark.parametrize(
    "layout",
    [
        "frame id left top right bottom",
        "frame -1 left top right bottom score",
        "id frame left top w h",
        "id left top right bottom frame",
        "row frame left top w h",
        "frame left top w h percent",
        "frame left top w h score 0",
        "frame left top right bottom id",
    ],
)
def test_other_columns_are_not_taken_for_mot(layout, seed, objects):
    scene = walk(seed, objects)
    data = saved(scene, layout, by_track=layout.startswith("id"))
    with pytest.raises(OptionNeeded, match="it has no header") as caught:
        read(data)
    assert (caught.value.option, len(caught.value.columns)) == ("columns", len(layout.split()))
    places = {name: place + 1 for place, name in enumerate(layout.split())}
    roles = {name: places[name] for name in places.keys() & {"frame", "left", "top", "w", "h", "right", "bottom"}}
    assert_has_the_boxes(read(data, columns=roles), scene)


def test_a_stated_format_is_obeyed_with_a_warning():
    source = read(saved(walk(0), "frame id left top right bottom"), format="mot")
    assert "Check how the file was read: the widths and heights move with the boxes" in source.report.notes[-1]


def test_two_readings_that_fit_are_asked_about():
    data = b"1,2,30,40,50,60,0,0,1,1\n"
    with pytest.raises(OptionNeeded, match="Stanford Drone annotations or as MOTChallenge") as caught:
        read(data)
    assert [read(data, format=key).detections.frame.tolist() for key in caught.value.choices] == [[60], [1]]


@pytest.mark.parametrize(
    ("layout", "words"),
    [
        ("id frame left top", "the frames and the ids seem to be exchanged"),
        ("row -1 left top", "the frames only number the rows"),
        ("frame rank left top", "identities mostly jump"),
        ("frame id left top", None),
    ],
)
def test_a_table_with_a_header_is_checked_too(layout, words):
    notes = read(saved(walk(5), layout, header="frame track x y")).report.notes
    assert [words in note for note in notes] == [True] * bool(words)


def test_unrelated_images_are_not_a_video():
    scene = walk(0, 2) | dict(zip(("left", "top"), np.random.default_rng(0).uniform(0, 900, (2, 120)), strict=True))
    assert "not of one video" in read(saved(scene, "frame -1 left top w h score")).report.notes[-1]


def test_ignored_regions_are_left_out_wherever_they_are():
    regions = text([t, 0, 5, 5, 90, 40, 0, 0, 0, 0] for t in range(1, 150))
    source = read(regions + more_samples.visdrone())
    assert (source.report.format, source.report.detections, source.class_names) == ("visdrone", 23, ("4",))
    mot15 = read(b"1,1,10,10,5,9,1,4.4,5.5,0\n1,2,50,10,5,9,0,-1,-1,-1\n")
    assert (mot15.report.format, mot15.ids.tolist()) == ("mot", [0])


def test_a_bad_cell_is_reported_in_the_format_that_the_other_rows_have():
    with pytest.raises(InputError, match="line 2, column 7: expected a number, not 'x240"):
        read(more_samples.kitti().replace(b" 240.25", b" x240.25"))


def test_yolo_ids_after_the_class_may_be_large_and_stay_second():
    data = more_samples.yolo_with_ids(first=27, step=4)
    source = read(data, image_size=samples.IMAGE)
    samples.assert_is_the_scene(source)
    back = samples.unzipped(export("original", source, samples.animals_of(source) + 1, data))
    assert [line.split()[1] for line in back["labels_with_ids/000008.txt"].splitlines()] == [b"27", b"31", b"35"]


def test_a_yolo_score_after_the_class_is_not_x():
    files = {f"{t}.txt": f"0 0.9{t} 0.3{t} 0.6 0.05 0.1\n" for t in range(1, 5)}
    found = read(zipped(files), image_size="100x100").detections
    assert (found.position[0].tolist(), found.size[0].tolist(), found.score[0]) == ([31, 60], [5, 10], 0.91)


def written(save):
    file = io.BytesIO()
    save(file)
    return file.getvalue()


@pytest.mark.parametrize(
    ("make", "words"),
    [
        (lambda: written(lambda file: scipy.io.savemat(file, {"x": 1})), "MATLAB file. Use writetable"),
        (lambda: written(lambda file: np.save(file, np.zeros(3))), "numpy.savez"),
        (lambda: pickle.dumps({}), "a pickle.*to_csv"),
        (lambda: more_samples.npz(frame=np.array([{}])), "'frame' is a pickle"),
        (lambda: more_samples.npz(weights=np.zeros((2, 5, 5))), "NumPy archive, but none"),
        (lambda: b"CDF\x01" + bytes(40), "netCDF-3. Save it as netCDF-4"),
        (lambda: b"52 1005 1 375 1242 WSV:2d;1O10000O10000O1O100O\n", "MOTS"),
        (lambda: b"# Exported using VGG Image Annotator\n", "Save the project in VIA"),
        (lambda: json.dumps([{"id": 1, "data": {}, "annotations": []}]).encode(), "Label Studio.*export COCO"),
        (lambda: zipped({f"{t}.xml": "<annotation/>" for t in range(3)}), "Pascal VOC"),
        (lambda: zipped({f"{t}.json": '{"version": 1, "people": []}' for t in range(3)}), "OpenPose"),
        (lambda: zipped({"1.png": "x"}), "Images are given as the video"),
        (lambda: edited_hdf5(b"", lambda file: file.attrs.update(nwb_version="2")), "NWB with no PoseEstimation"),
        (lambda: b"<other/>", "columns frame, x and y"),
    ],
)
def test_a_refusal_says_what_the_file_is_and_what_to_do(make, words):
    with pytest.raises(InputError, match=words):
        read(make())


def test_an_npz_cannot_claim_more_than_it_holds():
    array = written(lambda file: np.save(file, np.zeros(1000)))
    with pytest.raises(InputError, match="cut short"):
        read(zipped({"x.npy": array.replace(b"(1000,), }     ", b"(100000000,), }")}))


@pytest.mark.parametrize(
    ("limit", "name"),
    [
        *(("MAX_ROWS", name) for name in ("kitti", "mtrackj", "trex-csv", "isbi", "via-csv", "datumaro", "movement")),
        *(("MAX_CELLS", name) for name in ("npz-columns", "trex-npz", "mtrack2", "nwb")),
    ],
)
def test_the_limits_hold(limit, name, monkeypatch):
    data = samples.data(name)
    monkeypatch.setattr(limits, limit, 20)
    with pytest.raises(InputError, match="over the limit of 20"):
        read(data)


def test_one_keyframe_cannot_stand_for_any_number_of_frames():
    region = more_samples.label_studio_region("a", [(1, 50, 50, True)], frames=10**12)
    with pytest.raises(InputError, match="over the limit"):
        read(more_samples.label_studio_task([region]), image_size=samples.IMAGE)
