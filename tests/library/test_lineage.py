"""Tracking cells that divide: the lineage, the answers, the edits and the file's own divisions."""

import io
from dataclasses import replace

import numpy as np
import pytest

import unswap
from tests.library.cultures import culture
from unswap import Answer, Detections, InputError, Tracker, edits
from unswap._core import families
from unswap.advice import advise
from unswap.simulation import play
from unswap.target.lineage import fitting

pytestmark = pytest.mark.slow  # the first compiles the kernels


def changed(cells, **columns):
    return replace(cells, detections=replace(cells.detections, **columns))


def moved(cells, move):
    return changed(cells, position=move(cells.detections.position, cells.detections.frame[:, None]))


def hard(seed=0):
    return changed(culture(frames=30, step=3.3, seed=seed), area=None)


def saved(tracker):
    tracker.save(file := io.BytesIO())
    file.seek(0)
    return file


def holds_in_draws(tracker, answer):
    drawn = (each.reshape(-1, each.shape[-1]) for each in (tracker.draws.to_array(), tracker.draws.parents()))
    return np.mean([answer.holds_in(*lineage) for lineage in zip(*drawn, strict=True)])


SCENES = {
    "plain": culture,
    "no sizes": lambda: changed(culture(), area=None),
    "many deaths": lambda: culture(death=0.04),
    "long steps": lambda: culture(step=3),
    "missed and false": lambda: culture(missed=0.04, clutter=2),
    "drift of most of the spacing": lambda: moved(culture(), lambda place, frame: place + frame * [14, 9]),
    "shear": lambda: moved(culture(), lambda place, frame: place + 0.02 * frame * place[:, ::-1] * [1, 0]),
    "z in slices": lambda: moved(culture(axes=3), lambda place, _: np.c_[place[:, :2], np.round(place[:, 2] / 6)]),
    "a pause": lambda: changed(cells := culture(), frame=cells.detections.frame + 12 * (cells.detections.frame > 25)),
    "one founder": lambda: culture(cells=1, frames=70, death=0),
}


@pytest.mark.parametrize("name", SCENES)
def test_the_lineage_is_found(name):
    cells = SCENES[name]()
    assert min(cells.scores(Tracker(cells.detections, divisions=True))) > 0.92


def test_divisions_parents_and_draws_agree():
    cells = hard()
    tracker, frame = Tracker(cells.detections, divisions=True), cells.detections.frame
    tracks, parents, found = tracker.tracks(), tracker.parents(), tracker.divisions()
    assert len(found) > 10 and 2 * len(found) == len(np.unique(tracks[parents > 0]))
    for division in found:
        assert frame[tracks == division.mother].max() == division.frame == frame[division.detection]
        for daughter, born in zip(division.daughters, division.born, strict=True):
            assert frame[tracks == daughter].min() == frame[born] > division.frame
            assert set(parents[tracks == daughter]) == {division.mother}
    for drawn in zip(tracker.draws.to_array()[0], tracker.draws.parents()[0], strict=True):
        assert np.array_equal(families.parents_of(frame, drawn[0], families.divisions_of(frame, *drawn)), drawn[1])
    assert min(each.probability for each in found) < 0.8 < max(each.probability for each in found)


def test_answers_hold_and_mend_the_tree():
    cells = hard()
    tracker = Tracker(cells.detections, divisions=True)
    before, given = cells.scores(tracker), list(play(tracker, cells.annotator(), 40))
    assert {each.answer for each in given} == {"same", "descendant", "different"}
    assert all(each.holds_in(tracker.tracks(), tracker.parents()) for each in given)
    assert min(holds_in_draws(tracker, each) for each in given[::8]) == 1
    assert (np.array(cells.scores(tracker)) > np.array(before) + 0.04).all() and not tracker.contradictions()


@pytest.mark.parametrize(
    "said", ["strangers are same", "strangers descend", "one descends", "one differs", "kin are same", "kin differ"]
)
def test_an_answer_against_every_draw_holds_until_it_is_withdrawn(said):
    cells = culture(cells=4, frames=30, death=0)
    tracker = Tracker(cells.detections, divisions=True)
    division, tracks, frame = tracker.divisions()[2], tracker.tracks(), cells.detections.frame
    a = np.flatnonzero((tracks == division.mother) & (frame == 0))[0]
    kin = np.flatnonzero((tracks == division.daughters[0]) & (frame == division.frame + 4))[0]
    stranger = np.flatnonzero((frame == 6) & (tracks != division.mother) & (tracker.parents() != division.mother))[0]
    who, *_, verdict = said.split()
    b = {"strangers": stranger, "one": division.detection, "kin": kin}[who]
    answer = Answer(a, b, {"desc": "descendant", "diff": "different", "same": "same"}[verdict[:4]])
    assert holds_in_draws(tracker, answer) == 0
    tracker.set_answers([answer])
    assert answer.holds_in(tracker.tracks(), tracker.parents()) and holds_in_draws(tracker, answer) == 1
    tracker.set_answers([])
    assert cells.scores(tracker) == (1, 1)


