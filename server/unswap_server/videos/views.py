"""Describing videos, with the same few queries for a page of them as for one."""

from collections.abc import Sequence

from sqlalchemy import func, select
from sqlalchemy.orm import Session

from unswap.results import TIME_LAPSE_FPS
from unswap_server.access import get_video, role_in
from unswap_server.videos import schemas
from unswap_server.videos.uploads import DEMO_KEY, K33_KEY
from unswap_store import Store
from unswap_store.answers import STANDING
from unswap_store.frame_rate import is_time_lapse
from unswap_store.results import advice, outlook
from unswap_store.tables import Answer, Job, Media, Result, User, Video
from unswap_store.videos import is_outdated


def one(store: Store, user: User, video_id: str) -> schemas.Video:
    with store.read() as db:
        return describe(db, user, [get_video(db, user, video_id, lead=False)])[0]


def is_k33(video: Video) -> bool:
    return video.idempotency_key == K33_KEY + video.project_id


def describe(db: Session, user: User, videos: Sequence[Video]) -> list[schemas.Video]:
    ids = [video.id for video in videos]
    newest = select(Result).where(Result.id.in_([video.result_id for video in videos if video.result_id]))
    results = {result.video_id: result for result in db.scalars(newest)}
    all_fits = select(Job).where(Job.video_id.in_(ids), Job.kind == "fit").order_by(Job.created_at)
    every_fit = db.scalars(all_fits).all()
    fits = {job.video_id: job for job in every_fit}
    # The footage may queue a second fit behind the first, and it is the first that people are waiting for.
    awaited = fits | {job.video_id: job for job in every_fit if job.status == "running" and job.video_id not in results}
    media = {row.video_id: row for row in db.scalars(select(Media).where(Media.video_id.in_(ids)))}
    counts = select(Answer.video_id, func.count()).where(Answer.video_id.in_(ids), STANDING).group_by(Answer.video_id)
    answers = dict(db.execute(counts).all())
    roles = {project_id: role_in(db, user, project_id) for project_id in {video.project_id for video in videos}}
    return [
        schemas.Video.model_validate(
            {name: getattr(video, name) for name in _COPIED}
            | {
                "role": roles[video.project_id],
                "status": _status(video, awaited.get(video.id)),
                "detections": video.report["detections"],
                "frame_range": video.report["frame_range"],
                "settings": video,
                "answers": answers.get(video.id, 0),
                "result": _summary(results[video.id]) if video.id in results else None,
                "outdated": video.id in results and is_outdated(video, results[video.id]),
                "job": awaited.get(video.id),
                "job_id": fits[video.id].id if video.id in fits else None,
                "media": media.get(video.id),
                "time_lapse_fps": TIME_LAPSE_FPS if is_time_lapse(video, media.get(video.id)) else None,
                "demo": video.idempotency_key == DEMO_KEY,
                "k33": is_k33(video),
            }
        )
        for video in videos
    ]


_COPIED = ("id", "project_id", "name", "created_at", "filename", "dimensions", "boxes", "report", "revision")


def _status(video: Video, fit: Job | None) -> str:
    if video.result_id is not None:
        return "ready"
    if fit is None:
        return "draft"
    return "fitting" if fit.status == "running" else fit.status


def _summary(result: Result) -> schemas.Result:
    return schemas.Result(
        revision=result.revision,
        answers=result.answers,
        tracks=result.tracks,
        outlook=schemas.Outlook.model_validate(outlook(result)),
        advice=schemas.Advice.model_validate(advice(result)),
        warnings=result.warnings,
        changes=result.changes,
        divisions=result.divisions,
        seems_to_divide=result.seems_to_divide,
        convergence=schemas.Convergence.model_validate(result),
        contradictions=len(result.contradictions),
        questions=len(result.questions),
        created_at=result.created_at,
    )
