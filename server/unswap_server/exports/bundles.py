"""The routes for all of a project's videos in one file."""

from dataclasses import asdict

from fastapi import APIRouter
from fastapi.responses import FileResponse
from pydantic import Field
from sqlalchemy import select

from unswap.errors import InputError
from unswap.formats import EXPORTERS, Measuring
from unswap_server.access import LeadProject, StoreDep
from unswap_server.errors import NotFound
from unswap_server.exports.endpoints import attachment
from unswap_server.exports.measuring import Near, Scale, Unit
from unswap_server.jobs.schemas import Job
from unswap_server.schemas import Body, Name, Schema
from unswap_store import Store, bundles, tables

router = APIRouter(prefix="/projects/{project_id}/bundles", tags=["exports"])


class BundleRequest(Body):
    format: Name = Field(
        default="original",
        description="The format of each video's tracks in the zip, beside `csv`. `statistics` gives that table alone.",
    )
    video_ids: list[Name] | None = Field(default=None, min_length=1, description="By default, all of the project's.")
    scale: Scale = None
    unit: Unit = None
    near: Near = None


class Bundle(Schema):
    job: Job
    format: str
    ready: bool = Field(description="Whether it can be downloaded: its job has succeeded, and it is still kept.")
    videos: int = Field(description="How many it holds, once it is ready.")
    notes: list[str] = Field(description="For each video, whatever is missing, out of date or looks wrong.")


class Format(Schema):
    format: str
    label: str


class Bundles(Schema):
    items: list[Bundle]
    formats: list[Format] = Field(description="Those that can be asked for.")


@router.post("", status_code=202)
def make_bundle(project: LeadProject, store: StoreDep, body: BundleRequest | None = None) -> Job:
    """Export the videos as one zip: each one's tracks, changes, quality report, answers and edits, and one table of
    statistics. The job waits for the tracking that is under way. Download the file once it succeeds.
    """
    asked = body or BundleRequest()
    if asked.format not in EXPORTERS:
        raise InputError(f"There is no format {asked.format!r}; choose from {', '.join(EXPORTERS)}.")
    measuring = Measuring(scale=asked.scale, unit=asked.unit, near=asked.near)
    with store.write() as db:
        own = db.scalars(select(tables.Video.id).where(tables.Video.project_id == project.id))
        if not set(asked.video_ids or ()) <= set(own):
            raise NotFound("There is no such video in this project.")
        options = {"format": asked.format, "video_ids": asked.video_ids, "measuring": asdict(measuring)}
        return Job.model_validate(bundles.enqueue(db, project.id, options))


@router.get("")
def list_bundles(project: LeadProject, store: StoreDep) -> Bundles:
    """The last three, newest first. Each is kept for at least a day, unless a video of the project is deleted."""
    with store.read() as db:
        newest = bundles.newest(db, project.id)
    formats = [Format(format=each.key, label=each.label) for each in EXPORTERS.values()]
    return Bundles(items=[_describe(store, job) for job in newest], formats=formats)


@router.get("/{job_id}")
def get_bundle(project: LeadProject, job_id: str, store: StoreDep) -> Bundle:
    return _describe(store, _find(store, project, job_id))


@router.get("/{job_id}/file", response_class=FileResponse, responses={200: {"content": {"*/*": {}}}})
def download_bundle(project: LeadProject, job_id: str, store: StoreDep) -> FileResponse:
    job = _find(store, project, job_id)
    if not (found := _describe(store, job)).ready:
        raise NotFound("There is no such file: its job has not succeeded, or it is no longer kept.")
    ending, kind = ("-statistics.csv", "text/csv") if found.format == bundles.TABLE else (".zip", "application/zip")
    headers = {"Content-Disposition": attachment(project.name + ending)}
    return FileResponse(store.files.local_path(bundles.key(job)), headers=headers, media_type=kind)


def _find(store: Store, project: tables.Project, job_id: str) -> tables.Job:
    with store.read() as db:
        job = db.get(tables.Job, job_id)
        if job is None or job.kind != "bundle" or job.video_id != bundles.holder(db, project.id):
            raise NotFound("There is no such export.")
        return job


def _describe(store: Store, job: tables.Job) -> Bundle:
    options = job.options or {}
    return Bundle(
        job=Job.model_validate(job),
        format=options["format"],
        ready=job.status == "succeeded" and store.files.exists(bundles.key(job)),
        videos=options.get("videos", 0),
        notes=options.get("notes", []),
    )
