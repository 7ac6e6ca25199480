"""Questions, and what answers do."""

import numpy as np
import pytest

import unswap
from tests.library.scenes import answer_from_truth, lanes, meetings, observe, row_of, share_right
from unswap import Answer


class Case:
    def __init__(self, paths, **options):
        self.detections, self.truth = observe(paths)
        self.tracker = unswap.Tracker(self.detections, **options)
        self.tracker.sample()

    def row(self, who, frame):
        return row_of(self.detections, self.truth, who, frame)

    def gap(self, question):
        return self.detections.frame[question.b] - self.detections.frame[question.a]

    def together(self, a, b):
        tracks = self.tracker.tracks()
        return tracks[a] == tracks[b] > 0

    def right_outside_meetings(self):
        clear = np.abs(self.detections.position[:, 1]) > 5
        return share_right(self.tracker.tracks()[clear], self.truth[clear])


@pytest.fixture
def met():
    return Case(meetings(), objects=2)


@pytest.mark.parametrize("strategy", ["impact", "information"])
def test_a_few_answers_settle_three_meetings(met, strategy):
    answer_from_truth(met.tracker, met.truth, 5, strategy=strategy)
    assert met.right_outside_meetings() == 1


def test_the_top_questions_are_informative_and_about_different_ambiguities(met):
    questions = met.tracker.questions(3)
    labels = met.tracker.draws.to_array().reshape(-1, len(met.truth))
    correlation = np.corrcoef([labels[:, q.a] == labels[:, q.b] for q in questions])
    assert all(question.information > 0.7 and met.gap(question) > 0 for question in questions)
    assert np.abs(correlation - np.eye(3)).max() < 0.5


@pytest.mark.parametrize("strategy", ["impact", "information", "random"])
@pytest.mark.slow
def test_no_question_is_repeated_or_longer_than_the_cap(met, strategy):
    asked = answer_from_truth(met.tracker, met.truth, 12, strategy=strategy, max_gap=60)
    assert len({(question.a, question.b) for question in asked}) == len(asked) >= 3
    assert max(map(met.gap, asked)) <= 60


def test_cannot_tell_leads_to_another_pair(met):
    first = met.tracker.questions(1)[0]
    met.tracker.answer(first.a, first.b, "unsure")
    later = met.tracker.questions(3)
    assert (first.a, first.b) not in [(question.a, question.b) for question in later]
    assert len(later) >= 2
    assert all(question.information > 0.7 for question in later)


def test_track_numbers_stay_put(met):
    middle = [met.row(who, 100) for who in (1, 2)] + [met.row(who, 200) for who in (1, 2)]
    met.tracker.answer(middle[0], middle[2], "same")
    before = met.tracker.tracks()[middle]
    for verdict in ("same", "different"):
        met.tracker.set_answers([Answer(middle[0], middle[2], "same"), Answer(met.row(1, 0), middle[0], verdict)])
        assert np.array_equal(met.tracker.tracks()[middle], before)


def test_a_withdrawn_answer_brings_the_doubt_back(met):
    a, b = met.row(1, 10), met.row(1, 90)
    met.tracker.answer(a, b, "same")
    assert met.tracker.draws.p_same(a, b) > 0.98
    met.tracker.set_answers([])
    assert 0.25 < met.tracker.draws.p_same(a, b) < 0.75


@pytest.mark.parametrize(("objects", "spacing"), [(None, 12), (3, 60)])
def test_an_answer_overrules_confident_motion_from_that_frame_on(objects, spacing):
    """Without a count, an absurdly long jump is better explained as a third object made of just those detections."""
    case = Case(lanes(spacing=spacing), objects=objects)
    case.tracker.answer(case.row(1, 99), case.row(2, 100), "same")
    assert case.together(case.row(1, 99), case.row(2, 100))
    case.tracker.answer(case.row(2, 99), case.row(1, 100), "same")
    assert case.together(case.row(1, 0), case.row(2, 199))
    assert case.together(case.row(2, 0), case.row(1, 199))


def test_there_is_no_gating_however_far_apart():
    paths = lanes(2, 3000, spacing=5000)
    paths[0, 300:], paths[1, :2700] = np.nan, np.nan
    case = Case(paths)
    case.tracker.answer(case.row(1, 50), case.row(2, 2900), "same")
    assert case.tracker.draws.p_same(case.row(1, 0), case.row(2, 2999)) > 0.9


