"""Published tracks with the standing edits on them, so that an edit shows before any worker has taken it in."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from sqlalchemy.orm import Session

from unswap._core.families import divisions_of
from unswap.arrays import Ints
from unswap.draws import Draws
from unswap.edits import Edit, replay, replay_lineage
from unswap.formats import Source
from unswap.results import Division, Doubt
from unswap_store import edits
from unswap_store.tables import Video
from unswap_store.tracking import Tracking


def with_edits(db: Session, video: Video, source: Source, published: Tracking) -> Tracking:
    """As of `video.revision`. The draws and the confidence stay as they were published."""
    done, wanted = (edits.log(db, video, source, revision) for revision in (published.revision, video.revision))
    tracking = _marked(published, wanted) if wanted else published
    reflected = [entry.id for entry in done]
    if reflected == [entry.id for entry in wanted]:
        return tracking
    tracks, parents = replayed(source, published, *([entry.edit for entry in log] for log in (done, wanted)))
    fresh = [entry.edit for entry in wanted if entry.id not in reflected]
    doubts = _still_open(published.doubts, tracks, fresh)
    divisions = None if parents is None else _divisions(source.detections.frame, published, tracks, parents, fresh)
    tracking = replace(tracking, tracks=tracks, doubts=doubts, parents=parents, divisions=divisions)
    return replace(tracking, id=f"{published.id}+{video.revision}")


def replayed(
    source: Source, tracking: Tracking, done: Sequence[Edit], wanted: Sequence[Edit]
) -> tuple[Ints, Ints | None]:
    """The tracks, and with divisions on their parents, changed from showing one log to showing another."""
    if tracking.parents is None:
        return replay(source.detections, tracking.tracks, done, wanted), None
    return replay_lineage(source.detections, tracking.tracks, tracking.parents, done, wanted)


def _divisions(frame: Ints, published: Tracking, tracks: Ints, parents: Ints, fresh: Sequence[Edit]) -> list[Division]:
    """One that a person has ordered is certain. Any other keeps its published chance, or takes that of the draws."""
    chances = {(each.detection, *sorted(each.born)): each.probability for each in published.divisions or ()}
    chances |= {rows: 1.0 for edit in fresh if edit.kind == "parent" for rows in edit.after.divisions}
    found = []
    for end, a, b in divisions_of(frame, tracks, parents).tolist():
        chance = chances[end, a, b] if (end, a, b) in chances else _share(published.draws, end, a, b)
        mother, first, second = tracks[[end, a, b]].tolist()
        found.append(Division(mother, (first, second), int(frame[end]), end, (a, b), chance))
    return sorted(found, key=lambda division: (division.frame, division.mother))


def _share(draws: Draws, end: int, *born: int) -> float:
    mothers = draws.parents(np.array(born))
    assert mothers is not None
    return float(((mothers > 0) & (mothers == draws.to_array(np.array([end])))).all(axis=2).mean())


def _marked(tracking: Tracking, log: Sequence[edits.Entry]) -> Tracking:
    removed_from, locked = np.zeros(len(tracking.tracks), np.int64), np.zeros(len(tracking.tracks), bool)
    for entry in log:
        clutter = list(entry.edit.after.clutter)
        removed_from[entry.rows] = 0
        locked[entry.rows] |= entry.edit.kind == "lock"
        removed_from[clutter], locked[clutter] = entry.edit.tracks[0], False
    return replace(tracking, removed_from=removed_from, locked=locked)


def _still_open(doubts: Sequence[Doubt], tracks: Ints, fresh: Sequence[Edit]) -> list[Doubt]:
    """Under their tracks' present numbers, less those after whose detection an edit has said what follows."""
    settled = {head for edit in fresh if edit.kind not in ("remove", "restore") for head, _ in edit.after.links()}
    return [
        replace(doubt, track=int(tracks[doubt.detection]))
        for doubt in doubts
        if tracks[doubt.detection] and (doubt.kind != "identity" or doubt.detection not in settled)
    ]