def test_answers_that_cannot_all_hold_are_asked_again():
    cells = culture(cells=4, frames=45, death=0)
    tracker = Tracker(cells.detections, divisions=True)
    first = tracker.divisions()[0]
    second = next(each for each in tracker.divisions() if each.mother == first.daughters[0])
    a, b, c = first.detection, second.detection, second.born[0]
    tracker.set_answers([Answer(a, b, "descendant"), Answer(b, c, "descendant"), Answer(a, c, "different")])
    assert tracker.contradictions() == [(0, 1, 2)] and tracker.questions(1)[0].kind == "conflict"
    tracker.set_answers([Answer(a, b, "descendant"), Answer(a, b, "different")])
    assert tracker.contradictions() == [(0, 1)]


def test_what_is_no_object_leaves_every_draw():
    cells = culture(cells=4, frames=20)
    tracker = Tracker(cells.detections, divisions=True)
    before, row, after = (np.flatnonzero((cells.tracks == 5) & (cells.detections.frame == f))[0] for f in (15, 16, 17))
    tracker.answer(before, row, "b_not_object")
    assert not tracker.draws.to_array([row]).any() and not tracker.tracks()[row]
    assert tracker.tracks()[before] == tracker.tracks()[after]


def test_edits_are_exact_hold_in_the_draws_and_are_undone():
    cells = hard()
    tracker, rng, history = Tracker(cells.detections, divisions=True), np.random.default_rng(0), []
    tracker.sample(8)
    at_first = cells.scores(tracker)
    for kind in ("orphan", "parent", "split", "swap", "parent", "remove", "orphan", "join", "end", "lock"):
        history.append((tracker.tracks(), tracker.parents()))
        while len(tracker.edits) < len(history):
            (track, other), frame = rng.choice(tracker.tracks(), 2), int(rng.integers(30))
            frames = {"split": "first_frame", "swap": "first_frame", "remove": "first_frame", "end": "last_frame"}
            try:
                second = other if kind in ("parent", "swap", "join") else None
                tracker.edit(kind, track, second, **{frames[kind]: frame} if kind in frames else {})
            except InputError:
                continue
        edit = tracker.edits[-1]
        wanted = edits.replay_lineage(cells.detections, *history[-1], [], [edit])
        assert np.array_equal([tracker.tracks(), tracker.parents()], wanted)
        for mother, *born in edit.after.divisions if kind == "parent" else ():
            assert [each.probability for each in tracker.divisions() if each.detection == mother] == [1]
            assert holds_in_draws(tracker, Answer(mother, born[0], "descendant")) == 1
        assert all(tracker.draws.p_same(*link) == 1 for link in edit.after.links() if -1 not in link)
    # They outlast answers, and a fit afresh.
    nothing = np.zeros((2, len(cells.tracks)), int)
    obeyed = edits.overridden(tracker.edits, tracker.tracks(), nothing[0], (tracker.parents(), nothing[1]))
    again = Tracker(cells.detections, divisions=True, edits=tracker.edits)
    again.sample(8)
    assert obeyed and obeyed == edits.overridden(again.edits, again.tracks(), nothing[0], (again.parents(), nothing[1]))
    for lineage in reversed(history):
        tracker.undo_edit()
        assert np.array_equal([tracker.tracks(), tracker.parents()], lineage)
    question = tracker.questions(1)[0]
    tracker.answer(question.a, question.b, "unsure")
    assert cells.scores(tracker) == pytest.approx(at_first, abs=0.06)


def test_a_files_divisions_are_evidence_and_each_change_is_reported():
    cells = hard()
    tracker = Tracker(cells.as_file())
    assert tracker.dividing and min(cells.scores(tracker)) > 0.97 > max(
        cells.scores(Tracker(cells.detections, divisions=True))
    )
    # Two mothers far apart are given each other's daughters.
    cells = culture()
    found = families.divisions_of(cells.detections.frame, cells.tracks, cells.parents)
    frames, places = cells.detections.frame[found[:, 0]], cells.detections.position[found[:, 0]]
    far = (frames[:, None] == frames) * np.linalg.norm(places[:, None] - places, axis=2)
    one, other = cells.tracks[found[list(np.unravel_index(far.argmax(), far.shape)), 0]]
    wrong = np.select([cells.parents == one, cells.parents == other], [other, one], cells.parents)
    tracker = Tracker(cells.as_file(parent=wrong))
    assert np.array_equal([tracker.tracks(), tracker.parents()], [cells.tracks, cells.parents])
    assert [(each.kind, {one, other} <= set(each.tracks)) for each in tracker.changes()] == [("swap", True)] * 2
    trusted = Tracker(cells.as_file(parent=wrong, checked=np.ones(len(wrong))))
    assert np.array_equal(trusted.parents(), wrong) and not trusted.changes()


