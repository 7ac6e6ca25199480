"""Finding the act that an undo means, and taking it back on each video that it touched."""

from collections.abc import Sequence

from sqlalchemy import Select, select
from sqlalchemy.orm import Session

from unswap_server.access import role_in
from unswap_server.errors import Conflict, Forbidden
from unswap_store import Store, acts, videos
from unswap_store.tables import Act, Answer, Project, User, Video, Withdrawal

_OVERRIDING = ("edit", "swap")  # anyone's edit withdraws the answers that it goes against


def lock_project(db: Session, project_id: str) -> None:
    """Whoever may lock several of a project's videos takes this first, so that no two wait on each other."""
    db.get(Project, project_id, with_for_update={"key_share": True})


def undo_last(
    store: Store, user: User, project_id: str, video_id: str | None, key: str | None, act_key: str | None, names: bool
) -> Sequence[Act]:
    """Take back the user's last act on one video or in a project, or the one sent with `act_key`. Returns its parts."""
    scope = select(Act).join(Video).where(Video.project_id == project_id)
    scope = scope if video_id is None else scope.where(Video.id == video_id)
    own = scope.where(Act.user_id == user.id, acts.UNDOABLE)
    own = own.order_by(Act.number.desc() if video_id else Act.created_at.desc()).limit(1)
    if act_key is not None:
        own = own.where(Act.idempotency_key == act_key)
    elif not names:
        own = own.where(Act.kind != "name")
    with store.write() as db:
        lock_project(db, project_id)
        if key and (done := db.scalar(scope.where(Act.undone_by == user.id, Act.undo_key == key))):
            return db.scalars(_parts(done).where(Act.undo_key == key)).all()
        if role_in(db, user, project_id) != "lead":  # what they did as a lead is out of their reach
            others = select(Withdrawal).join(Answer).where(Withdrawal.act_id == Act.id, Answer.user_id != user.id)
            own = own.where(Act.kind.in_(_OVERRIDING) | ~others.exists())
        while act := db.scalar(own):
            if parts := _take_back(db, act, user, key):
                return parts
    raise Conflict(f"You have nothing to undo {'on this video' if video_id else 'in this project'}.")


def undo_answer(db: Session, video: Video, user: User, answer: Answer, key: str | None) -> Act:
    """Take back the act that gave an answer, if anything is left of it."""
    act = db.get_one(Act, answer.act_id)
    replaced = [] if act.kind in _OVERRIDING else acts.withdrawn_by(db, act)
    authors = {act.user_id, *(old.user_id for old in replaced)}
    if authors != {user.id} and role_in(db, user, video.project_id) != "lead":
        raise Forbidden("Only a lead can change or withdraw someone else's answer.")
    _take_back(db, act, user, key)
    return act


def _parts(act: Act) -> Select[Act]:
    return select(Act).where(Act.batch == act.batch if act.batch else Act.id == act.id).order_by(Act.video_id)


def _take_back(db: Session, act: Act, user: User, key: str | None) -> Sequence[Act]:
    """Returns the parts that were undone: none, if someone else got in before the locks were taken."""
    locked = {part.video_id: videos.lock(db, part.video_id) for part in db.scalars(_parts(act)).all()}
    undone = db.scalars(_parts(act).where(acts.UNDOABLE)).all()
    for part in undone:
        acts.undo(db, locked[part.video_id], part, user.id, key)
    if undone:  # the parts that changed nothing end with it
        for part in db.scalars(_parts(act)):
            part.undone_by = user.id
    return undone
