"""The questions that are open on a video now."""

from collections.abc import Sequence

from sqlalchemy import select
from sqlalchemy.orm import Session

from unswap.formats import Source
from unswap_server.questions import schemas
from unswap_store import Store, answers, jobs
from unswap_store.results import Candidate
from unswap_store.tables import Answer, Job, Result, Video


def open_questions(db: Session, result: Result) -> list[Candidate]:
    """The result's questions, less those settled by answers that it has not taken in yet."""
    recent = db.scalars(answers.standing(result.video_id).where(Answer.revision > result.revision)).all()
    answered = {answer.pair for answer in recent}
    not_objects = {answer.a for answer in recent if answer.answer == "a_not_object"}
    not_objects |= {answer.b for answer in recent if answer.answer == "b_not_object"}
    questions = (Candidate(**stored) for stored in result.questions)
    return [each for each in questions if each.pair not in answered and not {each.a, each.b} & not_objects]


def freshness(db: Session, video_ids: Sequence[str]) -> schemas.Questions:
    """A response with no items yet, which says how up to date the videos' questions are."""
    revisions = select(Video.revision, Result.revision).outerjoin(Result, Result.id == Video.result_id)
    pairs = db.execute(revisions.where(Video.id.in_(video_ids), Video.generation > 0)).all()
    coming = select(Job.id).where(Job.video_id.in_(video_ids), Job.status.in_(jobs.ACTIVE))
    coming = coming.where(Job.kind.in_(("resample", "fit"))).order_by(Job.kind == "fit", Job.created_at.desc())
    return schemas.Questions(
        items=[],
        revision=sum(reflected or 0 for _, reflected in pairs),
        stale=any(latest != reflected for latest, reflected in pairs),
        job_id=db.scalar(coming.limit(1)),
        held_by_others=0,
    )


def describe(store: Store, video: Video, question: Candidate) -> schemas.Question:
    source = store.source(video)
    return schemas.Question(
        video_id=video.id,
        a=question.a,
        b=question.b,
        p_same=question.p_same,
        information=question.information,
        impact=question.impact,
        recheck=question.recheck,
        seconds=question.seconds,
        kind="conflict" if question.recheck else question.kind,
        first=detection(source, question.a),
        second=detection(source, question.b),
    )


def detection(source: Source, detection_id: int) -> schemas.Detection:
    detections, row = source.detections, source.rows([detection_id])[0]
    x, y, *rest = detections.position[row].tolist()
    z = rest[0] if rest else None
    w, h = (None, None) if detections.size is None else detections.size[row].tolist()
    return schemas.Detection(id=detection_id, frame=int(detections.frame[row]), x=x, y=y, z=z, w=w, h=h)
