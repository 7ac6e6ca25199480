from collections import defaultdict
from typing import Annotated

from fastapi import APIRouter, Query
from sqlalchemy import select

from unswap.detections import MAX_FRAME
from unswap_server.access import Caller, MemberVideo, StoreDep, tracked
from unswap_server.answers import batches
from unswap_server.answers import service as answering
from unswap_server.answers import views as answer_views
from unswap_server.answers.author import SAME_AUTHOR
from unswap_server.answers.schemas import Answers, Swap
from unswap_server.edits import schemas, service, swaps, views
from unswap_server.errors import NotFound
from unswap_server.idempotency import fingerprint
from unswap_server.schemas import IdempotencyKey, Page, Paging
from unswap_store import acts, edits, names, videos
from unswap_store.tables import Edit

Near = Annotated[int | None, Query(ge=-MAX_FRAME, le=MAX_FRAME, description="A frame, for the reply's `moved`.")]

router = APIRouter(prefix="/videos/{video_id}", tags=["edits"], dependencies=[SAME_AUTHOR])


@router.post("/edits", status_code=201)
def create_edit(
    video: MemberVideo,
    body: schemas.EditCreate,
    store: StoreDep,
    user: Caller,
    key: IdempotencyKey = None,
    near: Near = None,
) -> schemas.Edited:
    """Change exactly these tracks in these frames. Every route shows it as soon as this returns."""
    source, request = store.source(video), fingerprint(body.model_dump())
    tracked(store, video)  # read from disk before the lock is taken
    with store.write() as db:
        video = videos.lock(db, video.id)
        before, edit = tracked(store, video, db), service.replay(db, video, user, key, request)
        if edit is None:
            edit = service.make(db, video, acts.begin(db, video, user.id, "edit", key), source, before, body, request)
    on_track = defaultdict(list)
    with store.read() as db:
        (made,), after = views.describe(db, [edit]), tracked(store, video, db)
        for name, track in names.placed(db, video, source, after):
            on_track[track].append(name.name)
    met = [on_track[track] for track in made.tracks if len(on_track[track]) > 1]
    return schemas.Edited(**dict(made), names_met=met, moved=views.moved(source, before.tracks, after.tracks, near))


@router.get("/edits")
def list_edits(video: MemberVideo, store: StoreDep, paging: Paging) -> Page[schemas.Edit]:
    """The edits that stand, newest first."""
    query = select(Edit).where(Edit.video_id == video.id, edits.STANDING).order_by(Edit.place.desc())
    with store.read() as db:
        return paging.page(db, query, views.describe(db, paging.rows(db, query)))


@router.delete("/edits/{edit_id}")
def withdraw_edit(
    video: MemberVideo, edit_id: str, store: StoreDep, user: Caller, key: IdempotencyKey = None
) -> schemas.EditWithdrawn:
    """Take any edit out of the log, and keep the later ones. Annotators can withdraw their own, and leads anyone's."""
    with store.write() as db:
        video = videos.lock(db, video.id)
        edit = db.get(Edit, edit_id)
        if edit is None or edit.video_id != video.id:
            raise NotFound("There is no such edit.")
        return schemas.EditWithdrawn(job_id=service.withdraw(db, video, user, edit, key))


@router.post("/swaps", status_code=201)
def fix_swap(video: MemberVideo, body: Swap, store: StoreDep, user: Caller, key: IdempotencyKey = None) -> Answers:
    """The edit `swap`, from a frame on. `items` are `same` answers across that frame, which come and go with it."""
    source, request = store.source(video), fingerprint(body.track_a, body.track_b, body.frame)
    order = schemas.EditCreate(kind="swap", track=body.track_a, other=body.track_b, first_frame=body.frame)
    tracked(store, video)
    with store.write() as db:
        video = videos.lock(db, video.id)
        if given := answering.replay(db, video, user, key, request):
            job_id = given[0].job_id
        elif edit := service.replay(db, video, user, key, request):
            job_id = edit.job_id
        else:
            before, act = tracked(store, video, db), acts.begin(db, video, user.id, "swap", key)
            service.make(db, video, act, source, before, order, request)
            links = swaps.links_across(source.detections.frame, before.tracks, body)
            given = batches.as_batch(source, user, links, "swap")
            for first in given[:1]:
                first.idempotency_key, first.fingerprint = key, request
            job_id = acts.give(db, video, act, given).id
        return Answers(items=answer_views.describe(db, source, given), job_id=job_id)