def test_different_splits_a_track_that_looked_certain():
    case = Case(lanes())
    case.tracker.answer(case.row(1, 20), case.row(1, 180), "different")
    assert case.tracker.draws.p_same(case.row(1, 20), case.row(1, 180)) < 0.1


def test_answers_given_beforehand_count_like_those_given_later(met):
    answers = [Answer(met.row(1, frame), met.row(1, frame + 99), "same") for frame in (0, 100, 200)]
    met.tracker = unswap.Tracker(met.detections, objects=2, answers=answers)
    assert met.right_outside_meetings() == 1


def test_not_an_object_spreads_along_a_false_track_and_can_be_taken_back():
    case = Case(lanes())
    case.tracker.answer(case.row(1, 30), case.row(2, 40), "a_not_object")
    assert (case.tracker.tracks() == 0).sum() == 1
    for frame in (100, 170):
        case.tracker.answer(case.row(2, 0), case.row(1, frame), "b_not_object")
    assert np.array_equal(case.tracker.tracks() == 0, case.truth == 1)
    case.tracker.set_answers([])
    assert share_right(case.tracker.tracks(), case.truth) == 1


def test_contradictions_are_reported_and_asked_again(met):
    a, b, c = (met.row(1, frame) for frame in (10, 100, 200))
    answers = [Answer(a, b, "same"), Answer(b, c, "same"), Answer(a, c, "different")]
    met.tracker.set_answers(answers)
    assert met.tracker.contradictions() == [(0, 1, 2)]
    assert {(question.a, question.b) for question in met.tracker.questions(3)} == {(a, b), (b, c), (a, c)}
    met.tracker.set_answers([*answers, Answer(a, c, "same"), Answer(a, c, "same")])
    assert met.tracker.contradictions() == []
    assert met.together(a, c)


def test_answers_that_need_more_objects_than_allowed_are_a_contradiction(met):
    a, b, c = (met.row(1, frame) for frame in (10, 100, 200))
    met.tracker.set_answers([Answer(a, b, "different"), Answer(b, c, "different"), Answer(a, c, "different")])
    assert met.tracker.contradictions()
    asked_again = {(question.a, question.b) for question in met.tracker.questions(2)}
    assert len(asked_again & {(a, b), (b, c), (a, c)}) == 2


def test_each_pair_of_a_conflict_is_asked_once_more_the_likeliest_mistake_first(met):
    a, b, c = (met.row(1, frame) for frame in (10, 100, 200))
    standing = {}
    for pair, verdict in (((a, b), "same"), ((b, c), "same"), ((a, c), "different")):
        standing[pair] = Answer(*pair, verdict)
        met.tracker.set_answers(standing.values())
    asked = []
    for _ in range(5):
        for question in met.tracker.questions(1):
            if (pair := (question.a, question.b)) in standing:
                asked.append(pair)
                standing[pair] = Answer(*pair, standing.pop(pair).answer, replaces=1)
                met.tracker.set_answers(standing.values())
    assert asked[0] == (a, c)
    assert sorted(asked) == sorted(standing)


@pytest.mark.slow
def test_one_slip_is_outvoted():
    case = Case(meetings(period=200), objects=2)
    first = case.tracker.questions(1)[0]
    case.tracker.answer(first.a, first.b, "different" if case.truth[first.a] == case.truth[first.b] else "same")
    answer_from_truth(case.tracker, case.truth, 15)
    assert case.right_outside_meetings() > 0.99


def test_the_outlook_and_the_questions_do_not_depend_on_what_was_asked_for_before(met):
    other = Case(meetings(), objects=2).tracker
    other.questions(1, max_gap=5)
    assert other.outlook() == met.tracker.outlook()
    assert other.questions(2) == met.tracker.questions(6)[:2]


def test_a_detection_beside_one_that_was_no_object_is_not_shown_next(met):
    first = met.tracker.questions(1)[0]
    met.tracker.answer(first.a, first.b, "a_not_object")
    shown = [row for question in met.tracker.questions(3) for row in (question.a, question.b)]
    beside = (met.truth == met.truth[first.a]) & (np.abs(met.detections.frame - met.detections.frame[first.a]) <= 10)
    assert shown and not beside[shown].any()
