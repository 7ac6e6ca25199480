"""The routes for an MP4 with the tracks drawn on the footage."""

from fastapi import APIRouter
from fastapi.responses import FileResponse
from pydantic import Field

from unswap.video.drawing import frames_to_draw
from unswap_server.access import LeadVideo, MemberVideo, StoreDep, tracked
from unswap_server.errors import NotFound
from unswap_server.exports.endpoints import attachment
from unswap_server.jobs.schemas import Job
from unswap_server.schemas import Body, Frame, Schema
from unswap_store import Store, drawings, jobs, media, videos
from unswap_store.tables import Video

router = APIRouter(prefix="/videos/{video_id}/drawings", tags=["exports"])


class FrameRange(Body):
    first_frame: Frame | None = Field(default=None, description="By default, the footage's first.")
    last_frame: Frame | None = Field(default=None, description="By default, the footage's last.")


class Drawing(Schema):
    job_id: str
    first_frame: int
    last_frame: int
    revision: int = Field(description="The answers that its tracks reflect.")


class Drawings(Schema):
    items: list[Drawing]


@router.post("", status_code=202)
def draw_tracks(video: LeadVideo, store: StoreDep, body: FrameRange | None = None) -> Job:
    """Make an MP4 of the footage with the newest tracks and names drawn on it. Download it once its job succeeds."""
    tracked(store, video)
    source, asked = store.source(video), body or FrameRange()
    with store.read() as db:
        attached = drawings.footage_of(db, video)
    footage = media.Footage.of(attached, media.load_index(store.files, attached), source)
    frames = frames_to_draw(source.detections, footage.index, footage.first_frame, asked.first_frame, asked.last_frame)
    with store.write() as db:
        return Job.model_validate(drawings.enqueue(db, videos.lock(db, video.id), frames[0], frames[-1]))


@router.get("")
def list_drawings(video: MemberVideo, store: StoreDep) -> Drawings:
    """Those that can be downloaded, newest first. The last three are kept, for at least a day."""
    return Drawings(items=_kept(store, video))


@router.get("/{job_id}", response_class=FileResponse, responses={200: {"content": {"video/mp4": {}}}})
def download_drawing(video: MemberVideo, job_id: str, store: StoreDep) -> FileResponse:
    found = next((each for each in _kept(store, video) if each.job_id == job_id), None)
    if found is None:
        raise NotFound("There is no such drawing: its job has not succeeded, or it is no longer kept.")
    headers = {
        "Content-Disposition": attachment(f"{video.name}-tracks-{found.first_frame}-{found.last_frame}.mp4"),
        "Unswap-Revision": str(found.revision),
    }
    return FileResponse(store.files.local_path(drawings.key(video.id, job_id)), headers=headers, media_type="video/mp4")


def _kept(store: Store, video: Video) -> list[Drawing]:
    with store.read() as db:
        newest = jobs.find(db, video.id, "draw", "succeeded")[::-1][: drawings.KEPT]
    stored = [job for job in newest if store.files.exists(drawings.key(video.id, job.id))]
    return [Drawing(job_id=job.id, **job.options or {}) for job in stored]
