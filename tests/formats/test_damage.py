"""Files that a careless correction would damage. Each goes through with given tracks, and with the tracker's."""

import io
from collections import Counter
from dataclasses import replace
from xml.etree import ElementTree

import numpy as np
import pandas as pd
import pytest

from tests.formats import samples, scenes
from tests.formats.samples import export, groups, read
from tests.formats.scenes import handed_over, wandering
from unswap import InputError, Tracker


def table(data):
    return pd.read_csv(io.BytesIO(data))


def test_every_box_keeps_its_label(track):
    scene = handed_over(wandering(2), 1, 20, 2)
    source = read(data := scenes.cvat(scene, ["person", "person", "cyclist"]))
    joined = np.where(source.detections.identity == 3, 1, source.detections.identity_number)
    back = scenes.visible(export("original", source, track(source, joined), data))
    assert sorted((each.get("label"), len(boxes)) for each, boxes in back) == [
        ("cyclist", 20),
        ("person", 20),
        ("person", 40),
    ]


def test_one_who_leaves_and_one_who_comes_stay_apart_in_ground_truth(track):
    scene = handed_over(wandering(2), 1, 20, 2)
    scene = scene.where((scene.animal != 2) | (scene.frame > 22))
    rows = zip(scene.frame + 1, scene.label + 5, *scene.position.T, strict=True)
    source = read(samples.text((t, k, x - 10, y - 20, 20, 40, 1, 1, 1.0) for t, k, x, y in rows))
    assert table(export("csv", source, track(source, scene.truth(source))))["track"].tolist() == list(scene.label + 5)


def test_an_animal_that_comes_out_elsewhere_is_no_new_individual(track):
    scene = wandering(2, 90)
    scene = scene.moved(late := (scene.animal == 1) & (scene.frame > 65), (0, 400))
    keep = (scene.animal == 0) | (scene.frame < 20) | late
    source = read(data := scenes.deeplabcut(scene.where(keep), ["mouse2", "mouse3"]).to_csv().encode())
    assert export("original", source, track(source, (scene.animal + 1 + late)[keep]), data) == data


def test_a_track_with_no_individual_free_throughout_stays_where_it_was():
    scene = wandering(2, 6)
    source = read(data := scenes.deeplabcut(scene, ["a", "b"]).to_csv().encode())
    assert export("original", source, [1, 2, 3, 2, 1, 3, 1, 2, 1, 2, 1, 2], data) == data


def test_poses_far_from_their_paths_stay(track):
    scene = wandering(3)
    scene = scene.moved(far := np.isin(np.arange(120), (16, 61, 98)), (90, -150))
    source = read(data := scenes.deeplabcut(scene, ["a", "b", "c"]).to_csv().encode())
    assert export("original", source, track(source, np.where(far, 0, scene.animal + 1), 3), data) == data


@pytest.mark.parametrize("column", ["class_name", "team"])
def test_ids_that_restart_in_each_class(track, column):
    scene = handed_over(wandering(3), 2, 20, 3)
    kinds, ids = np.array(["sheep", "dog", "sheep", "dog"])[scene.animal], scene.animal // 2 + 1
    source = read(data := scene.table(**{column: kinds, "track_id": ids}))
    assert set(source.identity_names) == {"sheep 1", "dog 1", "sheep 2", "dog 2"}
    tracks = track(source, scene.truth(source))
    assert groups(tracks) == groups(scene.animal + 1)
    assert export("original", source, tracks, data, names=source.track_names(tracks)) == data


def test_one_class_is_corrected_beside_another_with_the_same_ids():
    scene = wandering(4, 6)
    kinds = np.array(["dog", "dog", "sheep", "sheep"])[scene.animal]
    source = read(data := scene.table(cls=kinds, track=scene.swapped(3).label % 2 + 1), classes="dog")
    assert export("original", source, scene.truth(source), data) == scene.table(cls=kinds, track=scene.label % 2 + 1)


