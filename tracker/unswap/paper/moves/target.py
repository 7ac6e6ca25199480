"""Detections, model and answers as the plain arrays that the moves read."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from unswap.answers import Answer
from unswap.arrays import Floats, Ints
from unswap.detections import Detections
from unswap.errors import InputError
from unswap.model import Model
from unswap.paper.inputs import observed
from unswap.paper.smoothing import transitions

# Stands for log 0. Being finite, it lets a chain that starts in an impossible state climb out of it.
LOG_IMPOSSIBLE = -1e9


class Motion(NamedTuple):
    """What a track's weight depends on. Observations are whitened, so their noise is the identity."""

    frame: Ints  # (n,) ascending
    seen: Floats  # (n, coordinates)
    H: Floats  # (coordinates, state)
    F: Floats  # (bits, state, state), for a jump of 2**bit frames
    Q: Floats  # likewise
    birth: Floats  # (state + 1, state): the covariance, then a row for the mean
    log_birth: float  # birth_rate p_depart / (1 - p_depart), once a track
    log_link: float  # p_detect (1 - p_depart), once a link
    log_miss: float  # 1 - p_detect, once a missed frame


class Target(NamedTuple):
    motion: Motion
    starts: Ints  # (frames + 1,) the first row of each frame that has detections, then n
    log_clutter: Floats  # (n,) each detection's weight as clutter
    answer_rows: Ints  # (answers, 2); a row paired with itself asks whether it is on a track at all
    answer_log_odds: Floats  # (answers,) what the pair gains by sharing a track
    max_tracks: int


class Window(NamedTuple):
    """The frames in which a move may change things, as positions in `Target.starts`. `stop` is left out."""

    start: int
    stop: int


def make_target(
    detections: Detections, model: Model, answers: Sequence[Answer], objects: int | None
) -> tuple[Target, Ints]:
    """The target, and which row of `detections` each of its rows is."""
    if objects is not None and objects < 1:
        raise InputError(f"objects must be at least 1, not {objects}")
    order = np.argsort(detections.frame, kind="stable")
    frame, seen = detections.frame[order], observed(detections, model)[order]
    whiten = np.linalg.inv(np.linalg.cholesky(model.R))
    F, Q = transitions(model, 2 ** np.arange(54))
    motion = Motion(
        frame=frame,
        seen=np.ascontiguousarray(seen @ whiten.T),
        H=np.ascontiguousarray(whiten @ model.H),
        F=F,
        Q=Q,
        birth=np.ascontiguousarray(np.vstack([model.birth_cov, model.birth_mean])),
        log_birth=_log(model.birth_rate * model.p_depart / (1 - model.p_depart)),
        log_link=_log(model.p_detect * (1 - model.p_depart)),
        log_miss=_log(1 - model.p_detect),
    )
    starts = np.append(np.unique(frame, return_index=True)[1], len(frame))
    rows, log_odds = _evidence(answers, model.p_answer, len(frame))
    max_tracks = len(frame) if objects is None else min(int(objects), len(frame))
    return Target(motion, starts, _log_clutter(seen, model), np.argsort(order)[rows], log_odds, max_tracks), order


def _log(value: float) -> float:
    return float(np.log(value)) if value > 0 else LOG_IMPOSSIBLE


def _log_clutter(seen: Floats, model: Model) -> Floats:
    """Leaves out the same constant, that of N(0, R), as the whitened track likelihood does."""
    offset = seen - model.clutter_mean
    distance = (offset @ np.linalg.inv(model.clutter_cov) * offset).sum(axis=1)
    log_volume = np.linalg.slogdet(model.clutter_cov)[1] - np.linalg.slogdet(model.R)[1]
    return _log(model.clutter_rate) - 0.5 * (distance + log_volume)


def _evidence(answers: Sequence[Answer], p_answer: float, count: int) -> tuple[Ints, Floats]:
    rows, log_odds = [], []
    for answer in answers:
        a, b = answer.a, answer.b
        if not (0 <= a < count and 0 <= b < count):
            raise InputError(f"an answer names detections {a} and {b}, but there are only {count}")
        if answer.answer != "unsure":
            right = p_answer if answer.reliability is None else answer.reliability
            rows.append({"a_not_object": (a, a), "b_not_object": (b, b)}.get(answer.answer, (a, b)))
            log_odds.append((_log(right) - _log(1 - right)) * (1 if answer.answer == "same" else -1))
    return np.array(rows, dtype=np.int64).reshape(-1, 2), np.array(log_odds, dtype=np.float64)
