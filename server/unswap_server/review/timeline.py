"""Every track in outline. Its size depends on the number of tracks, not of detections."""

from collections import defaultdict

import numpy as np

from unswap.arrays import Bools, Ints
from unswap_server.review.colours import colours
from unswap_server.review.scene import VideoRows
from unswap_server.review.schemas import Bounds, Timeline, TrackSummary
from unswap_store import names
from unswap_store.tracking import Tracking

_MOST_SPANS = 200


def timeline(scene: VideoRows, tracking: Tracking | None) -> Timeline:
    source = scene.source
    return Timeline(
        revision=tracking.revision if tracking else None,
        first_frame=int(scene.frames[0]),
        last_frame=int(scene.frames[-1]),
        detection_count=len(scene.frames),
        dimensions=len(scene.low),
        bounds=Bounds(min=scene.low.tolist(), max=scene.high.tolist()),
        object_size=scene.object_size,
        keypoint_names=list(source.keypoint_names),
        skeleton=list(source.skeleton),
        identity_names=list(source.identity_names),
        dividing=tracking is not None and tracking.parents is not None,
        tracks=_summaries(scene, tracking) if tracking else [],
    )


def by_label(scene: VideoRows, labels: Ints) -> Ints:
    """The rows with a label above 0, by label and then by frame."""
    rows = scene.order[labels[scene.order] > 0]
    return rows[np.argsort(labels[rows], kind="stable")]


def _summaries(scene: VideoRows, tracking: Tracking) -> list[TrackSummary]:
    doubts = defaultdict(list)
    for doubt in tracking.doubts:
        likeliest = max((outcome.probability for outcome in doubt.outcomes), default=0.0)
        doubts[doubt.track].append((doubt.first_frame, doubt.last_frame, round(likeliest, 3)))
    rows = by_label(scene, tracking.tracks)
    numbers, starts = np.unique(tracking.tracks[rows], return_index=True)
    colour = colours(tracking.tracks, scene.neighbours, numbers.tolist())
    in_file = names.in_file(scene.source, tracking)
    chances = {division.mother: division.probability for division in tracking.divisions or ()}
    summaries = []
    for track, members in zip(numbers.tolist(), np.split(rows, starts)[1:], strict=True):
        spans = _spans(scene.detections.frame[members], scene.stride)
        summaries.append(
            TrackSummary(
                track=track,
                name_in_file=in_file.get(track),
                colour=colour[track],
                first_frame=spans[0][0],
                last_frame=spans[-1][1],
                detections=len(members),
                confidence=round(float(tracking.confidence[members].mean()), 3),
                spans=spans,
                doubts=doubts[track],
                parent=0 if tracking.parents is None else int(tracking.parents[members[0]]),
                p_divides=chances.get(track),
                locked=[]
                if tracking.locked is None
                else _runs(scene.detections.frame[members], tracking.locked[members]),
            )
        )
    return summaries


def _runs(frames: Ints, marked: Bools) -> list[tuple[int, int]]:
    if not marked.any():
        return []
    starts, stops = np.flatnonzero(np.diff(marked, prepend=False, append=False)).reshape(-1, 2).T
    return list(zip(frames[starts].tolist(), frames[stops - 1].tolist(), strict=True))


def _spans(frames: Ints, stride: int) -> list[tuple[int, int]]:
    gaps = np.diff(frames)
    breaks = np.flatnonzero(gaps > stride)
    breaks = np.sort(breaks[np.argsort(-gaps[breaks], kind="stable")[: _MOST_SPANS - 1]])
    return list(zip(frames[np.append(0, breaks + 1)].tolist(), frames[np.append(breaks, -1)].tolist(), strict=True))
