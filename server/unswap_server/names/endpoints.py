from typing import Annotated

import numpy as np
from fastapi import APIRouter, Path
from pydantic import Field
from sqlalchemy import delete
from sqlalchemy.orm import Session

from unswap.errors import InputError
from unswap.formats import Source
from unswap_server.access import MemberVideo, StoreDep, tracked
from unswap_server.errors import Conflict
from unswap_server.schemas import MAX_INT, Body, DetectionId, Name, Schema, TrackNumber
from unswap_store import names, videos
from unswap_store.tables import TrackName, Video
from unswap_store.tracking import Tracking

router = APIRouter(prefix="/videos/{video_id}/names", tags=["names"])


class Naming(Body):
    """Give a detection in which you recognise the animal, or else a track, whose surest detection is then taken."""

    name: Name
    detection: DetectionId | None = None
    track: TrackNumber | None = None


class PlacedName(Schema):
    name: str
    detection: int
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
def name_track(video: MemberVideo, body: Naming, store: StoreDep) -> Names:
    """The name is tied to a detection, so it follows the animal through resampling and into the exports."""
    source, tracking = store.source(video), tracked(store, video)
    row = _anchor(source, tracking, body)
    with store.write() as db:
        videos.lock(db, video.id)
        for other, track in names.placed(db, video, source, tracking):
            if track == tracking.tracks[row] or (other.name == body.name and not track):
                db.delete(other)
            elif other.name == body.name:
                raise Conflict(f"Track {track} already has that name. If they are one animal, say so with an answer.")
        db.flush()
        db.add(TrackName(video_id=video.id, detection=int(source.ids[row]), name=body.name))
        return _describe(db, video, source, tracking)


@router.delete("/{detection}", status_code=204)
def remove_name(video: MemberVideo, detection: Annotated[int, Path(ge=0, le=MAX_INT)], store: StoreDep) -> None:
    with store.write() as db:
        db.execute(delete(TrackName).where(TrackName.video_id == video.id, TrackName.detection == detection))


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
    return Names(items=[PlacedName(name=each.name, detection=each.detection, track=track) for each, track in placed])
