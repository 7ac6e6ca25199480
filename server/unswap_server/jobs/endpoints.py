import asyncio
import time
from typing import Annotated

from fastapi import APIRouter, Query, Request
from sqlalchemy import select
from sqlalchemy.orm import Session
from starlette.concurrency import run_in_threadpool

from unswap_server.access import Caller, StoreDep, project_ids, require
from unswap_server.errors import Conflict, NotFound
from unswap_server.jobs import schemas
from unswap_server.schemas import Page, Paging
from unswap_store import Store, drawings, jobs, videos
from unswap_store.media import reindex
from unswap_store.tables import Job, Media, User, Video

router = APIRouter(prefix="/jobs", tags=["jobs"])


@router.get("")
def list_jobs(
    store: StoreDep,
    user: Caller,
    paging: Paging,
    video_id: str | None = None,
    status: jobs.Status | None = None,
    kind: jobs.Kind | None = None,
) -> Page[schemas.Job]:
    """Newest first."""
    query = select(Job).join(Video).where(Video.project_id.in_(project_ids(user)))
    for column, wanted in ((Job.video_id, video_id), (Job.status, status), (Job.kind, kind)):
        if wanted is not None:
            query = query.where(column == wanted)
    query = query.order_by(Job.created_at.desc(), Job.id)
    with store.read() as db:
        return paging.page(db, query, [schemas.Job.model_validate(job) for job in paging.rows(db, query)])


@router.get("/{job_id}")
async def get_job(
    job_id: str,
    store: StoreDep,
    user: Caller,
    request: Request,
    wait: Annotated[float, Query(ge=0, le=60, description="Wait up to this many seconds for the job to end.")] = 0,
) -> schemas.Job:
    started = time.monotonic()
    while True:
        job = await run_in_threadpool(_read, store, user, job_id)
        waited = time.monotonic() - started
        if job.status not in jobs.ACTIVE or waited >= wait or request.app.state.stopping:
            return schemas.Job.model_validate(job)
        # Looking again after a small share of the time so far adds little to any wait, and costs little in a long one.
        await asyncio.sleep(min(max(0.025, waited / 20), 0.5, wait - waited))
        if await request.is_disconnected():
            wait = 0


@router.post("/{job_id}/cancel")
def cancel_job(job_id: str, store: StoreDep, user: Caller) -> schemas.Job:
    """A job that has already ended stays as it is. No answer is lost: the next job takes them all in."""
    with store.write() as db:
        video, job = _lock(db, user, job_id)
        if job.status in jobs.ACTIVE:
            jobs.finish(db, video, job, "cancelled")
    return schemas.Job.model_validate(job)


@router.post("/{job_id}/retry", status_code=202)
def retry_job(job_id: str, store: StoreDep, user: Caller) -> schemas.Job:
    """Queue a new job in place of one that failed or was cancelled."""
    with store.write() as db:
        video, job = _lock(db, user, job_id)
        if job.status not in ("failed", "cancelled"):
            raise Conflict(f"Only a failed or cancelled job can be retried; this one's status is {job.status}.")
        return schemas.Job.model_validate(_again(db, video, job))


def _read(store: Store, user: User, job_id: str) -> Job:
    with store.read() as db:
        return _find(db, user, job_id, lead=False)


def _find(db: Session, user: User, job_id: str, *, lead: bool) -> Job:
    found = db.execute(select(Job, Video.project_id).join(Video).where(Job.id == job_id)).first()
    if found is None:
        raise NotFound("There is no such job.")
    require(db, user, found[1], "job", lead=lead)
    return found[0]


def _lock(db: Session, user: User, job_id: str) -> tuple[Video, Job]:
    job = _find(db, user, job_id, lead=True)
    video = videos.lock(db, job.video_id)
    db.refresh(job)
    return video, job


def _again(db: Session, video: Video, job: Job) -> Job:
    if job.kind == "fit":
        return videos.start(db, video)
    if job.kind == "resample":
        return videos.resample(db, video)
    if job.kind == "bundle":
        return jobs.enqueue(db, video, "bundle", job.options)
    media = db.get(Media, video.id)
    if media is None:
        raise Conflict("The footage that this job was for has been removed.")
    if job.kind == "appearance":
        return jobs.enqueue(db, video, "appearance")
    if job.kind == "draw" and job.options:
        return drawings.enqueue(db, video, job.options["first_frame"], job.options["last_frame"])
    return reindex(db, video, media)
