"""A project's videos as its lead wants them: in order of need, with what is left in all."""

import re
from typing import Annotated, Any, Literal

from fastapi import APIRouter, Query
from pydantic import Field
from sqlalchemy import Row, func, select
from sqlalchemy.orm import aliased

from unswap_server.access import Caller, LeadProject, MemberProject, StoreDep
from unswap_server.errors import NotFound
from unswap_server.schemas import Frame, Page, Paging, Schema
from unswap_server.videos import schemas, uploads, views
from unswap_store import jobs
from unswap_store.tables import Job, Result, Video

router = APIRouter(prefix="/projects/{project_id}", tags=["projects"])

_STUCK, _DRAFT, _TO_ANSWER, _TRACKING, _DONE = range(5)


class VideoName(Schema):
    id: str
    name: str


class Table(Page[schemas.Video]):
    done: int = Field(description="How many of all the videos need no more answers.")
    seconds_left: float = Field(description="The answering that is left in all of those that have an estimate.")


class VideoNames(Schema):
    items: list[VideoName]


@router.get("/table")
def get_table(
    project: MemberProject,
    store: StoreDep,
    user: Caller,
    paging: Paging,
    order: Literal["attention", "name", "newest"] = "attention",
) -> Table:
    """By `attention`: what failed or looks wrong, drafts, the most left to answer, what is being tracked, the rest."""
    fit = aliased(Job)
    last_fit = select(fit.status).where(fit.video_id == Video.id, fit.kind == "fit").order_by(fit.created_at.desc())
    # Only small columns, since this reads every video of the project.
    query = (
        select(Video.id, Video.name, Video.created_at, last_fit.limit(1).scalar_subquery().label("fit"))
        .add_columns(Result.outlook, Result.warnings, func.json_array_length(Result.contradictions).label("conflicts"))
        .outerjoin(Result, Result.id == Video.result_id)
        .where(Video.project_id == project.id)
    )
    with store.read() as db:
        rows = sorted(db.execute(query), key=lambda row: (_naturally(row.name), row.id))
        if order == "attention":
            rows.sort(key=lambda row: (_need(row), -_seconds_left(row)))
        elif order == "newest":
            rows.sort(key=lambda row: row.created_at, reverse=True)
        shown = [row.id for row in rows[paging.offset : paging.offset + paging.limit]]
        found = sorted(db.scalars(select(Video).where(Video.id.in_(shown))), key=lambda video: shown.index(video.id))
        return Table(
            items=views.describe(db, user, found),
            total=len(rows),
            limit=paging.limit,
            offset=paging.offset,
            done=sum(_need(row) == _DONE for row in rows),
            seconds_left=sum(map(_seconds_left, rows)),
        )


@router.get("/videos")
def list_video_names(project: MemberProject, store: StoreDep) -> VideoNames:
    """The id and name of every video, oldest first."""
    query = select(Video.id, Video.name).where(Video.project_id == project.id).order_by(Video.created_at, Video.id)
    with store.read() as db:
        return VideoNames(items=[VideoName.model_validate(row) for row in db.execute(query)])


@router.get("/uploads/{key}")
def find_upload(
    project: LeadProject,
    key: str,
    store: StoreDep,
    user: Caller,
    options: Annotated[str | None, Query(description="The reader's options, as for an upload.")] = None,
    first_frame: Frame | None = None,
) -> schemas.Video:
    """The video that anyone uploaded with this Idempotency-Key, which spares sending its files again.

    It is a conflict if that was read otherwise than `options` and `first_frame` say.
    """
    query = select(Video).where(Video.project_id == project.id, Video.idempotency_key == key)
    with store.read() as db:
        video = db.scalar(query.order_by(Video.created_at))
        if video is None:
            raise NotFound("There is no such upload.")
        (found,) = views.describe(db, user, [video])
    # With footage, the first frame can be changed.
    uploads.require_read_alike(video, options, None if found.media else first_frame)
    return found


def _need(row: Row[Any]) -> int:
    if row.fit in jobs.ACTIVE:
        return _TRACKING
    if row.fit in ("failed", "cancelled") or row.warnings or row.conflicts:
        return _STUCK
    if row.outlook is None:
        return _DRAFT
    return _DONE if row.outlook.get("done") else _TO_ANSWER


def _seconds_left(row: Row[Any]) -> float:
    return (row.outlook.get("seconds_left") or 0.0) if row.outlook and not row.warnings else 0.0


def _naturally(name: str) -> list[tuple[int, str]]:
    """So that tank 2 comes before tank 10."""
    return [(len(part) if at % 2 else 0, part) for at, part in enumerate(re.split(r"([0-9]+)", name.casefold()))]
