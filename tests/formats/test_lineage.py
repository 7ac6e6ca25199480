"""Divisions are read from every format that has them, and come back as the result has them."""

import io
from dataclasses import replace
from xml.etree import ElementTree

import numpy as np
import pandas as pd
import pytest

from tests.formats import cell_samples, samples, scenes
from tests.formats.samples import export, read
from unswap import Division, Draws, InputError, Posterior, formats

# Cells 0 and 1 divide into 3, 4 and 5, 6. Cell 2 does not.
SCENE, MOTHERS = scenes.dividing(frames=12, at=(4, 8))
SCENE = replace(SCENE, position=SCENE.position - 270)
WRITERS = ("trackmate", "icy", "ctc", "geff", "napari", "track_table", "node_table", "tree_table", "ultrack")
every_writer = pytest.mark.parametrize("writer", WRITERS)


def saved(writer, scene=SCENE, mothers=MOTHERS):
    return getattr(cell_samples, writer)(scene, np.asarray(mothers))


def families(source, scene=SCENE):
    """The mother of each daughter, as true cells: the one that her last detection is of."""
    found, cell = source.detections, scene.animals_in(source)
    if found.parent is None:
        return {}
    order = np.argsort(found.frame, kind="stable")
    last = dict(zip(found.identity[order].tolist(), cell[order].tolist(), strict=True))
    return {own: last[mother] for own, mother in zip(cell.tolist(), found.parent.tolist(), strict=True) if mother}


def as_pairs(mothers):
    return {cell: mother for cell, mother in enumerate(mothers) if mother >= 0}


def result(source, mothers, scene=SCENE):
    """The true tracks, and their parents."""
    cell = scene.animals_in(source)
    return {"tracks": cell + 1, "parents": np.asarray(mothers)[cell] + 1}


@every_writer
def test_divisions_are_read_and_stored(writer):
    source = read(saved(writer))
    assert families(source) == as_pairs(MOTHERS)
    assert "It has 2 divisions." in source.report.notes
    source.save(file := io.BytesIO())
    assert families(formats.Source.load(io.BytesIO(file.getvalue()))) == as_pairs(MOTHERS)
    assert read(saved(writer), identities="ignore").detections.parent is None


@every_writer
@pytest.mark.parametrize(
    ("before", "after"),
    [
        (MOTHERS, MOTHERS),
        (MOTHERS, [-1, -1, -1, 0, 0, -1, -1]),
        (MOTHERS, [-1, -1, -1, -1, -1, 0, 0]),
        ([-1] * 7, MOTHERS),
    ],
    ids=["kept", "removed", "re-parented", "made"],
)
def test_the_original_has_the_results_divisions(writer, before, after):
    source = read(data := saved(writer, mothers=before))
    again = read(export("original", source, original=data, **result(source, after)))
    assert families(again) == as_pairs(after)
    assert not [note for note in again.report.notes if "not read as divisions" in note]
    assert len(again.ids) == len(source.ids)


@every_writer
def test_divisions_follow_a_mended_swap_and_pass_removed_detections(writer):
    wrong = SCENE.swapped(2)
    source = read(data := saved(writer, wrong, [-1, -1, -1, 1, 1, 0, 0]))
    cell, frame = SCENE.animals_in(source), source.detections.frame
    removed = ((cell == 0) & (frame == 3)) | ((cell == 5) & (frame == 8))
    again = read(export("original", source, original=data, removed=removed, **result(source, MOTHERS)))
    assert families(again) == as_pairs(MOTHERS)
    assert samples.groups(again.detections.identity) == samples.groups(SCENE.animals_in(again) + 1)
    assert len(again.ids) == len(source.ids) - 2


@every_writer
def test_a_division_stays_with_divisions_off_or_a_daughter_taken_for_clutter(writer):
    source = read(data := saved(writer))
    tracks, parents = result(source, [-1, -1, -1, 0, 0, -1, -1]).values()
    for given in ({"tracks": tracks}, {"tracks": np.where(tracks == 7, 0, tracks), "parents": parents}):
        assert families(read(export("original", source, original=data, **given))) == as_pairs(MOTHERS)


@every_writer
def test_a_missed_division_is_made_though_clutter_has_the_mothers_identity(writer):
    """The file follows the mother into one daughter, one of whose detections is then taken for clutter."""
    missed = replace(SCENE, label=np.where(SCENE.label == 3, 0, SCENE.label))
    source = read(data := saved(writer, missed, [-1, -1, -1, -1, -1, 1, 1]))
    tracks, parents = result(source, MOTHERS).values()
    tracks[(tracks == 4) & (source.detections.frame == 7)] = 0
    again = read(export("original", source, tracks, data, parents=parents))
    assert families(again) == as_pairs(MOTHERS)
    assert len(again.ids) == len(source.ids)


@pytest.mark.parametrize("writer", ["trackmate", "track_table", "ultrack"])
def test_an_unchanged_lineage_is_the_files_own_bytes(writer):
    source = read(data := saved(writer))
    found = source.detections
    number = np.zeros(found.identity.max() + 1, dtype=int)
    number[found.identity] = found.identity_number
    assert export("original", source, found.identity_number, data, parents=number[found.parent]) == data


