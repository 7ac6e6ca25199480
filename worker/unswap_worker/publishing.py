"""Turning a tracker's state into the video's newest result."""

import math
from dataclasses import asdict
from typing import Any, cast

import numpy as np

import unswap
from unswap.arrays import Ints, distinct_values
from unswap.model import Model
from unswap.questions.planner import Strategy
from unswap_store import results
from unswap_store.answers import pair_key
from unswap_store.tables import Result, new_id
from unswap_store.tracking import Tracking, tracking_key
from unswap_worker.inputs import Inputs
from unswap_worker.running import Running

# How many questions are published beyond those that people are holding.
SPARE_QUESTIONS = 16


def publish(
    running: Running,
    inputs: Inputs,
    tracker: unswap.Tracker,
    *,
    previous: Tracking | None,
    model: Model | None,
    generation: int,
    embedding_key: str | None,
) -> Result | None:
    """Publish the tracker's results and end the job. None, with the job still running, if newer ones got in first."""
    tracker.fps, tracker.target = inputs.fps, inputs.video.target
    tracking = Tracking(
        id=new_id(),
        revision=inputs.video.revision,
        tracks=tracker.tracks(),
        confidence=tracker.confidence(),
        draws=tracker.draws,
        doubts=tracker.doubts(),
        model=model,
        changes=tracker.changes(),
        recognition=tracker.recognition(),
        parents=tracker.parents() if tracker.dividing else None,
        divisions=tracker.divisions() if tracker.dividing else None,
    )
    result = _describe(inputs, tracker, tracking, previous)
    result.generation, result.embedding_key = generation, embedding_key
    result.file_key = tracking_key(running.video_id, tracking.id)

    with running.store.files.writing(result.file_key) as file:
        tracking.save(file)
    with running.write() as (db, video):
        if published := results.publish(db, video, result):
            running.succeed(db, video)
    if not published:
        running.store.files.delete(result.file_key)
        return None
    running.store.remember(running.video_id, tracking)
    return result


def _describe(inputs: Inputs, tracker: unswap.Tracker, tracking: Tracking, previous: Tracking | None) -> Result:
    contradictions = tracker.contradictions()
    questions = _candidates(inputs, tracker, tracking.tracks, {index for group in contradictions for index in group})
    outlook, convergence, warnings = tracker.outlook(), tracker.convergence(), tracker.warnings()
    return Result(
        id=tracking.id,
        video_id=inputs.video.id,
        revision=tracking.revision,
        answers=len(inputs.answers),
        tracks=int(np.count_nonzero(distinct_values(tracking.tracks))),
        outlook={name: np.asarray(value).tolist() for name, value in asdict(outlook).items()},
        warnings=warnings,
        changes=len(tracking.changes or ()) if inputs.source.report.identities else None,
        divisions=None if tracking.divisions is None else len(tracking.divisions),
        seems_to_divide=outlook.looks_dividing,
        r_hat=float(convergence.r_hat) if math.isfinite(convergence.r_hat) else None,
        ess=float(convergence.ess),
        converged=bool(convergence.converged),
        top_impact=0.0 if outlook.done else max((question.worth for question in questions), default=0.0),
        questions=[asdict(question) for question in questions],
        contradictions=[[inputs.answer_ids[index] for index in group] for group in contradictions],
        effect=_effect(inputs, previous, tracking) | {"errors_after": float(outlook.errors)},
    )


def _candidates(inputs: Inputs, tracker: unswap.Tracker, tracks: Ints, disputed: set[int]) -> list[results.Candidate]:
    ids, frame = inputs.source.ids, inputs.source.detections.frame
    count, strategy = SPARE_QUESTIONS + inputs.leased, cast(Strategy, inputs.video.strategy)
    if strategy == "trajectories" and tracker.model is None:  # the fit with the new model has yet to end
        strategy = "information"
    disputed_pairs = {pair_key(inputs.answers[index].a, inputs.answers[index].b) for index in disputed}
    return [
        results.Candidate(
            a=int(ids[question.a]),
            b=int(ids[question.b]),
            p_same=float(question.p_same),
            information=float(question.information),
            impact=float(question.impact),
            seconds=float(question.seconds),
            kind=question.kind,
            recheck=pair_key(question.a, question.b) in disputed_pairs,
            first_frame=int(frame[question.a]),
            last_frame=int(frame[question.b]),
            first_track=int(tracks[question.a]),
            last_track=int(tracks[question.b]),
        )
        for question in tracker.questions(count, strategy=strategy, max_gap=inputs.max_gap)
    ]


def _effect(inputs: Inputs, previous: Tracking | None, tracking: Tracking) -> dict[str, Any]:
    previous, tracks = previous or tracking, tracking.tracks
    before, adopted = previous.tracks, 0
    changed = before != tracks
    if previous.parents is not None and tracking.parents is not None:
        adopted = len(distinct_values(tracks[(previous.parents != tracking.parents) & (tracks > 0)]))
    frames = inputs.source.detections.frame[changed]
    return {
        "answers": inputs.newly_given,
        "detections_changed": len(frames),
        "mothers_changed": adopted,
        "tracks": [track for track in np.union1d(before[changed], tracks[changed]).tolist() if track],
        "first_frame": int(frames.min()) if len(frames) else None,
        "last_frame": int(frames.max()) if len(frames) else None,
        "errors_before": results.outlook(inputs.result).errors if inputs.result else None,
    }
