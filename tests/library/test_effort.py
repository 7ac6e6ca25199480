"""Questions are ranked by what they cost the people who answer them."""

import numpy as np
import pytest

import unswap
from tests.library.scenes import herd, lanes, observe
from unswap import Answer
from unswap._core.scene import Scene
from unswap.answers.claims import Claims
from unswap.questions.effort import Effort
from unswap.simulation import Annotator, play

FPS = 10
SCENE = Scene(unswap.Detections(frame=np.arange(1000), position=np.zeros((1000, 2))))
GAPS = (10, 40, 5, 80, 20, 150)


def learnt(seconds, verdict=lambda gap: "same"):
    answers = [Answer(at, at + gap, verdict(gap), seconds=seconds(gap)) for at, gap in enumerate(GAPS * 2)]
    return Effort(SCENE, np.zeros(1000), FPS, Claims(SCENE, answers, None))


def test_before_any_answer_a_person_is_expected_to_follow():
    effort = Effort(SCENE, np.zeros(1000), FPS, Claims(SCENE, [], None))
    assert effort.seconds(0, 600) == pytest.approx(62, abs=1)


@pytest.mark.parametrize(("person", "expected"), [(lambda gap: 2 + gap / FPS, 62), (lambda gap: 4, 4)])
def test_the_seconds_of_a_long_gap_are_learnt_from_shorter_ones(person, expected):
    assert learnt(person).seconds(0, 600) == pytest.approx(expected, rel=0.15, abs=1.5)


def test_a_break_for_coffee_teaches_nothing():
    assert learnt(lambda gap: 900 if gap == 80 else 4).seconds(0, 150) == pytest.approx(4, abs=1)


def test_gaps_that_nobody_can_tell_cost_more():
    cannot, can = learnt(lambda gap: 4, lambda gap: "unsure" if gap > 30 else "same"), learnt(lambda gap: 4)
    assert cannot.cost(0, 150) > 2 * cannot.cost(0, 5)
    assert can.cost(0, 150) < 1.3 * can.cost(0, 5)


def test_answers_without_times_pay_by_the_question():
    effort = learnt(lambda gap: None)
    assert effort.cost(0, 600) < 1.2 * effort.cost(0, 5)


@pytest.mark.slow
def test_a_follower_gets_short_gaps_and_a_recogniser_long_ones():
    detections, who = herd(3, 1500)
    truth = unswap.Detections(frame=detections.frame, position=detections.position, identity=who)
    gaps = {}
    for person in ("follow", "recognise"):
        tracker = unswap.Tracker(detections, objects=3, fps=FPS)
        annotator = Annotator(detections, truth, radius=0.01, person=person, fps=FPS)
        answers = list(play(tracker, annotator, None, seconds=50))
        assert 35 < sum(answer.seconds for answer in answers) <= 50
        gaps[person] = np.mean([np.ptp(detections.frame[[answer.a, answer.b]]) for answer in answers])
        upcoming = tracker.questions(1)[0]
        assert upcoming.seconds == pytest.approx(annotator.seconds(upcoming.a, upcoming.b), rel=0.3)
    assert gaps["recognise"] > 2 * gaps["follow"]


@pytest.mark.parametrize("options", [{"fps": 0}, {"fps": np.nan}, {"target": 1}, {"target": 0}])
def test_senseless_settings_are_refused(options):
    with pytest.raises(unswap.InputError, match=next(iter(options))):
        unswap.Tracker(observe(lanes())[0], **options)


@pytest.mark.parametrize("seconds", [-1, np.inf, np.nan])
def test_senseless_times_are_refused(seconds):
    with pytest.raises(unswap.InputError, match="seconds"):
        Answer(0, 1, "same", seconds=seconds)
