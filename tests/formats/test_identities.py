"""Identities as tools really keep them. Each file goes through with given tracks, and with the tracker's."""

import io
from dataclasses import replace
from xml.etree import ElementTree

import numpy as np
import pandas as pd
import pytest
import sleap_io

from tests.formats import samples, scenes
from tests.formats.samples import export, groups, read
from tests.formats.scenes import wandering
from unswap.formats import OptionNeeded


def test_cellprofilers_labels(track):
    scene = wandering(3)

    def saved(labels):
        data = scene.table(ObjectNumber=3 - scene.animal, TrackObjects_Label_50=labels)
        return data.replace(b"frame,x,y", b"ImageNumber,Location_Center_X,Location_Center_Y")

    source = read(data := saved(np.where((scene.animal == 0) & (scene.frame > 12), 28, scene.animal + 1)))
    assert export("original", source, track(source, scene.truth(source)), data) == saved(scene.animal + 1)


@pytest.mark.parametrize("start", [0, 25])
def test_a_doubled_track_is_set_aside(track, start):
    scene = wandering(3)
    copy = scene.where((scene.animal == 1) & (scene.frame >= start))
    both = zip(vars(scene).values(), vars(replace(copy, label=copy.label + 7)).values(), strict=True)
    source = read(data := scenes.cvat(scenes.Scene(*map(np.concatenate, both))))
    assert source.report.lines()[1] == f"Left out {40 - start}: a copy of another track."
    tracks = track(source, scene.truth(source), 3)
    assert groups(tracks) == groups(scene.animals_in(source) + 1)
    assert export("original", source, tracks, data) == data


def test_animals_that_share_a_place_for_a_while_are_no_copies():
    scene = wandering(2, apart=0)
    scene.position[1:20:2] = scene.position[0:20:2]
    assert read(scene.table(track=scene.label)).report.left_out == ()


def test_exports_keep_the_empty_frames_at_the_end(track):
    scene = wandering(2)
    scene = scene.where(scene.frame > 4)
    source = read(scenes.deeplabcut(scene, ["a", "b"], frames=50).to_csv().encode())
    tracks = track(source, scene.truth(source), 2)
    assert len(pd.read_csv(io.BytesIO(export("deeplabcut", source, tracks)), header=[0, 1, 2, 3], index_col=0)) == 50
    assert len(samples.loaded(export("deeplabcut-h5", source, tracks), ".h5", pd.read_hdf)) == 50
    for key in ("cvat", "trackmate"):
        assert read(export(key, source, tracks)).report.last_frame == 49


def test_an_immutable_attribute_follows_the_identity(track):
    scene = wandering(2).swapped(25)
    declared = "".join(
        f"<attribute><name>{name}</name><mutable>{mutable}</mutable></attribute>"
        for name, mutable in (("shirt", False), ("was", True))
    )
    data = scenes.cvat(
        scene,
        inside=lambda label: (
            f'<attribute name="shirt">{(24, 1)[label]}</attribute><attribute name="was">{label}</attribute>'
        ),
        meta=f"<labels><label><name>player</name><attributes>{declared}</attributes></label></labels>",
    )
    source = read(data)
    back = scenes.visible(export("original", source, track(source, scene.truth(source), 2), data))
    assert [(each.get("id"), {box[0].text for box in boxes}) for each, boxes in back] == [("0", {"24"}), ("1", {"1"})]
    assert [box[1].text for box in back[0][1]] == ["0"] * 25 + ["1"] * 15


def test_boxes_stay_interpolated_unless_their_keyframes_part():
    scene = wandering(2, 13).swapped(6)
    data = scenes.cvat(scene)
    for frame in set(range(13)) - {0, 4, 8, 12}:
        data = data.replace(
            f'"{frame}" outside="0" keyframe="1"'.encode(), f'"{frame}" outside="0" keyframe="0"'.encode()
        )
    for _, boxes in scenes.visible(export("original", read(data), scene.truth(read(data)), data)):
        assert "".join(box.get("keyframe") for box in boxes) == "1000111110001"


def test_a_hidden_animal_comes_back_as_it_was(track):
    scene = wandering(1, 80)
    hidden = (scene.frame > 20) & (scene.frame < 55)
    scene = replace(scene, position=np.where(hidden[:, None], scene.position / 50, scene.position))
    poses = scenes.deeplabcut(scene, ["a"], likelihood=np.where(hidden, 0.006, 0.95)).droplevel("individuals", axis=1)
    source = read(data := poses.to_csv().encode())
    assert source.ids.tolist() == np.flatnonzero(~hidden).tolist()
    assert export("original", source, track(source, 1 + (source.ids > 50)), data) == data


def test_a_name_stays_with_the_animal_that_had_it_first(track):
    scene, names = wandering(2), ["resident", "intruder"]
    source = read(data := scenes.deeplabcut(scene.swapped(9), names).to_csv().encode())
    back = export("original", source, track(source, scene.truth(source), 2), data)
    assert back == scenes.deeplabcut(scene, names).to_csv().encode()


