"""Each tool's own conventions, checked with its own library where the tests have it."""

import io
import json
import zipfile
from xml.etree import ElementTree

import h5py
import numpy as np
import pandas as pd
import pytest
import sleap_io

from tests.formats import samples
from tests.formats.samples import ANIMAL, FRAME, LABEL, POSES, animals_of, assert_is_the_scene, export, read
from unswap import formats
from unswap.formats import OptionNeeded


def corrected(name, **result):
    source = samples.source(name)
    return export("original", source, samples.mended(source), samples.data(name), **result)


def instances(labels):
    return [instance for frame in labels for instance in frame.instances]


def test_slp_changes_only_its_tracks():
    tracks = np.where(ANIMAL == 2, 0, ANIMAL + 1)  # clutter keeps its track
    labels = samples.load_slp(export("original", samples.source("slp"), tracks, samples.data("slp"), names={1: "Zoë"}))
    assert [i.track and i.track.name for i in instances(labels)] == [["Zoë", "fly_b", "fly_c"][k] for k in ANIMAL]
    assert (len(labels.tracks), labels.provenance["lab"], labels.video.filename) == (3, "kept", "clip.mp4")
    np.testing.assert_array_equal([i.numpy() for i in instances(labels)], POSES)


def test_a_new_slp_opens_in_sleap_io():
    source = samples.source("slp")
    assert source.skeleton == ((0, 1), (0, 2))
    labels = samples.load_slp(export("sleap", source, ANIMAL + 1))
    assert (labels.skeleton.node_names, labels.skeleton.edge_inds) == (samples.NODES, [(0, 1), (0, 2)])
    np.testing.assert_array_equal(labels.numpy()[FRAME, ANIMAL], POSES)


@pytest.mark.parametrize("linked_by", ["from_predicted", "track"])
def test_a_users_instance_replaces_its_prediction(linked_by):
    labels = samples.sleap_labels()
    prediction = labels[5].instances[0]
    user = sleap_io.Instance.from_numpy(prediction.numpy() + 1, labels.skeleton)
    setattr(user, linked_by, prediction if linked_by == "from_predicted" else prediction.track)
    user.points["visible"][2] = False
    labels[5].instances.append(user)
    data = samples.as_slp(labels)
    source = read(data)
    assert source.report.lines()[1] == "Left out 1: a prediction that a user's instance replaces."
    row = np.flatnonzero(source.detections.frame == 5)[-1]
    np.testing.assert_array_equal(source.detections.keypoints[row], [*(prediction.numpy() + 1)[:2], [np.nan] * 2])
    frame = samples.load_slp(export("original", source, animals_of(source) + 1, data))[5]
    assert frame.instances[0].track is frame.instances[-1].track is not None


def test_an_slp_with_two_videos_is_corrected_one_at_a_time():
    labels = samples.sleap_labels()
    other = sleap_io.PredictedInstance.from_numpy(POSES[0], labels.skeleton, track=labels.tracks[2])
    labels.append(sleap_io.LabeledFrame(sleap_io.Video("other.mp4", open_backend=False), 0, [other]))
    data = samples.as_slp(labels)
    with pytest.raises(OptionNeeded, match=r"clip\.mp4, other\.mp4"):
        read(data)
    source = read(data, video="clip.mp4")
    assert_is_the_scene(source)
    after = samples.load_slp(export("original", source, np.where(ANIMAL == 2, 0, ANIMAL + 1), data))
    assert after[-1].instances[0].track.name == "fly_c"


def test_an_old_slp_is_shifted_half_a_pixel():
    def age(file):
        file["metadata"].attrs["format_id"] = 1.0

    np.testing.assert_array_equal(read(samples.edited_hdf5(samples.data("slp"), age)).detections.keypoints, POSES - 0.5)


@pytest.mark.parametrize("name", ["analysis-matlab", "analysis-standard"])
def test_a_corrected_analysis_file_opens_in_sleap_io(name):
    labels = samples.loaded(corrected(name), ".h5", sleap_io.load_analysis_h5)
    np.testing.assert_array_equal(labels.numpy()[FRAME, ANIMAL], POSES)
    scores = {(frame.frame_idx, i.track.name): i.score for frame in labels for i in frame.instances}
    assert [scores[t, f"fly_{'abc'[k]}"] for t, k in zip(FRAME, ANIMAL, strict=True)] == samples.SCORE.tolist()


@pytest.mark.parametrize("axes", [(1, 3, 2, 0), (0, 2, 3, 1)])
def test_an_analysis_file_without_dims(axes):
    def fill(file):
        file["tracks"] = samples.dense(POSES).transpose(axes)
        file["node_names"], file["track_names"] = np.bytes_(samples.NODES), np.bytes_(["a", "b", "c"])

    assert_is_the_scene(read(samples.edited_hdf5(b"", fill)))


