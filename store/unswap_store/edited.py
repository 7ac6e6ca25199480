"""Published tracks with the standing edits on them, so that an edit shows before any worker has taken it in."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from sqlalchemy.orm import Session

from unswap.arrays import Ints
from unswap.edits import Edit, replay
from unswap.formats import Source
from unswap.results import Doubt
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
    logs = ([entry.edit for entry in log] for log in (done, wanted))
    tracks = replay(source.detections, published.tracks, *logs)
    fresh = [entry.edit for entry in wanted if entry.id not in reflected]
    doubts = _still_open(published.doubts, tracks, fresh)
    return replace(tracking, id=f"{published.id}+{video.revision}", tracks=tracks, doubts=doubts)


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