def test_links_that_are_no_divisions_are_noted_and_stay():
    scene = SCENE.where((SCENE.animal != 2) | (SCENE.frame >= 8))
    source = read(data := saved("trackmate", scene, [-1, -1, 1, 0, 0, 1, 1]))
    assert families(source, scene) == {3: 0, 4: 0}
    assert "3 identities have a parent that does not end in exactly two daughters" in source.report.notes[-1]
    back = export("original", source, original=data, **result(source, [-1] * 7, scene))
    edges = [{tuple(edge.attrib.values())[:2] for edge in ElementTree.fromstring(x).iter("Edge")} for x in (data, back)]
    assert edges[1] < edges[0]
    assert sorted(scene.animal[int(b)] for _, b in edges[0] - edges[1]) == [3, 4]


@pytest.mark.parametrize(("none", "pairs"), [(0, {5: 1, 6: 1}), (-1, as_pairs(MOTHERS))])
def test_zero_is_a_mother_unless_it_stands_for_none(none, pairs):
    parents = np.where(MOTHERS < 0, none, MOTHERS)[SCENE.label]
    assert families(read(SCENE.table(track=SCENE.label, parent=parents))) == pairs


def test_each_video_of_a_table_has_its_own_lineage():
    tables = [pd.read_csv(io.BytesIO(saved("track_table", mothers=each))) for each in (MOTHERS, [-1] * 7)]
    data = pd.concat([table.assign(video=name) for table, name in zip(tables, "ab", strict=True)]).to_csv(index=False)
    source = read(data.encode(), video="b")
    assert families(source) == {}
    back = export("original", source, original=data.encode(), **result(source, [-1, -1, -1, -1, -1, 0, 0]))
    assert [families(read(back, video=name)) for name in "ab"] == [as_pairs(MOTHERS), {5: 0, 6: 0}]


def test_roots_and_both_kinds_of_parent_follow():
    source = read(data := saved("ultrack"))
    after = np.array([-1, -1, -1, -1, -1, 0, 0])
    assert export("original", source, original=data, **result(source, after)) == saved("ultrack", mothers=after)


def test_a_column_of_whole_lineages_stays_one():
    source = read(data := saved("tree_table"))
    back = pd.read_csv(io.BytesIO(export("original", source, original=data, **result(source, [-1] * 5 + [0, 0]))))
    assert back["track"].tolist() == np.array([1, 2, 3, 1, 1, 1, 1])[SCENE.animal].tolist()
    assert samples.groups(back["tracklet_id"].to_numpy()) == samples.groups(SCENE.animal + 1)


@pytest.mark.parametrize("columns", [{}, {"track": SCENE.label + 1}, {"track": SCENE.label + 1, "parent": "plate A"}])
def test_a_table_gains_a_column_of_parents(columns):
    source = read(data := SCENE.table(**columns))
    back = export("original", source, original=data, **result(source, MOTHERS))
    assert families(read(back)) == as_pairs(MOTHERS)
    old = pd.read_csv(io.BytesIO(data))
    pd.testing.assert_frame_equal(pd.read_csv(io.BytesIO(back))[old.columns], old)


@pytest.mark.parametrize("key", ["csv", "csv-confidence", "trackmate", "ctc", "geff", "napari-graph"])
def test_exports_carry_the_lineage_across_gaps(key):
    scene = SCENE.where((SCENE.frame != 6) | (SCENE.animal == 2))
    source = read(scene.table())
    again = read(export(key, source, confidence=np.ones(len(source.ids)), **result(source, MOTHERS, scene)))
    assert families(again, scene) == as_pairs(MOTHERS)
    assert samples.groups(again.detections.identity) == samples.groups(scene.animals_in(again) + 1)


def test_parent_is_the_last_column_of_tracks_and_only_with_divisions_on():
    source, file = read(SCENE.where(SCENE.frame != 6).table()), io.BytesIO()
    given = result(source, MOTHERS)
    formats.export("csv", file, source, formats.Result(**given), fill_gaps=1)
    table = pd.read_csv(io.BytesIO(file.getvalue()))
    assert list(table.columns[-2:]) == ["seen", "parent"]
    assert (table["parent"] == MOTHERS[table["track"] - 1] + 1).all()
    assert export("csv", source, given["tracks"]).startswith(b"detection,frame,track,x,y\n")
    with pytest.raises(InputError, match="needs divisions to be on"):
        export("cycles", source, given["tracks"])