def test_deeplabcuts_columns_keep_their_order():
    order = np.r_[27:30, 18:27, 0:18]
    frame = samples.deeplabcut_frame().iloc[:, order]
    source = read(data := frame.to_csv().encode())
    back = export("original", source, samples.mended(source), data)
    assert back != data
    assert back.splitlines()[:8] == data.splitlines()[:8]


@pytest.mark.parametrize("title", ["{}_{}", "{1}_{0}", "{} {} (m)"])
def test_columns_for_each_player(track, title):
    scene, names = wandering(3), ["ball", "home_13", "away_5"]

    def saved(scene):
        values = np.zeros((40, 3, 3))
        values[scene.frame, scene.label] = np.column_stack([scene.position, scene.animal])
        header = [title.format(name, field) for name in names for field in ("x", "y", "speed")]
        return pd.DataFrame(values.reshape(40, -1), columns=header).rename_axis("frame").to_csv().encode()

    source = read(data := saved(scene.swapped(30)))
    assert source.identity_names == tuple(names)
    assert export("original", source, track(source, scene.truth(source)), data) == saved(scene)


def test_one_animals_keypoints_are_not_taken_for_players():
    with pytest.raises(OptionNeeded, match="option columns"):
        read(b"frame,nose_x,nose_y,tail_x,tail_y\n0,1,2,3,4\n1,1,2,3,4\n")


def merged(scene, names):
    skeleton, video = sleap_io.Skeleton(list(samples.NODES)), sleap_io.Video("clip.mp4", open_backend=False)
    tracks, frames = [sleap_io.Track(name) for name in names], {}
    for t, label, place in zip(scene.frame.tolist(), scene.label, scene.position, strict=True):
        pose = sleap_io.PredictedInstance.from_numpy(place + samples.SHAPE, skeleton, np.ones(3), 0.9, tracks[label])
        frames.setdefault(t, sleap_io.LabeledFrame(video, t)).instances.append(pose)
    return samples.as_slp(sleap_io.Labels(list(frames.values()), tracks=tracks))


def test_tracks_of_one_name_before_and_after_a_gap_are_one(track):
    scene = wandering(2)
    scene = replace(scene, label=scene.label + 2 * (scene.frame > 20)).where(np.abs(scene.frame - 20) > 3)
    source = read(data := merged(scene, ["female", "male"] * 2))
    labels = samples.load_slp(export("original", source, track(source, scene.truth(source)), data))
    assert [each.name for each in labels.tracks] == ["female", "male"]
    assert {tuple(pose.track.name for pose in frame.instances) for frame in labels} == {("female", "male")}


def test_tracks_of_one_name_in_one_frame_stay_two_and_keep_it():
    scene = wandering(3, 6)
    source = read(data := merged(scene.swapped(4), ["fly", "fly", "male"]))
    assert source.identity_names == ("fly", "fly_2", "male")
    labels = samples.load_slp(export("original", source, scene.truth(source), data))
    assert [each.name for each in labels.tracks] == ["fly", "fly", "male"]


def test_stacked_movies_are_read_one_at_a_time(track):
    movies = {dish: wandering(3, seed=seed) for seed, dish in enumerate(["B2", "B3"])}

    def saved(movies):
        first, second = (scene.table(particle=scene.label, dish=dish) for dish, scene in movies.items())
        return first + second.split(b"\n", 1)[1]

    data = saved(movies | {"B3": movies["B3"].swapped(30)})
    with pytest.raises(OptionNeeded, match="the column 'dish' makes its ids unique") as caught:
        read(data)
    assert (caught.value.option, caught.value.choices) == ("video", ("B2", "B3"))
    source = read(data, video="B3")
    assert export("original", source, track(source, movies["B3"].truth(source)), data) == saved(movies)


def images(scene, names, shape=scenes.box):
    """CVAT for images, whose ids follow the names' order as text."""
    shapes = {
        name: "".join(shape(*place) for place in scene.position[scene.frame == t]) for t, name in enumerate(names)
    }
    listed = (f'<image id="{k}" name="{name}">{shapes[name]}</image>' for k, name in enumerate(sorted(names)))
    return f"<annotations>{''.join(listed)}</annotations>".encode()


@pytest.mark.parametrize("name", ["{}.jpg", "day2/cam1_{}.png"])
def test_images_are_linked_in_the_order_of_their_numbers(track, name):
    scene, names = wandering(2), [name.format(t + 1) for t in range(40)]
    source = read(data := images(scene, names))
    by_frame = np.argsort(source.detections.frame, kind="stable")
    np.testing.assert_allclose(source.detections.position[by_frame], scene.position)
    back = scenes.visible(export("original", source, track(source, scene.truth(source)), data))
    assert [len(boxes) for _, boxes in back] == [40, 40]
    tenth = [float(boxes[1].get("xtl")) + 10 for _, boxes in back]  # CVAT's frame 1 is the image 10
    assert sorted(tenth) == pytest.approx(scene.position[scene.frame == 9, 0])


