"""Questions that an annotator has loaded, and may keep while the pictures of better ones arrive."""

from collections.abc import Sequence

from sqlalchemy import select
from sqlalchemy.orm import Session

from unswap_server.questions import pool, schemas
from unswap_store import Store, answers, results
from unswap_store.results import Candidate
from unswap_store.tables import Answer, QuestionLease, User, Video

# A question is settled once no more than this share of the draws answer it differently from the rest.
SETTLED = 0.02


def unsettled(store: Store, user: User, loaded: Sequence[schemas.Showing]) -> list[tuple[str, Candidate]]:
    """Those of `loaded` that are leased to the user and still worth asking, each with its video's id."""
    pairs = dict.fromkeys((each.video_id, answers.pair_key(each.a, each.b)) for each in loaded)
    with store.read() as db:
        leases = filter(None, (db.get(QuestionLease, pair) for pair in pairs))
        own = [(db.get_one(Video, one.video_id), Candidate(**one.question)) for one in leases if one.user_id == user.id]
        return [(video.id, question) for video, question in own if _is_open(store, db, video, question)]


def _is_open(store: Store, db: Session, video: Video, question: Candidate) -> bool:
    result, tracking = results.current(db, video), store.tracking(video, db)
    if result is None or tracking is None:
        return False
    # The list also has checks on what every draw agrees about.
    if any(listed.pair == question.pair for listed in pool.open_questions(db, result)):
        return True
    p_same = tracking.draws.p_same(*store.source(video).rows([question.a, question.b]).tolist())
    return SETTLED < p_same < 1 - SETTLED and not _answered(db, video, question)


def _answered(db: Session, video: Video, question: Candidate) -> bool:
    ends = question.a, question.b
    about = (
        (Answer.pair == question.pair)
        | ((Answer.answer == "a_not_object") & Answer.a.in_(ends))
        | ((Answer.answer == "b_not_object") & Answer.b.in_(ends))
    )
    return bool(db.scalar(select(answers.standing(video.id).where(about).exists())))
