"""A project's exports in one file: a zip, or the table of statistics alone. Each is a job's work, and kept a while.

Jobs and files belong to a video, so these go by the project's oldest.
"""

from collections.abc import Sequence
from typing import Any

from sqlalchemy import select
from sqlalchemy.orm import Session

from unswap.errors import InputError
from unswap_store import jobs, videos
from unswap_store.files import Files
from unswap_store.tables import Job, Video

FOLDER = "bundles"
TABLE = "statistics"  # the format for which the bundle is that table alone
KEPT = 3  # of each project; housekeeping also removes those more than a day old


def key(job: Job) -> str:
    return f"{folder(job.video_id)}/{job.id}"


def folder(holder_id: str) -> str:
    return f"{videos.folder(holder_id)}/{FOLDER}"


def is_bundle(file_key: str) -> bool:
    return file_key.split("/")[2:3] == [FOLDER]


def holder(db: Session, project_id: str) -> str | None:
    return db.scalar(select(Video.id).where(Video.project_id == project_id).order_by(Video.created_at, Video.id))


def enqueue(db: Session, project_id: str, asked: dict[str, Any]) -> Job:
    holder_id = holder(db, project_id)
    if holder_id is None:
        raise InputError("The project has no videos to export.")
    return jobs.enqueue(db, videos.lock(db, holder_id), "bundle", asked)


def newest(db: Session, project_id: str) -> Sequence[Job]:
    query = select(Job).where(Job.video_id == holder(db, project_id), Job.kind == "bundle")
    return db.scalars(query.order_by(Job.created_at.desc()).limit(KEPT)).all()


def delete_older(files: Files, holder_id: str) -> None:
    for file in sorted(files.list(folder(holder_id)), key=lambda file: file.modified)[:-KEPT]:
        files.delete(file.key)