def test_a_track_across_classes_takes_no_other_objects_id():
    data = b"frame,x,y,class,track\n0,1,1,dog,1\n0,5,5,cat,1\n0,9,9,cat,2\n1,1,1,cat,3\n1,5,5,cat,1\n"
    source = read(data)
    assert export("original", source, source.detections.identity_number[[0, 1, 2, 0, 1]], data) == data


def test_a_label_that_flickers_does_not_split_an_identity():
    scene = wandering(2)
    assert read(scene.table(cls=scene.frame % 2, track=scene.label)).identity_names == ("0", "1")


@pytest.mark.parametrize("order", [["frame", "individual"], ["node", "frame"]])
def test_rows_of_keypoints_are_poses(track, order):
    scene = wandering(3)
    rows = [
        (t, f"bird{k}", node, *(place + offset).round(2))
        for t, k, place in zip(scene.frame, scene.label, scene.position, strict=True)
        for node, offset in zip(samples.NODES, samples.SHAPE, strict=True)
    ]
    frame = pd.DataFrame(rows[:40] + rows[41:], columns=["frame", "individual", "node", "x", "y"]).sort_values(order)
    source = read(data := frame.to_csv(index=False).encode())
    assert (source.report.detections, source.report.keypoints, source.report.identities) == (120, 3, 3)
    assert export("original", source, track(source, scene.truth(source)), data) == data


def nodes(scene, parents, **columns):
    return scene.table(
        id=5817 + np.arange(len(parents)), parent_id=np.where(parents < 0, -1, 5817 + parents), **columns
    )


def test_node_ids_and_their_links_stay(track):
    scene, mothers = scenes.dividing()
    source = read(data := nodes(scene, scenes.parent_rows(scene, mothers)))
    back = table(export("original", source, track(source, scene.truth(source)), data))
    pd.testing.assert_frame_equal(back.drop(columns="track"), table(data))
    assert groups(back["track"].to_numpy()) == groups(scene.animal + 1)


def test_a_graph_with_no_rows_says_so():
    with pytest.raises(InputError, match="it has no detections"):
        read(b"id,t,y,x,parent_id\n")


def test_node_links_follow_a_mended_swap_and_pass_a_removed_row():
    scene, mothers = scenes.dividing()
    swapped = scene.swapped(5).label
    source = read(
        data := nodes(scene, scenes.parent_rows(replace(scene, animal=swapped), np.array([-1] * 3 + [1, 1, 0, 0])))
    )
    removed = (scene.frame == 12) & (scene.animal == 3)
    back = table(export("original", source, scene.truth(source), data, removed=removed))
    parents = scenes.parent_rows(scene.where(~removed), mothers)
    assert back["id"].tolist() == list(5817 + np.flatnonzero(~removed))
    assert back["parent_id"].tolist() == np.where(parents < 0, -1, back["id"].to_numpy()[parents]).tolist()


def test_tracks_drawn_by_hand_are_not_overruled(track):
    frame, animal = np.divmod(np.arange(80), 2)
    x = 400 + (2 * animal - 1) * (3 + 4 * np.abs(frame - 20))  # they meet, and turn back
    scene = scenes.Scene(
        frame, animal, animal, np.column_stack([x, np.full(80, 300)]) + wandering(2, apart=0).position / 50
    )
    source = read(data := scenes.cvat(scene, source="manual"))
    assert source.detections.checked.all()
    assert export("original", source, track(source, scene.truth(source)), data) == data