def mask(x, y, more='label="cell"'):
    return f'<mask {more} rle="0, 400" left="{x - 10:.0f}" top="{y - 10:.0f}" width="20" height="20"/>'


@pytest.mark.parametrize("for_video", [False, True])
def test_masks_go_in_images_as_groups_since_cvat_imports_no_tracks_of_them(for_video):
    scene = wandering(2, 5)
    data = images(scene, [f"{t}.png" for t in range(5)], mask)
    if for_video:
        shapes = (
            mask(*place, f'frame="{t}" outside="0" keyframe="1"')
            for t, place in zip(scene.frame, scene.position, strict=True)
        )
        data = "".join(f'<track id="{k}" label="cell">{shape}</track>' for k, shape in enumerate(shapes))
        data = f"<annotations>{data}</annotations>".encode()
    back = export("original", read(data), scene.animal + 1, data)
    root = ElementTree.fromstring(back)
    assert root.find("track") is None
    assert [(each.get("label"), each.get("group_id")) for each in root.iterfind("image/mask")] == [
        ("cell", "1"),
        ("cell", "2"),
    ] * 5
    assert read(back).detections.identity_number.tolist() == list(scene.animal + 1)


@pytest.mark.parametrize("title", ["instance_name", "individual_name", "Wer", "tag"])
@pytest.mark.parametrize("names", [["vole6", "vole7", "vole9"], [6, 7, 9]])
def test_an_identity_column_is_found_by_its_name_or_its_behaviour(track, title, names):
    scene = wandering(3)

    def saved(scene):
        return scene.table(
            **{"day": "Monday", "turn": (scene.frame + scene.animal) % 3, title: np.array(names)[scene.label]}
        )

    source = read(data := saved(scene.swapped(30)))
    assert source.identity_names == tuple(map(str, names))
    assert export("original", source, track(source, scene.truth(source)), data) == saved(scene)
    assert read(data, columns="identity:").report.identities == 0


def test_a_count_of_each_frames_objects_is_no_identity():
    scene = wandering(3)
    scene = scene.where((scene.animal > 0) | (scene.frame != 20))
    count = np.arange(len(scene.frame)) - np.searchsorted(scene.frame, scene.frame) + 1
    assert read(scene.table(label=count)).report.identities == 0


@pytest.mark.parametrize("title", ["id", "node_id", "marker"])
def test_the_mouse_that_cells_came_from_is_no_identity(title):
    scene = wandering(3)
    source = read(data := scene.table(**{"mouse_id": 4, title: scene.swapped(30).label}))
    assert export("original", source, scene.truth(source), data) == scene.table(**{"mouse_id": 4, title: scene.label})


def test_an_identity_beside_an_id_that_numbers_the_rows():
    scene = wandering(2, 3)
    assert read(scene.table(id=np.arange(6), person_id=scene.label + 4)).identity_names == ("4", "5")


def corners(first, second):
    frame = pd.DataFrame(np.hstack([first, second]), columns=["x1", "y1", "x2", "y2"]).round(2)
    return frame.rename_axis("frame").to_csv().encode()


def test_two_animals_are_told_from_a_box(track):
    scene = wandering(2)
    first, second = scene.position[::2], scene.position[1::2]
    with pytest.raises(OptionNeeded, match="may be two animals' positions") as caught:
        read(corners(first, second))
    assert caught.value.choices == ("wide-table", "table")
    for source in (read(corners(second, first)), read(corners(first, second), format="wide-table")):
        assert groups(track(source, scene.truth(source))) == groups(scene.animal + 1)
    assert read(corners(first, second), format="table").report.geometry == "boxes"
    report = read(corners(first, first + 30)).report
    assert report.geometry == "boxes"
    assert "may be two animals' positions" in report.notes[0]


def test_zeros_are_missing_points(track):
    scene = wandering(3)
    scene = scene.where((scene.animal > 0) | (np.abs(scene.frame - 20) > 4))
    poses = scenes.deeplabcut(scene, ["a", "b", "c"], blank=0.0)
    poses.iloc[3, 9:12] = 0.0
    source = read(data := poses.to_csv().encode())
    np.testing.assert_allclose(source.detections.position, scene.position, atol=0.5)
    tracks = track(source, scene.truth(source), 3)
    assert groups(tracks) == groups(scene.animal + 1)
    assert export("original", source, tracks, data) == data


@pytest.mark.parametrize("placeholder", [0, -1])
def test_points_at_the_corner_are_missing_unless_objects_go_there(placeholder):
    scene = wandering(2)
    scene.position[[10, 12, 31]] = placeholder
    assert len(read(scene.table(track=scene.label)).ids) == 77
    scene.position[8] = 0.5
    assert len(read(scene.table(track=scene.label)).ids) == 80
