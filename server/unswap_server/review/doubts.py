"""Places worth a look: where the draws differ from one another, and where the tracks differ from the file."""

import numpy as np

from unswap import results
from unswap.arrays import Ints
from unswap_server.review.scene import VideoRows
from unswap_server.review.schemas import Disagreement, Division, Doubt, Outcome, Spot
from unswap_server.review.timeline import by_label
from unswap_store.tracking import Tracking


def doubt(scene: VideoRows, tracking: Tracking, found: results.Doubt) -> Doubt:
    return Doubt(
        kind=found.kind,
        track=found.track,
        first_frame=found.first_frame,
        last_frame=found.last_frame,
        origin=spot(scene, tracking, found.detection),
        outcomes=[
            Outcome(
                probability=outcome.probability,
                spot=None if outcome.detection is None else spot(scene, tracking, outcome.detection),
            )
            for outcome in found.outcomes
        ],
    )


def division(scene: VideoRows, tracking: Tracking, found: results.Division) -> Division:
    return Division(
        mother=found.mother,
        daughters=found.daughters,
        frame=found.frame,
        probability=found.probability,
        origin=spot(scene, tracking, found.detection),
        born=[spot(scene, tracking, row) for row in found.born],
    )


def disputed_links(scene: VideoRows, tracking: Tracking) -> Ints:
    """(m, 2) consecutive rows that the file links and the tracks do not, or the reverse; by the later one's frame."""
    identity, tracks = scene.detections.identity, tracking.tracks
    if identity is None:
        return np.empty((0, 2), np.int64)
    links = []
    for linking, other in ((identity, tracks), (tracks, identity)):
        rows = by_label(scene, np.where(other > 0, linking, 0))
        disputed = (np.diff(linking[rows]) == 0) & (np.diff(other[rows]) != 0)
        links.append(np.column_stack([rows[:-1][disputed], rows[1:][disputed]]))
    both = np.concatenate(links)
    return both[np.argsort(scene.detections.frame[both[:, 1]], kind="stable")]


def disagreement(scene: VideoRows, tracking: Tracking, before: int, after: int) -> Disagreement:
    identity = scene.detections.identity
    assert identity is not None
    return Disagreement(
        kind="split" if identity[before] == identity[after] else "joined",
        frame=int(scene.detections.frame[after]),
        before=spot(scene, tracking, before),
        after=spot(scene, tracking, after),
        identity_before=int(identity[before]),
        identity_after=int(identity[after]),
        p_same=tracking.draws.p_same(before, after),
    )


def spot(scene: VideoRows, tracking: Tracking, row: int) -> Spot:
    detections = scene.detections
    return Spot(
        detection=int(scene.source.ids[row]),
        frame=int(detections.frame[row]),
        track=int(tracking.tracks[row]),
        position=detections.position[row].tolist(),
        size=None if detections.size is None else detections.size[row].tolist(),
    )
