"""Edits of a lineage are exact, and can be taken back."""

import json

import numpy as np
import pytest

from unswap import Answer, Detections, InputError, edits

# Track: first frame, last frame, mother.
TREE = {1: (0, 9, 0), 2: (10, 19, 1), 3: (10, 29, 1), 4: (20, 29, 2), 5: (20, 29, 2), 6: (0, 29, 0), 7: (15, 29, 0)}
TREE |= {8: (0, 9, 0)}
TRACKS = np.concatenate([np.full(last - first + 1, track) for track, (first, last, _) in TREE.items()])
FRAME = np.concatenate([np.arange(first, last + 1) for first, last, _ in TREE.values()])
PARENTS = np.array([TREE[track][2] for track in TRACKS])
DETECTIONS = Detections(frame=FRAME, position=np.column_stack([FRAME, 50.0 * TRACKS]))


def row(track, frame):
    return int(np.flatnonzero((track == TRACKS) & (frame == FRAME))[0])


def tree(tracks, parents):
    spans = {int(track): FRAME[tracks == track] for track in np.unique(tracks[tracks > 0])}
    return {track: (at.min(), at.max(), *set(parents[tracks == track])) for track, at in spans.items()}


@pytest.mark.parametrize(
    ("order", "changed"),
    [
        (dict(kind="parent", track=7, other=6), {6: (0, 14, 0), 7: (15, 29, 6), 9: (15, 29, 6)}),
        (dict(kind="parent", track=2, other=8), {2: (10, 19, 8), 3: (10, 29, 8)}),
        (dict(kind="parent", track=7, other=1, detection=row(2, 12)), {3: (10, 29, 0), 7: (15, 29, 1)}),
        (
            dict(kind="parent", track=4, other=6),
            {2: (10, 29, 1), 5: None, 4: (20, 29, 6), 6: (0, 19, 0), 9: (20, 29, 6)},
        ),
        (dict(kind="orphan", track=3), {1: (0, 19, 0), 2: None, 3: (10, 29, 0), 4: (20, 29, 1), 5: (20, 29, 1)}),
        (dict(kind="split", track=2, first_frame=15), {2: (10, 14, 1), 9: (15, 19, 0), 4: (20, 29, 9), 5: (20, 29, 9)}),
        (dict(kind="remove", track=2, first_frame=18), {2: (10, 17, 1)}),
        (dict(kind="remove", track=5), {5: None, 4: (20, 29, 0)}),
        (dict(kind="join", track=2, other=4), {2: (10, 29, 1), 4: None, 5: (20, 29, 0)}),
    ],
)
def test_an_edit_changes_the_tree_as_it_says_and_is_undone(order, changed):
    edit = edits.make(DETECTIONS, TRACKS, **order, parents=PARENTS)
    edit = edits.Edit.from_dict(json.loads(json.dumps(edit.to_dict())))
    after = edits.replay_lineage(DETECTIONS, TRACKS, PARENTS, [], [edit])
    assert tree(*after) == {track: span for track, span in (TREE | changed).items() if span}
    assert tree(*edits.replay_lineage(DETECTIONS, *after, [edit], [])) == TREE


@pytest.mark.parametrize(
    ("order", "message"),
    [
        (dict(kind="parent", track=7, other=8), "needs two daughters"),
        (dict(kind="parent", track=7, other=1), "two daughters already"),
        (dict(kind="parent", track=2, other=1), "already a daughter"),
        (dict(kind="parent", track=1, other=4), "does not start before"),
        (dict(kind="parent", track=7, other=8, detection=row(7, 20)), "third track"),
        (dict(kind="orphan", track=6), "no mother"),
        (dict(kind="orphan", track=2, parents=None), "divisions to be on"),
    ],
)
def test_an_impossible_edit_says_why(order, message):
    with pytest.raises(InputError, match=message):
        edits.make(DETECTIONS, TRACKS, **{"parents": PARENTS} | order)


def test_an_edit_overrides_the_answers_and_edits_that_it_goes_against():
    said = [Answer(row(1, 0), row(track, 25), "descendant") for track in (3, 4)]
    said.append(Answer(row(8, 0), row(3, 25), "different"))
    moved = edits.make(DETECTIONS, TRACKS, "parent", 2, 8, parents=PARENTS)
    tracks, parents = edits.replay_lineage(DETECTIONS, TRACKS, PARENTS, [], [moved])
    assert edits.overridden(said, TRACKS, tracks, (PARENTS, parents)) == [0, 1, 2]
    assert edits.overridden([moved], tracks, TRACKS, (parents, PARENTS)) == [0]