def test_exports_are_offered_with_divisions_and_say_if_they_lose_them():
    plain, source = read(SCENE.table()), read(saved("trackmate"))
    offered = {each.key: each.loses for each in formats.exporters_for(source)}
    assert offered.keys() - {each.key for each in formats.exporters_for(source, False)} == {
        *("napari-graph", "ctc", "divisions", "cycles")
    }
    assert "cycles" not in [each.key for each in formats.exporters_for(plain)]
    assert ["No divisions" in offered[key] for key in ("original", "trackmate", "napari")] == [False, False, True]


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda parents: parents[1:], "one for each detection"),
        (lambda parents: np.where(SCENE.frame == 11, 0, parents), "more than one mother"),
        (lambda parents: np.where(parents == 1, 3, parents), "track 4 starts before her mother, track 3, has ended"),
    ],
)
def test_an_impossible_lineage_is_refused(change, message):
    source = read(SCENE.table())
    tracks, parents = result(source, MOTHERS).values()
    with pytest.raises(InputError, match=message):
        export("csv", source, tracks, parents=change(parents))


@pytest.fixture(scope="module")
def two_generations():
    """Cell 1 divides after frame 1, and her daughter 2 after frame 4. Some draws have that a frame later, or never."""
    frame = np.array([0, 1, 2, 3, 4, 2, 3, 5, 6, 7, 6, 7])
    tracks = np.array([1, 1, 2, 2, 2, 3, 3, 4, 4, 4, 5, 5])
    later, never = np.where(np.arange(12) == 7, 2, tracks), np.where(tracks == 4, 2, tracks)
    labels = np.array([tracks] * 6 + [later] * 2 + [never] * 2)
    mothers = np.array([0, 0, 1, 1, 2, 2])[labels]
    mothers[8:, 10:] = 0
    rows = "".join(f"{t},{10 * k + t},{k}\n" for t, k in zip(frame, tracks, strict=True))
    source = read(f"frame,x,y\n0,,\n{rows}".encode())
    divisions = [Division(1, (2, 3), 1, 1, (2, 5), 1.0), Division(2, (4, 5), 4, 4, (7, 10), 0.8)]
    draws = Draws(np.arange(12), labels.reshape(2, 5, 12), mothers.reshape(2, 5, 12))
    given = {"tracks": tracks, "parents": mothers[0], "divisions": divisions, "draws": draws, "names": {2: "=AB"}}
    return source, given


def test_divisions_are_listed_with_their_probabilities(two_generations):
    source, given = two_generations
    assert export("divisions", source, **given).decode().splitlines() == [
        "mother,daughter_1,daughter_2,frame,detection,x,y,probability,name",
        "1,2,3,1,2,11,1,1,",
        "2,4,5,4,5,24,2,0.8,'=AB",
    ]
    assert len(export("divisions", source, **given | {"divisions": []}).splitlines()) == 1


def test_cycles_have_the_draws_spread(two_generations):
    source, given = two_generations
    assert export("cycles", source, **given).decode().splitlines() == [
        "track,name,parent,generation,first_frame,last_frame,length,low,high,unit,p_complete",
        "1,1,0,0,0,1,,,,frames,0",
        "2,'=AB,1,1,2,4,3,3,4,frames,0.8",
        "3,3,1,1,2,3,,,,frames,0",
        "4,4,2,2,5,7,,,,frames,0",
        "5,5,2,2,6,7,,,,frames,0",
    ]
    timed = replace(source, report=replace(source.report, fps=1 / 300))
    assert export("cycles", timed, **given).decode().splitlines()[2].endswith(",900,900,1200,s,0.8")


def test_the_draws_carry_the_lineage(two_generations):
    source, given = two_generations
    data = export("draws", source, **given)
    arrays, posterior = np.load(io.BytesIO(data)), Posterior.load(io.BytesIO(data))
    np.testing.assert_array_equal(arrays["z_parent"][:, :, 1:], given["draws"].parents())
    np.testing.assert_array_equal(posterior.draws.parents(), given["draws"].parents())
    assert arrays["divisions"].tolist() == [[2, 3, 6], [5, 8, 11]]
    assert posterior.divisions == given["divisions"]
    assert posterior.to_dataframe()["parent"].tolist() == given["parents"].tolist()
    count = posterior.summarise(lambda tracks, parents: len(set(parents) - {0}), lineage=True)
    assert (count.value, count.low, count.high, count.draws.mean()) == (2, 1, 2, 1.8)

    plain = export("draws", source, given["tracks"], draws=replace(given["draws"], mothers=None))
    assert "z_parent" not in np.load(io.BytesIO(plain))
    with pytest.raises(InputError, match="divisions were off"):
        Posterior.load(io.BytesIO(plain)).cycles()


def test_changes_list_the_divisions_that_are_not_the_files():
    source = read(saved("track_table"))
    lines = export("changes", source, changes=[], **result(source, [-1, -1, -1, -1, -1, 0, 0])).decode().splitlines()
    assert [(line.split(",")[0], line.split(",")[-1]) for line in lines[1:]] == [
        ("no_division", "Undid the file's division of 1 into 4 and 5"),
        ("division", "Divided 1 into 6 and 7"),
        ("no_division", "Undid the file's division of 2 into 6 and 7"),
    ]
    assert len(export("changes", source, changes=[], **result(source, MOTHERS)).splitlines()) == 1
