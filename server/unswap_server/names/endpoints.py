from collections import Counter
from typing import Annotated

import numpy as np
from fastapi import APIRouter, Path
from pydantic import Field
from sqlalchemy.orm import Session

from unswap.errors import InputError
from unswap.formats import Source
from unswap_server import idempotency
from unswap_server.access import Caller, MemberVideo, StoreDep, tracked
from unswap_server.answers.author import SAME_AUTHOR
from unswap_server.errors import Conflict
from unswap_server.schemas import MAX_INT, Body, DetectionId, IdempotencyKey, Name, Schema, TrackNumber
from unswap_store import acts, names, videos
from unswap_store.tables import TrackName, Video
from unswap_store.tracking import Tracking

router = APIRouter(prefix="/videos/{video_id}/names", tags=["names"], dependencies=[SAME_AUTHOR])


class Naming(Body):
    """Give a detection in which you recognise the animal, or else a track, whose surest detection is then taken."""

    name: Name
    detection: DetectionId | None = None
    track: TrackNumber | None = None


class PlacedName(Schema):
    name: str
    detection: int
    frame: int
    track: int = Field(description="The track that holds the detection now; 0 if it has become clutter.")


class Names(Schema):
    items: list[PlacedName] = Field(description="Oldest first. Of two names on one track, exports use the later.")


@router.get("")
def list_names(video: MemberVideo, store: StoreDep) -> Names:
    source, tracking = store.source(video), store.tracking(video)
    if tracking is None:
        return Names(items=[])
    with store.read() as db:
        return _describe(db, video, source, tracking)


@router.put("")
def name_track(video: MemberVideo, body: Naming, store: StoreDep, user: Caller, key: IdempotencyKey = None) -> Names:
    """The name is tied to a detection, so it follows the animal. It takes the place of the track's other names."""
    source = store.source(video)
    tracked(store, video)  # read from disk before the lock is taken
    with store.write() as db:
        video = videos.lock(db, video.id)
        tracking = tracked(store, video, db)
        if sent := acts.sent_with(db, video, user.id, key):
            idempotency.require_same(((sent.renaming or {}).get("given") or {}).get("name"), body.name)
        else:
            row = _anchor(source, tracking, body)
            replaced = _replaced(names.placed(db, video, source, tracking), body.name, int(tracking.tracks[row]))
            given = TrackName(video_id=video.id, detection=int(source.ids[row]), name=body.name)
            names.change(db, acts.begin(db, video, user.id, "name", key), given, replaced)
        return _describe(db, video, source, tracking)


@router.delete("/{detection}", status_code=204)
def remove_name(
    video: MemberVideo,
    detection: Annotated[int, Path(ge=0, le=MAX_INT)],
    store: StoreDep,
    user: Caller,
    key: IdempotencyKey = None,
) -> None:
    with store.write() as db:
        video = videos.lock(db, video.id)
        name = db.get(TrackName, (video.id, detection))
        if name and not acts.sent_with(db, video, user.id, key):
            names.change(db, acts.begin(db, video, user.id, "name", key), None, [name])


def _replaced(placed: list[tuple[TrackName, int]], name: str, track: int) -> list[TrackName]:
    """A name can move from clutter, or from a track that it shares, but not from a track that it alone names."""
    sharing = Counter(on for _, on in placed)
    for other, on in placed:
        if other.name == name and on not in (0, track) and sharing[on] == 1:
            raise Conflict(f"Track {on} already has that name. If they are one animal, join them.")
    return [other for other, on in placed if on == track or other.name == name]


def _anchor(source: Source, tracking: Tracking, naming: Naming) -> int:
    if naming.detection is not None:
        row = int(source.rows([naming.detection])[0])
        if not tracking.tracks[row]:
            raise InputError(f"Detection {naming.detection} is on no track.")
        return row
    if naming.track is None:
        raise InputError("Give the detection or the track to name.")
    rows = np.flatnonzero(tracking.tracks == naming.track)
    if not len(rows):
        raise InputError(f"There is no track {naming.track}.")
    return int(rows[tracking.confidence[rows].argmax()])


def _describe(db: Session, video: Video, source: Source, tracking: Tracking) -> Names:
    placed = names.placed(db, video, source, tracking)
    frames = source.detections.frame[source.rows([each.detection for each, _ in placed])].tolist()
    return Names(
        items=[
            PlacedName(name=each.name, detection=each.detection, frame=frame, track=track)
            for (each, track), frame in zip(placed, frames, strict=True)
        ]
    )