@pytest.mark.parametrize("founder", ["0", "-1", "", "itself"])
def test_parents_name_the_mothers_new_id(track, founder):
    scene, mothers = scenes.dividing(at=(15, 22))

    def lineage(ids, renamed):
        parents = np.where(mothers >= 0, np.where(mothers == 0, renamed, mothers + 11).astype(str), founder)[
            scene.animal
        ]
        return scene.table(track_id=ids, parent_id=np.where(parents == "itself", ids.astype(str), parents))

    broken = np.where((scene.animal == 0) & (scene.frame > 10), 44, scene.animal + 11)
    source = read(data := lineage(broken, 44))
    tracks = track(source, scene.truth(source))
    # So near a division, the tracker may leave the break as a doubt. The daughters must name their mother either way.
    joined = len(set(tracks[scene.animal == 0])) == 1
    assert export("original", source, tracks, data) == (lineage(scene.animal + 11, 11) if joined else data)


def test_a_daughter_keeps_her_parent_through_a_join_and_not_through_a_split():
    data = b"frame,x,y,track,parent\n0,1,1,1,0\n1,1,2,2,1\n1,2,1,3,1\n2,1,3,4,0\n2,3,1,3,1\n"
    back = table(export("original", read(data), [1, 2, 3, 2, 5], data))
    assert back[["track", "parent"]].to_numpy().tolist() == [[1, 0], [2, 1], [3, 1], [2, 1], [5, 0]]


@pytest.mark.slow
@pytest.mark.parametrize("objects", [2, 4])
def test_too_few_objects_are_warned_of(objects):
    source = read(scenes.deeplabcut(wandering(4), list("abcd")).to_csv().encode())
    tracker = Tracker(source.detections, objects=objects)
    tracker.sample()
    assert ["too few" in warning for warning in tracker.warnings()] == [True] * (objects == 2)


def links(data):
    edges = ElementTree.fromstring(data).iter("Edge")
    return {(int(edge.get("SPOT_SOURCE_ID")), int(edge.get("SPOT_TARGET_ID"))) for edge in edges}


def test_divisions_stay_when_a_daughter_is_taken_for_clutter(track):
    scene, mothers = scenes.dividing()
    source = read(data := scenes.trackmate(scene, scenes.parent_rows(scene, mothers)))
    tracks = track(source, np.where(scene.animal >= 5, 0, scene.truth(source)))
    back = export("original", source, tracks, data, names={1: "Eve"})
    assert links(back) == links(data)
    assert Counter(Counter(a for a, _ in links(back)).values())[2] == 2
    named = [(each.get("TRACK_ID"), each.get("name")) for each in ElementTree.fromstring(back).iter("Track")]
    assert named == [("10", "Eve"), ("11", "Cell 1"), ("12", "Cell 2")]


def test_a_division_outlives_a_removed_spot():
    scene, mothers = scenes.dividing()
    source = read(data := scenes.trackmate(scene, scenes.parent_rows(scene, mothers)))
    removed = ((scene.frame == 12) & (scene.animal == 3)) | ((scene.frame == 11) & (scene.animal == 0))
    kept, parents = np.flatnonzero(~removed), scenes.parent_rows(scene.where(~removed), mothers)
    back = export("original", source, scene.truth(source), data, removed=removed)
    assert links(back) == {(kept[a], kept[b]) for b, a in enumerate(parents) if a >= 0}


@pytest.mark.parametrize(("column", "steps"), [("frame", (5, 31)), ("time", (31, 36))])
def test_uneven_frames_and_timestamps(track, column, steps):
    scene = wandering(4)
    moments = 3550 + np.random.default_rng(0).integers(*steps, 40).cumsum()
    source = read(scene.table(frame=moments[scene.frame]).replace(b"frame", column.encode()))
    assert source.detections.frame.tolist() == moments[scene.frame].tolist()
    assert groups(track(source, scene.animal + 1)) == groups(scene.animal + 1)


def test_rows_with_no_id_get_their_objects(track):
    scene = wandering(3, 60)
    ids = (scene.animal + 8).astype(str)
    source = read(data := scene.table(track=np.where((scene.frame > 15) & (scene.frame < 40), "", ids)))
    assert export("original", source, track(source, scene.truth(source)), data) == scene.table(track=ids)
