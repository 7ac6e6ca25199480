from fastapi import APIRouter, UploadFile
from sqlalchemy import select

from unswap import formats
from unswap.errors import InputError
from unswap_server.access import Caller, LeadVideo, MemberVideo, StoreDep
from unswap_server.answers import batches, descent, schemas, service, taking_back, views
from unswap_server.answers.author import SAME_AUTHOR
from unswap_server.idempotency import fingerprint
from unswap_server.schemas import IdempotencyKey, Page, Paging
from unswap_store import acts, results, videos
from unswap_store.answers import STANDING, in_rows
from unswap_store.tables import Answer

MAX_IMPORTED = 20_000

of_video = APIRouter(prefix="/videos/{video_id}")


@of_video.post("/answers", status_code=201)
def create_answer(
    video: MemberVideo, body: schemas.AnswerCreate, store: StoreDep, user: Caller, key: IdempotencyKey = None
) -> schemas.Answer:
    """Say whether any two detections are the same object. It is stored for good before this returns."""
    source, request = store.source(video), fingerprint(body.a, body.b, body.answer)
    source.rows([body.a, body.b])
    if body.a == body.b:
        raise InputError(f"An answer needs two detections, but both are {body.a}.")
    with store.write() as db:
        video = videos.lock(db, video.id)
        given = service.replay(db, video, user, key, request)
        if not given:
            new = Answer(**body.model_dump(exclude={"replace"}), user_id=user.id)
            new.idempotency_key, new.fingerprint = key, request
            descent.check(video, source, [new])
            given = [service.give(db, video, user, new, replace=body.replace)]
        return views.describe(db, source, given)[0]


@of_video.get("/answers")
def list_answers(
    video: MemberVideo,
    store: StoreDep,
    user: Caller,
    paging: Paging,
    mine: bool = False,
    withdrawn: bool | None = None,
    entry_id: str | None = None,
) -> Page[schemas.Answer]:
    """Newest first, withdrawn ones too unless `withdrawn` is false. `entry_id` is that of an entry in the history."""
    query = select(Answer).where(Answer.video_id == video.id).order_by(Answer.revision.desc())
    if mine:
        query = query.where(Answer.user_id == user.id)
    if entry_id is not None:
        query = query.where(Answer.act_id == entry_id)
    if withdrawn is not None:
        query = query.where(~STANDING if withdrawn else STANDING)
    source = store.source(video)
    with store.read() as db:
        return paging.page(db, query, views.describe(db, source, paging.rows(db, query)))


@of_video.post("/answers/import", status_code=201)
def import_answers(video: LeadVideo, answers: UploadFile, store: StoreDep, user: Caller) -> schemas.Imported:
    """Add the answers in a CSV file with the columns `a,b,answer`, all or none."""
    source = store.source(video)
    given = formats.read_answers(answers.file, source, "the answers file", limit=MAX_IMPORTED)
    batch = batches.as_batch(source, user, given, "import")
    with store.write() as db:
        video = videos.lock(db, video.id)
        descent.check(video, source, batch)
        fresh = batches.not_yet_given(db, video, batch)
        job_id = acts.give(db, video, acts.begin(db, video, user.id, "import"), fresh).id if fresh else None
    return schemas.Imported(imported=len(fresh), skipped=len(batch) - len(fresh), job_id=job_id)


@of_video.get("/answers/{answer_id}")
def get_answer(video: MemberVideo, answer_id: str, store: StoreDep) -> schemas.Answer:
    """Once its job has ended, `effect` says what it changed."""
    source = store.source(video)
    with store.read() as db:
        stored = [service.find(db, video, answer_id)]
        (answer,) = views.describe(db, source, stored)
    tracking = store.tracking(video) if answer.effect else None
    if tracking is not None and tracking.revision >= answer.revision:
        answer.followed = in_rows(source, stored)[0].holds_in(tracking.tracks, tracking.parents)
    return answer


@of_video.put("/answers/{answer_id}")
def change_answer(
    video: MemberVideo,
    answer_id: str,
    body: schemas.AnswerChange,
    store: StoreDep,
    user: Caller,
    key: IdempotencyKey = None,
) -> schemas.Answer:
    """Withdraw an answer and give another on the same pair. Returns the new one."""
    source, request = store.source(video), fingerprint(answer_id, body.answer)
    with store.write() as db:
        video = videos.lock(db, video.id)
        given = service.replay(db, video, user, key, request)
        if not given:
            old = service.find(db, video, answer_id)
            given = [service.successor(old, user, body.answer)]
            given[0].idempotency_key, given[0].fingerprint = key, request
            descent.check(video, source, given)
            service.change(db, video, user, old, given[0])
        return views.describe(db, source, given)[0]


@of_video.delete("/answers/{answer_id}")
def withdraw_answer(
    video: MemberVideo, answer_id: str, store: StoreDep, user: Caller, key: IdempotencyKey = None
) -> schemas.Answers:
    """It stays in the history. Annotators can withdraw their own answers, and leads anyone's."""
    source = store.source(video)
    with store.write() as db:
        video = videos.lock(db, video.id)
        answer = service.find(db, video, answer_id)
        job_id = service.withdraw(db, video, user, answer, key)
        return schemas.Answers(items=views.describe(db, source, [answer]), job_id=job_id)


@of_video.get("/contradictions")
def list_contradictions(video: MemberVideo, store: StoreDep) -> schemas.Contradictions:
    """Groups of answers that cannot all hold. Change or withdraw one of each, or answer the pair when it comes back."""
    source = store.source(video)
    with store.read() as db:
        return schemas.Contradictions(items=views.contradictions(db, source, results.current(db, video)))


router = APIRouter(tags=["answers"], dependencies=[SAME_AUTHOR])
router.include_router(taking_back.router)
router.include_router(of_video)
