from collections.abc import Sequence
from datetime import datetime
from typing import cast

from fastapi import APIRouter
from pydantic import Field
from sqlalchemy import func, select
from sqlalchemy.orm import Session

from unswap.formats import Source
from unswap_server.access import Caller, MemberVideo, StoreDep
from unswap_server.answers import views as answer_views
from unswap_server.answers.schemas import Answer as AnswerView
from unswap_server.answers.schemas import Author
from unswap_server.edits import views as edit_views
from unswap_server.edits.schemas import Edit as EditView
from unswap_server.questions import pool
from unswap_server.questions.schemas import Detection
from unswap_server.schemas import Page, Paging, Schema
from unswap_store import acts
from unswap_store.tables import Act, Answer, Edit, User, Withdrawal

router = APIRouter(prefix="/videos/{video_id}", tags=["history"])


class Entry(Schema):
    """One thing that a person did, and that one undo takes back."""

    id: str
    kind: acts.Kind
    user: Author
    created_at: datetime
    undone: bool
    answers: int = Field(description="How many it gave or, if it is a withdrawal, withdrew.")
    answer: AnswerView | None = Field(description="That answer, if there is only one.")
    edit: EditView | None = Field(description="The edit that it made or withdrew.")
    name: str | None = Field(description="The name that it gave.")
    names_removed: list[str]
    detections: list[Detection] = Field(description="Up to two that show what it was about.")


@router.get("/history")
def list_history(video: MemberVideo, store: StoreDep, user: Caller, paging: Paging, mine: bool = False) -> Page[Entry]:
    """Answers, edits, names, imports and withdrawals, newest first."""
    query = select(Act).where(Act.video_id == video.id).order_by(Act.number.desc())
    if mine:
        query = query.where(Act.user_id == user.id)
    source = store.source(video)
    with store.read() as db:
        return paging.page(db, query, [_entry(db, source, act) for act in paging.rows(db, query)])


def _entry(db: Session, source: Source, act: Act) -> Entry:
    edit = None
    if act.kind in ("edit", "swap", "edit_withdrawal"):
        of_act = select(Edit).where((Edit.act_id == act.id) | (Edit.withdrawn_by == act.id))
        edit = next(
            iter(edit_views.describe(db, db.scalars(of_act.order_by(Edit.revision.desc()).limit(1)).all())), None
        )
    count, last = (0, []) if edit or act.renaming else _answers(db, act)
    answer = answer_views.describe(db, source, last)[0] if count == 1 else None
    given, removed = (act.renaming["given"], act.renaming["removed"]) if act.renaming else (None, [])
    named = [name["detection"] for name in ([given] if given else removed[:1])]
    shown = edit.detections if edit else [answer.a, answer.b] if answer else named
    return Entry(
        id=act.id,
        kind=cast(acts.Kind, act.kind),
        user=Author.model_validate(db.get_one(User, act.user_id)),
        created_at=act.created_at,
        undone=act.undone_by is not None,
        answers=count,
        answer=answer,
        edit=edit,
        name=given and given["name"],
        names_removed=[name["name"] for name in removed],
        detections=[pool.detection(source, detection) for detection in shown],
    )


def _answers(db: Session, act: Act) -> tuple[int, Sequence[Answer]]:
    """How many there are, and the newest. A copy that an undo has brought back takes the place of its original."""
    query = select(Answer).where(Answer.act_id == act.id)
    if act.kind in ("withdrawal", "withdrawal_of_all"):
        query = select(Answer).join(Withdrawal).where(Withdrawal.act_id == act.id)
    distinct = query.with_only_columns(Answer.pair, Answer.answer, Answer.created_at).distinct().subquery()
    count = db.execute(select(func.count()).select_from(distinct)).scalar_one()
    return count, db.scalars(query.order_by(Answer.revision.desc()).limit(1)).all()
