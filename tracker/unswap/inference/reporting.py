"""From the draws to the one tracking that is reported."""

import numpy as np

from unswap._core import links
from unswap._core.links import NONE
from unswap.answers.enforcing import enforce, holds
from unswap.arrays import Bools, Ints, compact
from unswap.inference.state import State
from unswap.posterior import caution, consensus, numbering
from unswap.posterior.segments import Segments
from unswap.target.pairs import PairFactors


def tracks(state: State, segments: Segments, answers: PairFactors, previous: Ints | None) -> Ints:
    """(n,) numbered tracks that obey the edits and the `answers`, and stay close to the file's."""
    problem, constraints, cap = state.problem, state.constraints, state.particles.cap
    scene, given = problem.scene, constraints.imposed(state.given, problem.scene.frame)
    checked, believed = problem.checked, segments.together(*segments.of[[problem.checked.a, problem.checked.b]])
    binding = answers + constraints.apart + checked[(believed.mean(axis=1) > 0.5) == (checked.log_same > 0)]
    labels = consensus.vote(scene, segments, binding, cap.total, previous)
    if not _keeps_to_classes(state, labels):
        labels = consensus.most_typical(segments, labels)
    labels = enforce(scene.frame, labels, answers, cap.total)
    lone = constraints.placed | (np.isin(np.arange(len(scene)), [answers.a, answers.b]) & (labels > 0))
    if problem.witness and state.parameters and state.parameters.trust:
        witness, trust = problem.witness, state.parameters.trust
        # What was joined up only to meet the cap is a guess, and has none of the file's standing.
        suspect = witness.suspect(trust) | (state.given != scene.given_links)
        if trust.fragments and not scene.checked.all():  # its breaks mean nothing, so the votes alone decide the joins
            given = caution.joined_as_voted(scene, given, labels)
        file = caution.Given(given, witness.left_out(trust.rejects), suspect)
        labels = caution.close_to_file(scene, segments, labels, file, binding, cap)
        lone |= _lone_in_file(state, constraints.imposed(scene.given_links, scene.frame), answers)
    if constraints.edits:
        labels = links.track_labels(constraints.imposed(links.from_labels(labels, scene.frame), scene.frame))
    lone &= (labels == 0) & ~constraints.removed
    labels = compact(np.where(lone, labels.max() + np.cumsum(lone), labels))[1]
    return numbering.numbers(scene, labels, previous, 0 if constraints.edits else cap.total)[labels]


def _keeps_to_classes(state: State, labels: Ints) -> bool:
    """Votes know nothing of classes, so they can mix what no draw mixes."""
    category, cap = state.problem.scene.category, state.particles.cap
    if category is None or category.min() == category.max():
        return True

    def mixed(tracks: Ints) -> bool:
        known = (tracks > 0) & (category >= 0)
        return np.unique([tracks[known], category[known]], axis=1).shape[1] > len(np.unique(tracks[known]))

    drawn = state.particles.labels()[0, state.particles.tracklets.of]
    return (not mixed(labels) or mixed(drawn)) and (len(cap.most) == 1 or bool((cap.counts(labels) <= cap.most).all()))


def _lone_in_file(state: State, given: Ints, answers: PairFactors) -> Bools:
    """The file's tracks of one detection, where there is room for them and no answer rejects them."""
    problem = state.problem
    lone = (problem.scene.number > 0) & (given == NONE) & (links.predecessors(given) == NONE)
    lone[answers.a[(answers.a == answers.b) & ~holds(np.ones(len(lone), np.int64), answers)]] = False
    return lone & (problem.scene.checked | (not problem.too_many_identities))