@pytest.mark.parametrize("name", ["deeplabcut", "deeplabcut-table", "deeplabcut-fixed"])
def test_a_corrected_deeplabcut_file_opens_in_pandas(name):
    if name == "deeplabcut":
        frame = pd.read_csv(io.BytesIO(corrected(name)), header=[0, 1, 2, 3], index_col=0)
    else:
        frame = samples.loaded(corrected(name), ".h5", lambda path: pd.read_hdf(path, "df_with_missing"))
    expected = samples.deeplabcut_frame()
    expected.iloc[4:, :18] = np.roll(expected.iloc[4:, :18], 9, axis=1)
    pd.testing.assert_frame_equal(frame, expected, check_index_type=False, check_column_type=False)


def test_a_new_deeplabcut_file_opens_in_pandas():
    data = export("deeplabcut-h5", samples.source("csv"), ANIMAL + 1, names={1: "Мышь é", 2: "single"})
    frame = samples.loaded(data, ".h5", pd.read_hdf)
    assert list(frame.columns.unique("individuals")) == ["Мышь é", "single_", "individual3"]
    np.testing.assert_array_equal(frame.to_numpy().reshape(8, 3, 3)[FRAME, ANIMAL, :2], samples.CENTRE)


def test_deeplabcut_filled_gaps_and_padding_are_not_detections():
    frame = samples.deeplabcut_frame()
    frame.iloc[3, 18:27] = [1.0, 2.0, float(np.float32(0.01))] * 3
    frame.loc[8] = -1.0
    source = read(frame.to_csv().encode())
    assert_is_the_scene(source)
    assert source.report.lines()[1] == "Left out 1: a gap that DeepLabCut filled in (likelihood 0.01)."


def test_a_single_animal_stays_single_until_a_second_is_named():
    data = samples.deeplabcut_frame().iloc[:, :9].droplevel("individuals", axis=1).to_csv().encode()
    source = read(data)
    assert export("original", source, np.ones(8, int), data) == data
    assert export("original", source, animals_of(source) + 1, data) == data
    again = read(export("original", source, animals_of(source) + 1, data, names={2: "visitor"}))
    assert (again.identity_names, again.detections.identity.tolist()) == (("individual1", "visitor"), [1] * 4 + [2] * 4)


def test_deeplabcut_labelled_images():
    frame = samples.deeplabcut_frame().drop(columns="likelihood", level="coords")
    frame.index = pd.MultiIndex.from_tuples([("labeled-data", "clip2", f"img{t:03}.png") for t in frame.index])
    assert_is_the_scene(read(frame.to_csv().encode()))


def test_idtrackerai_frames_follow_the_times_or_else_the_rows():
    lines = samples.idtrackerai().splitlines(keepends=True)
    assert set(read(b"".join([lines[0], *lines[3:5], *lines[7:]])).detections.frame) == {2, 3, 6, 7}
    assert_is_the_scene(read(b"".join(line.split(b",", 1)[1] for line in lines)))


def test_idtrackerai_probabilities_move_with_their_positions():
    with h5py.File(io.BytesIO(corrected("idtrackerai-h5", names={3: "Nemo"}))) as file:
        np.testing.assert_array_equal(file["id_probabilities"][()][FRAME, ANIMAL, 0], samples.SCORE)
        assert (list(file.attrs["identities_labels"]), file.attrs["version"]) == (["1", "2", "Nemo"], "6.0.0")


def edges(data):
    found = ElementTree.fromstring(data).iter("Edge")
    return {(int(edge.get("SPOT_SOURCE_ID")) - 100, int(edge.get("SPOT_TARGET_ID")) - 100) for edge in found}


def test_trackmate_keeps_its_units_and_only_features_that_still_hold():
    report = samples.source("trackmate").report
    assert (report.units, report.pixel_size, report.image_size) == ("µm", 0.5, (1600, 800))
    root = ElementTree.fromstring(corrected("trackmate"))
    assert [spot.get("AREA") for spot in root.iter("Spot")] == [f"{row}.5" for row in range(23)]
    assert [track.get("TRACK_MEAN_SPEED") for track in root.iter("Track")] == [None, None, "4.9"]
    assert sum(edge.get("SPEED") is None for edge in root.iter("Edge")) == 2


def test_a_trackmate_division_is_three_identities_and_survives():
    lineage = [(0, 3), (3, 6), (3, 7), (6, 9), (7, 10)]
    data = samples.trackmate([lineage]).replace(b'VISIBILITY="1" AREA="22.5"', b'VISIBILITY="0"')
    source = read(data)
    assert samples.groups(source.detections.identity) == {frozenset(rows) for rows in ((0, 3), (6, 9), (7, 10))}
    assert source.report.lines()[1] == "Left out 1: hidden by TrackMate's spot filters."
    assert edges(export("original", source, source.detections.identity, data)) == set(lineage)


def outside_frames(data):
    tracks = ElementTree.fromstring(data).iter("track")
    return [[int(box.get("frame")) for box in track if box.get("outside") == "1"] for track in tracks]


