from dataclasses import asdict
from typing import Annotated

from fastapi import APIRouter, Depends, File, Request
from sqlalchemy import select

from unswap.errors import InputError
from unswap.formats import ReadOptions, classes
from unswap_server import access
from unswap_server.access import Caller, LeadVideo, MemberVideo, StoreDep
from unswap_server.jobs.schemas import Job
from unswap_server.media import pictures
from unswap_server.schemas import IdempotencyKey, Page, Paging
from unswap_server.videos import counts, dividing, method, progress, schemas, uploads, views
from unswap_store import bundles, removal, videos
from unswap_store.tables import Video

_NEVER_NULL = {"returns", "schedule", "strategy", "use_appearance", "target", "divisions"}

router = APIRouter(prefix="/videos", tags=["videos"])


async def _one_file_each(request: Request) -> None:
    form = await request.form()
    for field in ("detections", "media"):
        if len(form.getlist(field)) > 1:
            raise InputError(f"An upload is one video, so it takes one {field} file. Send each video by itself.")


@router.post("", status_code=202, dependencies=[Depends(_one_file_each)])
def create_video(
    upload: Annotated[schemas.Upload, File()], store: StoreDep, user: Caller, key: IdempotencyKey = None
) -> schemas.Video:
    """Upload detections, with their footage if there is any, and start tracking. Wait on `job_id` for questions."""
    return views.one(store, user, uploads.create(store, user, upload, key))


@router.get("")
def list_videos(store: StoreDep, user: Caller, paging: Paging, project_id: str | None = None) -> Page[schemas.Video]:
    """Newest first."""
    query = select(Video).where(Video.project_id.in_(access.project_ids(user)))
    if project_id is not None:
        query = query.where(Video.project_id == project_id)
    query = query.order_by(Video.created_at.desc(), Video.id)
    with store.read() as db:
        return paging.page(db, query, views.describe(db, user, paging.rows(db, query)))


@router.get("/{video_id}")
def get_video(video_id: str, store: StoreDep, user: Caller) -> schemas.Video:
    return views.one(store, user, video_id)


@router.patch("/{video_id}")
def update_video(video: LeadVideo, body: schemas.VideoUpdate, store: StoreDep, user: Caller) -> schemas.Video:
    with store.write() as db:
        videos.lock(db, video.id).name = body.name
    return views.one(store, user, video.id)


@router.delete("/{video_id}", status_code=204)
def delete_video(video: LeadVideo, store: StoreDep) -> None:
    """Delete a video for good, with its answers and its files. Its jobs stop."""
    pictures.close_files(video.id)
    removal.delete_video(store, video.id)
    with store.read() as db:
        holder = bundles.holder(db, video.project_id)
    if holder:  # the project's zips have its tracks in them
        store.files.delete_all(bundles.folder(holder))


@router.get("/{video_id}/reading")
def get_reading(video: MemberVideo, store: StoreDep) -> schemas.ReadOptions:
    """The options that the file was read with. Those that were left to the reader are left out."""
    options = asdict(store.source(video).options)
    return schemas.ReadOptions(**{name: value for name, value in options.items() if value is not None})


@router.put("/{video_id}/reading")
def reread_video(video: LeadVideo, body: schemas.ReadOptions, store: StoreDep, user: Caller) -> schemas.Video:
    """Read a draft's file again, with these options in place of all the earlier ones."""
    uploads.reread(store, video, ReadOptions.from_dict(body.model_dump()))
    return views.one(store, user, video.id)


@router.get("/{video_id}/classes")
def list_classes(video: MemberVideo, store: StoreDep) -> schemas.Classes:
    """The names of the file's classes, which `objects_by_class` takes."""
    return schemas.Classes(items=list(classes.countable(store.source(video))))


@router.post("/{video_id}/start", status_code=202)
def start_video(video: LeadVideo, store: StoreDep) -> Job:
    """Start tracking a draft, or fit again from the beginning. Answers and track numbers are kept."""
    with store.write() as db:
        return Job.model_validate(videos.start(db, videos.lock(db, video.id)))


@router.patch("/{video_id}/settings")
def update_settings(video: LeadVideo, body: schemas.SettingsUpdate, store: StoreDep) -> schemas.SettingsUpdated:
    """Changing a number of objects, `returns`, `use_appearance`, `model` or `schedule` fits again, as people answer.

    Settings that the tracks do not reflect, as after a cancelled job, are applied even if they have not changed.
    """
    given = body.model_dump(exclude_unset=True)
    given = {name: value for name, value in given.items() if value is not None or name not in _NEVER_NULL}
    if body.objects_by_class:
        counts.check(store.source(video), body.objects, body.objects_by_class)
    given = counts.exclusive(given)
    if "model" in given:
        given["model"] = method.parse_model(body.model)
    with store.write() as db:
        video = videos.lock(db, video.id)
        changed = {name for name, value in given.items() if getattr(video, name) != value}
        for name in changed:
            setattr(video, name, given[name])
        method.check(video, db)
        job = None
        dividing.check(video)
        if changed.difference(videos.FIT_SETTINGS) and video.generation:
            video.revision += 1
            job = videos.resample(db, video)
        if changed.intersection(videos.FIT_SETTINGS):
            job = videos.refit(db, video)
        elif given:
            job = videos.unfinished_work(db, video) or job
    return schemas.SettingsUpdated(settings=schemas.Settings.model_validate(video), job_id=job.id if job else None)


@router.get("/{video_id}/progress")
def get_progress(video: MemberVideo, store: StoreDep) -> schemas.Progress:
    """The outlook against the answers and their time: one point for each revision that was tracked, oldest first.

    Results with a warning are left out, since their estimates mean nothing.
    """
    with store.read() as db:
        return schemas.Progress(items=progress.points(db, video.id))
