"""What is exported: a tracking of a Source's detections."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

import numpy as np

from unswap.analysis.posterior import Posterior
from unswap.analysis.statistics import Measuring
from unswap.arrays import Bools, Floats, Ints
from unswap.draws import Draws
from unswap.formats.found import Corrected, Descent
from unswap.formats.grouping import first_rows
from unswap.formats.labels import printable, unused
from unswap.formats.source import Source
from unswap.results import Change, Division

if TYPE_CHECKING:
    from unswap.formats.quality import Quality
    from unswap.paper import Trajectories


@dataclass(frozen=True, eq=False)
class Result:
    """What the tracker made of the detections.

    Attributes:
        tracks: (n,) the track of each row of the detections; 0 for clutter.
        confidence: (n,) the chance that each one's identity is right.
        names: the names that a user gave to tracks.
        removed: (n,) whether a person removed each one. Only those leave the corrected original; clutter stays.
        changes: how the tracks differ from the file's.
        quality: what the quality report says beside the tracks.
        measuring: the scale of the statistics, and what is near.
        parents: (n,) the mother's track of each row's track, or 0, as `Tracker.parents` gives. None if divisions are
            off, and the corrected original then keeps the file's own where they still fit.
        divisions: the same divisions with their probabilities, as `Tracker.divisions` gives. None if they are off.
    """

    tracks: Ints
    confidence: Floats | None = None
    names: Mapping[int, str] = field(default_factory=dict)
    draws: Draws | None = None
    trajectories: "Trajectories | None" = None
    removed: Bools | None = None
    changes: Sequence[Change] | None = None
    quality: "Quality | None" = None
    measuring: Measuring = field(default_factory=Measuring)
    parents: Ints | None = None
    divisions: Sequence[Division] | None = None


def named(source: Source, result: Result) -> Corrected:
    """The tracks in rising order, each with the user's name, the file's name or tag, or else its number."""
    is_numbered = source.detections.identity_number is not None
    inherited = (source.track_names(result.tracks) if is_numbered else {}) | source.names(result.tracks)
    given = {track: name for track, name in result.names.items() if name.strip()}
    tracks, chosen = result.tracks, inherited | given
    numbers = np.unique(tracks[tracks > 0]).tolist()
    ids = list(map(str, numbers))
    names = name_labels(ids, [chosen.get(track, "") for track in numbers])
    removed = np.zeros(len(tracks), dtype=bool) if result.removed is None else result.removed
    codes = np.where(tracks > 0, np.searchsorted(numbers, tracks), -1)
    every, descent = np.ones(len(tracks), dtype=bool), None
    if result.parents is not None:
        last = first_rows(codes, len(numbers), -source.detections.frame)
        descent = Descent(np.where(result.parents > 0, last[np.searchsorted(numbers, result.parents)], -1), every)
    return Corrected(codes, ids, names, every, removed, descent)


def posterior(source: Source, result: Result) -> Posterior:
    """The result in the file's own terms, to stand alone."""
    assert result.draws is not None
    tracks, report = named(source, result), source.report
    return Posterior(
        detections=source.detections,
        tracks=result.tracks,
        draws=result.draws,
        ids=source.ids,
        confidence=result.confidence,
        names=dict(zip(map(int, tracks.ids), tracks.names, strict=True)),
        fps=report.fps,
        unit=report.units if report.units.count(" ") < 2 else "units",  # not "the file's own units"
        first_frame=min(report.first_frame, report.frame_range[0]),
        keypoint_names=source.keypoint_names,
        keypoint_scores=source.keypoint_scores,
        parents=result.parents,
        divisions=result.divisions,
    )


def name_labels(labels: list[str], given: list[str]) -> list[str]:
    """Each given name, or else the label. Formats that know a track by its name would merge two of the same."""
    chosen = [printable(name).strip() for name in given]
    taken = {label for name, label in zip(chosen, labels, strict=True) if not name}
    return [unused(name, taken) if name else label for name, label in zip(chosen, labels, strict=True)]


def by_track(source: Source, result: Result) -> Iterator[tuple[int, Ints]]:
    """Each track in rising order, and its rows in order of frame."""
    rows = tracked_rows(source, result)
    for members in np.split(rows, np.flatnonzero(np.diff(result.tracks[rows])) + 1):
        if len(members):
            yield int(result.tracks[members[0]]), members


def tracked_rows(source: Source, result: Result) -> Ints:
    """All but the clutter, by track and then by frame."""
    order = np.lexsort((source.detections.frame, result.tracks))
    return order[result.tracks[order] > 0]


def frames_from_zero(source: Source) -> Ints:
    """The index of each detection's image in the video."""
    return source.detections.frame - min(source.report.first_frame, source.report.frame_range[0])


def frame_count(source: Source) -> int:
    """How many images the video is known to have, with the empty ones at its end."""
    report = source.report
    return (
        max(report.frame_range[1], report.frame_range[1] if report.last_frame is None else report.last_frame)
        - min(report.first_frame, report.frame_range[0])
        + 1
    )


def boxes(source: Source) -> tuple[Floats, Floats]:
    """Centres and sizes: the boxes, or those around the keypoints."""
    detections = source.detections
    if detections.size is not None:
        return detections.position, detections.size
    assert detections.keypoints is not None
    low, high = np.nanmin(detections.keypoints, axis=1), np.nanmax(detections.keypoints, axis=1)
    return (low + high) / 2, high - low


def poses(source: Source) -> tuple[list[str], Floats, Floats]:
    """Keypoint names, keypoints and their scores. A point or a box is a pose with one keypoint, its centre."""
    detections = source.detections
    if detections.keypoints is None or source.report.geometry == "boxes":
        names, keypoints, scores = ["centre"], detections.position[:, None], detections.score
    else:
        names, keypoints, scores = list(source.keypoint_names), detections.keypoints, source.keypoint_scores
    scores = np.ones(keypoints.shape[:2]) if scores is None else scores.reshape(keypoints.shape[:2])
    return names, keypoints, scores
