from typing import Annotated

from fastapi import APIRouter, Query

from unswap.arrays import Ints
from unswap.detections import MAX_FRAME
from unswap_server.access import MemberVideo, StoreDep
from unswap_server.review import doubts, schemas
from unswap_server.review.scene import Frame, scene_of
from unswap_server.review.timeline import timeline
from unswap_server.review.trajectories import trajectories
from unswap_server.review.window import window
from unswap_store.cache import Cache

router = APIRouter(prefix="/videos/{video_id}", tags=["review"])

Limit = Annotated[int, Query(ge=1, le=500)]
Offset = Annotated[int, Query(ge=0, le=2**31)]

_timelines: Cache[schemas.Timeline] = Cache(16)
_disputes: Cache[Ints] = Cache(16)


@router.get("/detections")
def list_detections(
    store: StoreDep,
    video: MemberVideo,
    first: Frame = -MAX_FRAME,
    last: Frame = MAX_FRAME,
    step: Annotated[int, Query(ge=1, le=MAX_FRAME)] = 1,
    keypoints: bool = True,
) -> schemas.DetectionWindow:
    """The detections in every `step`-th frame from `first` to `last`, with their tracks once there are any."""
    return window(scene_of(store, video), store.tracking(video), first, last, step, keypoints)


@router.get("/timeline")
def get_timeline(store: StoreDep, video: MemberVideo) -> schemas.Timeline:
    """Where each track is seen, and where its identity is in doubt."""
    tracking = store.tracking(video)
    stamp = video.source_key, tracking and tracking.id
    return _timelines.get(video.id, stamp, lambda: timeline(scene_of(store, video), tracking))


@router.get("/doubts")
def list_doubts(
    store: StoreDep,
    video: MemberVideo,
    first: Frame = -MAX_FRAME,
    last: Frame = MAX_FRAME,
    track: int | None = None,
    limit: Limit = 100,
    offset: Offset = 0,
) -> schemas.Doubts:
    """The doubts that overlap these frames, by frame, each with its competing outcomes."""
    scene, tracking = scene_of(store, video), store.tracking(video)
    if tracking is None:
        return schemas.Doubts(revision=None, total=0, items=[])
    found = [d for d in tracking.doubts if d.first_frame <= last and d.last_frame >= first and track in (None, d.track)]
    items = [doubts.doubt(scene, tracking, doubt) for doubt in found[offset : offset + limit]]
    return schemas.Doubts(revision=tracking.revision, total=len(found), items=items)


@router.get("/divisions")
def list_divisions(
    store: StoreDep, video: MemberVideo, mother: int | None = None, limit: Limit = 100, offset: Offset = 0
) -> schemas.Divisions:
    """The divisions, by frame, each with its probability. There are none while divisions are off."""
    scene, tracking = scene_of(store, video), store.tracking(video)
    if tracking is None:
        return schemas.Divisions(revision=None, total=0, items=[])
    found = [division for division in tracking.divisions or () if mother in (None, division.mother)]
    items = [doubts.division(scene, tracking, division) for division in found[offset : offset + limit]]
    return schemas.Divisions(revision=tracking.revision, total=len(found), items=items)


@router.get("/disagreements")
def list_disagreements(
    store: StoreDep,
    video: MemberVideo,
    first: Frame = -MAX_FRAME,
    last: Frame = MAX_FRAME,
    limit: Limit = 100,
    offset: Offset = 0,
) -> schemas.Disagreements:
    """Where the tracks link detections differently from the identities in the uploaded file, by frame."""
    scene, tracking = scene_of(store, video), store.tracking(video)
    if tracking is None:
        return schemas.Disagreements(revision=None, total=0, items=[])
    links = _disputes.get(video.id, tracking.id, lambda: doubts.disputed_links(scene, tracking))
    frames = scene.detections.frame[links[:, 1]]
    links = links[(frames >= first) & (frames <= last)]
    items = [doubts.disagreement(scene, tracking, *link) for link in links[offset : offset + limit].tolist()]
    return schemas.Disagreements(revision=tracking.revision, total=len(links), items=items)


@router.get("/trajectories")
def list_trajectories(
    store: StoreDep,
    video: MemberVideo,
    tracks: Annotated[str, Query(pattern=r"^[0-9]{1,10}(,[0-9]{1,10}){0,19}$", description="Up to 20, as in `1,2,5`.")],
    first: Frame = -MAX_FRAME,
    last: Frame = MAX_FRAME,
    points: Annotated[int, Query(ge=3, le=5000, description="The most for each track.")] = 500,
) -> schemas.Trajectories:
    """Smoothed positions with standard deviations, which widen across gaps and where identity is in doubt."""
    tracking = store.tracking(video)
    if tracking is None:
        return schemas.Trajectories(revision=None, items=[])
    numbers = [int(number) for number in tracks.split(",")]
    items = trajectories(scene_of(store, video), tracking, numbers, first, last, points)
    return schemas.Trajectories(revision=tracking.revision, items=items)