def test_cvat_ends_each_visible_stretch():
    source = samples.source("mot")
    assert outside_frames(export("cvat", source, np.where((ANIMAL == 0) & (FRAME > 5), 0, ANIMAL + 1))) == [
        [6],
        [],
        [3],
    ]
    assert sorted(outside_frames(corrected("cvat"))) == [[], [], [3]]


def test_cvat_keeps_other_shapes_and_attributes():
    line = '<track id="3" label="wall"><polyline frame="0" outside="0" points="1,2;3,4"/></track>'
    data = samples.cvat(line)
    source = read(data)
    assert "Left out 1: other shapes than boxes." in source.report.lines()
    root = ElementTree.fromstring(export("original", source, np.arange(23) + 1, data))
    assert root.find("track[@id='3']/polyline").get("points") == "1,2;3,4"
    assert len({track.get("id") for track in root.iter("track")}) == 24
    boxes = root.findall(".//box[@outside='0']")
    assert len(boxes) == 23
    assert all(box.findtext("attribute") == box.get("frame") for box in boxes)


def test_cvat_skeletons_in_images_become_tracks():
    def skeleton(pose, label):
        points = (
            f'<points label="{node}" points="{x},{y}"/>' for node, (x, y) in zip(samples.NODES, pose, strict=True)
        )
        return f'<skeleton label="fly">{"".join(points)}<attribute name="track_id">{label}</attribute></skeleton>'

    images = [
        f'<image id="{t}">{"".join(map(skeleton, POSES[t == FRAME], LABEL[t == FRAME]))}</image>' for t in range(8)
    ]
    data = f"<annotations>{''.join(images)}</annotations>".encode()
    assert_is_the_scene(read(data))
    assert_is_the_scene(read(export("original", read(data), ANIMAL + 1, data)), ANIMAL)


def test_coco_changes_only_its_instance_ids():
    expected = samples.coco_video()
    for annotation, animal in zip(expected["annotations"], ANIMAL.tolist(), strict=True):
        annotation["instance_id"] = animal
    assert json.loads(corrected("coco-video")) == expected


def test_coco_keypoints_without_boxes():
    results = [{"image_id": 4, "category_id": 1, "keypoints": [1, 2, 0.9, 3, 6, 0.8, 0, 0, 0], "score": 0.5}]
    source = read(json.dumps(results).encode())
    np.testing.assert_array_equal(source.detections.keypoints, [[[1, 2], [3, 6], [np.nan, np.nan]]])
    assert (source.detections.position.tolist(), source.detections.frame.tolist()) == ([[2, 4]], [4])


def test_yolo_needs_the_image_size():
    with pytest.raises(OptionNeeded, match="option image_size") as caught:
        read(samples.yolo())
    assert caught.value.option == "image_size"


@pytest.mark.parametrize(
    "shape",
    [
        "0.5 0.25 0.2 0.1",
        "0.5 0.25 0.2 0.1 0.45 0.22 0.9 0.55 0.28 0.8",
        "0.4 0.2 0.6 0.2 0.6 0.3 0.4 0.3",
        "0.4 0.2 0.6 0.2 0.6 0.3 0.4 0.3{}",
    ],
    ids=["box", "pose", "rotated box", "polygon"],
)
@pytest.mark.parametrize(
    ("ending", "score", "ids"),
    [("", None, ()), (" 0.5", 0.5, ()), (" {}", None, ("7", "8")), (" 0.5 {}", 0.5, ("7", "8"))],
)
def test_yolo_lines(shape, ending, score, ids):
    lines = "".join(f"0 {shape.format(more)}{ending.format(label)}\n" for label, more in ((7, ""), (8, " 0.5 0.25")))
    source = read(samples.zipped({"v_10.txt": lines, "v_2.txt": lines}), image_size=(100, 200))
    detections = source.detections
    assert (detections.frame.tolist(), source.identity_names) == ([2, 2, 10, 10], ids)
    assert [*detections.position[0], *detections.size[0]] == [50, 50, 20, 20]
    assert (None if detections.score is None else detections.score[0]) == score


def test_a_folder_is_read_like_its_zip(tmp_path):
    zipfile.ZipFile(io.BytesIO(samples.yolo())).extractall(tmp_path)
    assert_is_the_scene(formats.read(tmp_path, options=formats.ReadOptions(image_size=samples.IMAGE)))


def test_roboflow_hashes_are_not_frames():
    labels = {f"clip_{frame}_jpg.rf.{hashed}.txt": "0 0.5 0.5 0.1 0.1" for frame, hashed in ((3, "9a7"), (12, "0b41c"))}
    assert read(samples.zipped(labels), image_size=(10, 10)).detections.frame.tolist() == [3, 12]


def test_a_trackmate_spot_placed_by_hand_has_no_score():
    score = read(samples.trackmate().replace(b'QUALITY="0.5"', b'QUALITY="-1.0"')).detections.score
    np.testing.assert_array_equal(score, np.where(samples.SCORE == 0.5, np.nan, samples.SCORE))