def test_a_file_is_trusted_as_far_as_it_deserves():
    cells = hard()
    poor = Tracker(
        moved(cells, lambda place, _: place + np.random.default_rng(0).normal(0, 4, place.shape)).detections,
        divisions=True,
    )
    poor.sample(8)
    mended = Tracker(cells.as_file(identity=poor.tracks(), parent=poor.parents()))
    assert (np.array(cells.scores(mended)) > np.array(cells.scores(poor)) + 0.15).all()


def test_tracks_that_run_through_divisions_are_given_their_lineage():
    cells = culture()
    identity = cells.tracks.copy()
    for mother, daughter, _ in sorted(
        families.divisions_of(cells.detections.frame, cells.tracks, cells.parents).tolist(),
        key=lambda rows: cells.detections.frame[rows[0]],
    ):
        identity[identity == identity[daughter]] = identity[mother]
    detections = cells.as_file(identity=identity, parent=None)
    assert min(cells.scores(Tracker(detections, divisions=True))) > 0.95
    assert np.array_equal(Tracker(detections).tracks(), identity)


def test_with_divisions_off_it_says_so_and_gives_no_lineage():
    cells = culture()
    tracker = Tracker(cells.detections)
    assert tracker.outlook().looks_dividing and cells.scores(tracker)[0] > 0.98
    assert not (tracker.dividing or tracker.parents().any() or tracker.divisions()) and tracker.draws.parents() is None
    advice = advise(tracker.outlook(), questions=1, contradictions=0, warnings=tracker.warnings())
    assert tracker.outlook().accuracy > 0.9 and advice.tone != "bad" and "turn divisions on" in advice.text
    mother, daughter, _ = families.divisions_of(cells.detections.frame, cells.tracks, cells.parents)[0]
    with pytest.raises(InputError, match="divisions to be on"):
        tracker.answer(mother, daughter, "descendant")
    tracker.answer(mother, daughter, "different")
    assert cells.scores(Tracker.load(saved(tracker), cells.detections))[0] > 0.98 and not tracker.contradictions()


def test_a_loaded_tracker_goes_on_as_the_saved_one_would(monkeypatch):
    cells = hard()
    tracker = Tracker(cells.detections, divisions=True)
    tracker.sample(8)
    list(play(tracker, cells.annotator(), 3))
    tracker.edit("orphan", tracker.divisions()[0].daughters[0])
    loaded, file, found = Tracker.load(saved(tracker), cells.detections), saved(tracker), tracker.divisions()
    assert loaded.dividing and loaded.divisions() == found and loaded.questions() == tracker.questions()
    assert list(play(loaded, cells.annotator(), 3)) == list(play(tracker, cells.annotator(), 3))
    assert loaded.divisions() == tracker.divisions()
    monkeypatch.setattr("unswap.inference.lineage.saving.MODEL_VERSION", fitting.MODEL_VERSION + 1)
    old = Tracker.load(file, cells.detections)
    assert old.outdated and old.divisions() == found
    assert len(list(play(old, cells.annotator(), 1))) == 1 and not old.outdated


@pytest.mark.parametrize(
    ("frame", "position"),
    [
        ([0], [[0, 0]]),
        ([0, 0], [[0, 0], [1, 1]]),
        (range(9), [[1, 2, 3]] * 9),
        ([0, 5, 1000], [[0, 0], [1e9, 0], [3, 1]]),
    ],
)
def test_next_to_nothing_can_be_tracked(frame, position):
    tracker = Tracker(Detections(frame=list(frame), position=position), divisions=True)
    assert not tracker.divisions() and 0 <= tracker.outlook().accuracy <= 1
    assert np.array_equal(Tracker.load(saved(tracker), tracker._detections).tracks(), tracker.tracks())


def test_what_makes_no_sense_with_divisions_is_refused():
    detections = culture(cells=2, frames=5).detections
    with pytest.raises(InputError, match="no number of objects"):
        unswap.Tracker(detections, divisions=True, objects=2)
    with pytest.raises(InputError, match="cannot descend"):
        Tracker(detections, divisions=True).answer(detections.frame.argmax(), detections.frame.argmin(), "descendant")
