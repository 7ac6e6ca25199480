from fastapi import APIRouter
from pydantic import Field

from unswap import formats, results
from unswap.detections import MAX_FRAME
from unswap.formats.changes import Naming
from unswap_server.access import MemberVideo, StoreDep
from unswap_server.review.doubts import spot
from unswap_server.review.scene import Frame, VideoRows, scene_of
from unswap_server.review.schemas import Spot
from unswap_server.schemas import Page, Paging, Schema
from unswap_store import names
from unswap_store.cache import Cache
from unswap_store.tracking import Tracking

router = APIRouter(prefix="/videos/{video_id}", tags=["review"])

_namings: Cache[Naming] = Cache(16)


class Change(Schema):
    """The frames are those on either side of a swap, join or split, and otherwise the stretch."""

    kind: results.ChangeKind = Field(description="An `addition` gives a track to rows that had none.")
    cause: results.Cause
    first_frame: int
    last_frame: int
    tracks: list[int]
    names: list[str] = Field(description="What the exports call each of `tracks`.")
    identities: list[str] = Field(description="The file's names for the identities involved.")
    description: str
    first: Spot = Field(description="The earliest detection involved.")
    last: Spot


class Changes(Page[Change]):
    revision: int | None = Field(description="Null before the first tracks, and for those made by release 0.1.")


@router.get("/changes")
def list_changes(
    store: StoreDep,
    video: MemberVideo,
    paging: Paging,
    first: Frame = -MAX_FRAME,
    last: Frame = MAX_FRAME,
    track: int | None = None,
) -> Changes:
    """Every way in which the tracks differ from the identities in the uploaded file, by frame."""
    scene, tracking = scene_of(store, video), store.tracking(video)
    source, window = scene.source, vars(paging)
    if tracking is None or tracking.changes is None:
        return Changes(revision=None, total=0, items=[], **window)
    with store.read() as db:
        given = names.by_track(db, video, source, tracking)
    stamp = tracking.id, tuple(given.items())
    naming = _namings.get(video.id, stamp, lambda: Naming(source, formats.Result(tracking.tracks, names=given)))
    found = [
        change
        for change in tracking.changes
        if change.first_frame <= last and change.last_frame >= first and track in (None, *change.tracks)
    ]
    items = [_view(change, scene, tracking, naming) for change in found[paging.offset :][: paging.limit]]
    return Changes(revision=tracking.revision, total=len(found), items=items, **window)


def _view(change: results.Change, scene: VideoRows, tracking: Tracking, naming: Naming) -> Change:
    told = {
        "names": naming.tracks(change),
        "identities": naming.identities(change),
        "description": naming.describe(change),
        "first": spot(scene, tracking, change.first),
        "last": spot(scene, tracking, change.last),
    }
    return Change.model_validate(vars(change) | told)
