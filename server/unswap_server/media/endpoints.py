from pathlib import PureWindowsPath
from typing import Annotated, Any

from fastapi import APIRouter, Depends, Form, Path, Query, Request, Response, UploadFile
from fastapi.responses import StreamingResponse

from unswap.detections import MAX_FRAME
from unswap.errors import InputError
from unswap.video import MissingFrame, Planes
from unswap_server.access import LeadVideo, MemberVideo, StoreDep
from unswap_server.errors import NotFound
from unswap_server.media import clips, footage, gallery, guide, pictures, schemas
from unswap_server.review.scene import Frame, scene_of
from unswap_server.schemas import MAX_INT, MAX_NAME
from unswap_store import frame_rate
from unswap_store.media import Footage
from unswap_store.tables import Media

router = APIRouter(prefix="/videos/{video_id}", tags=["media"])

MAX_PACK_FRAMES = 256


def _ready_footage(store: StoreDep, video: MemberVideo) -> Footage:
    return footage.require(store, video)


ReadyFootage = Annotated[Footage, Depends(_ready_footage)]
Width = Annotated[int, Query(ge=16, le=pictures.MAX_SIDE, description="The most pixels across. Never enlarged.")]
Corners = Annotated[
    str | None, Query(max_length=200, description="`left,top,right,bottom`. What lies beyond the picture is dark.")
]
Version = Annotated[str | None, Query(max_length=64, description="The media's `version`, to allow caching.")]
DetectionId = Annotated[int, Query(ge=0, le=MAX_INT)]
Channel = Annotated[int | None, Query(ge=0, le=MAX_INT, description="From 0. By default all are merged in colour.")]
Slices = Annotated[
    str | None,
    Query(pattern=r"^[0-9]{1,9},[0-9]{1,9}$", description="`first,last` of a stack's, from 0. By default all."),
]


def _planes(channel: Channel = None, slices: Slices = None) -> Planes:
    first, _, last = (slices or "").partition(",")
    return Planes(channel, (int(first), int(last)) if slices else None)


ChosenPlanes = Annotated[Planes, Depends(_planes)]


def _binary(media_type: str) -> dict[int | str, dict[str, Any]]:
    return {200: {"content": {media_type: {"schema": {"type": "string", "format": "binary"}}}}}


def _caching(shown: Footage, version: str | None) -> dict[str, str]:
    return {"Cache-Control": "private, max-age=31536000, immutable" if version == shown.version else "no-store"}


@router.get("/media")
def get_media(store: StoreDep, video: MemberVideo) -> schemas.Media:
    """The footage attached to these detections, if any, and how it disagrees with them."""
    return footage.describe(store, video)


@router.put("/media", status_code=202)
def attach_media(
    store: StoreDep,
    video: LeadVideo,
    media: UploadFile,
    first_frame: Annotated[schemas.FirstFrame | None, Form()] = None,
    scale: Annotated[schemas.Scale | None, Form()] = None,
) -> schemas.Media:
    """Attach or replace the footage: a video, a zip of images or a TIFF stack.

    The answers are kept, and so are the earlier footage's `first_frame` and `scale` unless they are given.
    """
    name = "".join(filter(str.isprintable, PureWindowsPath(media.filename or "").name))[-MAX_NAME:] or "video"
    footage.replace(store, video, media.file, name, first_frame, scale)
    return footage.describe(store, video)


@router.patch("/media")
def update_media(store: StoreDep, video: LeadVideo, change: schemas.MediaUpdate) -> schemas.Media:
    """Change how the footage lines up with the detections. Images change at once."""
    footage.move(store, video, change)
    return footage.describe(store, video)


@router.delete("/media", status_code=204)
def remove_media(store: StoreDep, video: LeadVideo) -> None:
    """Remove the footage. The detections and answers are kept."""
    footage.remove(store, video)


@router.get("/frames/{frame}", response_class=Response, responses=_binary("image/jpeg"))
async def get_frame(
    store: StoreDep,
    shown: ReadyFootage,
    frame: Annotated[int, Path(ge=-MAX_FRAME, le=MAX_FRAME)],
    planes: ChosenPlanes,
    width: Width = pictures.MAX_SIDE,
    region: Corners = None,
    v: Version = None,
) -> Response:
    """Exactly this frame, or a region of it."""
    if not shown.shows(frame):
        raise NotFound(f"The video has no frame {frame}: it runs from {shown.first_frame} to {shown.last_frame}.")
    view = pictures.View.of(shown, region, width, pictures.STILL_QUALITY, planes)
    try:
        image = await pictures.still(store.files, shown, frame, view)
    except MissingFrame as error:
        raise NotFound(str(error)) from error
    return Response(image, media_type="image/jpeg", headers=_caching(shown, v))


@router.get("/frames", response_class=Response, responses=_binary("application/octet-stream"))
async def get_frames(
    store: StoreDep,
    shown: ReadyFootage,
    first: Frame,
    last: Frame,
    planes: ChosenPlanes,
    step: Annotated[int, Query(ge=1, le=MAX_FRAME)] = 1,
    include: Annotated[
        list[int] | None, Query(max_length=clips.MOST_ADDED + 2, description="Frames to add to those.")
    ] = None,
    width: Width = 960,
    region: Corners = None,
    v: Version = None,
) -> Response:
    """A pack of every `step`-th frame from `first`, and `last`, streamed in order.

    Each record is a float64 frame number, a uint32 length and that many bytes of JPEG; little-endian. Frames that the
    video cannot show are left out.
    """
    if not 0 <= (last - first) // step < MAX_PACK_FRAMES:
        raise InputError(f"A pack holds from 1 to {MAX_PACK_FRAMES} frames: change first, last or step.")
    frames = sorted({*range(first, last, step), last, *(include or ())})
    view = pictures.View.of(shown, region, width, pictures.PACK_QUALITY, planes)
    records = pictures.pack(store.files, shown, frames, view)
    return StreamingResponse(records, media_type="application/octet-stream", headers=_caching(shown, v))


@router.get("/clip")
def get_clip(
    request: Request,
    store: StoreDep,
    video: MemberVideo,
    a: DetectionId,
    b: DetectionId,
    guided: Annotated[
        bool, Query(description="Mark what the draws are sure of. Only for questions of the kind `doubt`.")
    ] = False,
    channel: Channel = None,
    depth: Annotated[
        int | None,
        Query(ge=-MAX_INT, le=MAX_INT, description="In a stack, look this many slices deeper than the objects."),
    ] = None,
) -> schemas.Clip:
    """The crops of two detections, and the clip that leads from one to the other."""
    scene, shown = scene_of(store, video), footage.find(store, video)
    with store.read() as db:
        attached = db.get(Media, video.id)
    fps = frame_rate.played(video, attached)
    if shown:
        shown.index.check(Planes(channel))
    row_a, row_b = scene.source.rows([a, b]).tolist()
    tracking = store.tracking(video) if guided else None
    marks = guide.plan(scene, tracking.draws, row_a, row_b, fps) if tracking else None
    planner = clips.Planner(scene, shown, request.url.path.removesuffix("/clip"), channel, depth)
    return planner.clip(row_a, row_b, fps, marks)


@router.get("/gallery")
def get_gallery(request: Request, store: StoreDep, video: MemberVideo) -> schemas.Gallery:
    """Each track's clearest pictures, and how well the individuals can be told apart."""
    return gallery.gallery(store, video, request.url.path.removesuffix("/gallery"))
