"""Giving each annotator questions of their own, on leases that run out if they walk away."""

from collections.abc import Sequence
from dataclasses import asdict, dataclass
from datetime import datetime, timedelta

from sqlalchemy import and_, delete, or_, select
from sqlalchemy.orm import Session

from unswap_server.questions import pool, reserve, schemas
from unswap_store import Store, answers
from unswap_store.results import Candidate, outlook
from unswap_store.tables import Answer, Project, QuestionLease, Repeat, Result, User, Video, now

# Over a project, only this many videos' questions are read: those whose best question is worth most.
VIDEOS_CONSIDERED = 12


@dataclass(frozen=True)
class Offer:
    video_id: str
    question: Candidate
    # Sorts the best first: a second opinion, then new questions, then those close to one that somebody is holding.
    rank: tuple[int, float]


def lease(
    store: Store, user: User, project_id: str, video_id: str | None, request: schemas.QuestionRequest
) -> schemas.Questions:
    """Replace the user's leases on one video, or on a whole project, with the best questions that are free."""
    scope = select(Video.id).where(Video.project_id == project_id)
    scope = scope if video_id is None else scope.where(Video.id == video_id)
    expires_at = now() + timedelta(seconds=store.settings.question_lease_seconds)
    loaded = reserve.unsettled(store, user, request.loaded)

    with store.write() as db:
        db.get(Project, project_id, with_for_update={"key_share": True})  # one person at a time
        video_ids = db.scalars(scope).all()
        held = _release(db, user, video_ids, request.showing)
        offers = _second_opinions(db, user, video_ids, held) + _new_questions(db, video_ids, held)
        chosen = _best(offers, request)
        if chosen:
            chosen += _spares(loaded, video_ids, held, chosen)
        for own in held:
            if own.user_id == user.id:
                own.expires_at = expires_at
        db.add_all(_lease(offer, user, expires_at) for offer in chosen)
        response = pool.freshness(db, video_ids)
        response.held_by_others = sum(other.user_id != user.id for other in held)
        videos = {offer.video_id: db.get_one(Video, offer.video_id) for offer in chosen}
    response.items = [pool.describe(store, videos[offer.video_id], offer.question) for offer in chosen]
    return response


def _lease(offer: Offer, user: User, expires_at: datetime) -> QuestionLease:
    return QuestionLease(
        video_id=offer.video_id,
        pair=offer.question.pair,
        user_id=user.id,
        question=asdict(offer.question),
        expires_at=expires_at,
    )


def _release(
    db: Session, user: User, video_ids: Sequence[str], showing: schemas.Showing | None
) -> Sequence[QuestionLease]:
    """End the user's leases but the one on screen, and those that have run out. Returns the rest."""
    in_scope = QuestionLease.video_id.in_(video_ids)
    ended = or_(QuestionLease.user_id == user.id, QuestionLease.expires_at <= now())
    removal = delete(QuestionLease).where(in_scope, ended).execution_options(synchronize_session=False)
    if showing is not None:
        pair = answers.pair_key(showing.a, showing.b)
        on_screen = and_(QuestionLease.video_id == showing.video_id, QuestionLease.pair == pair)
        removal = removal.where(~and_(on_screen, QuestionLease.user_id == user.id))
    db.execute(removal)
    return db.scalars(select(QuestionLease).where(in_scope)).all()


def _second_opinions(db: Session, user: User, video_ids: Sequence[str], held: Sequence[QuestionLease]) -> list[Offer]:
    taken = {(each.video_id, each.pair) for each in held}
    own = select(Answer).filter_by(video_id=Repeat.video_id, pair=Repeat.pair, user_id=user.id).where(answers.STANDING)
    answered = own.correlate(Repeat).exists()
    waiting = select(Repeat).join(Answer).where(Repeat.video_id.in_(video_ids), ~answered)
    for repeat in db.scalars(waiting.where(answers.STANDING).order_by(Answer.created_at).limit(len(taken) + 1)):
        if (repeat.video_id, repeat.pair) not in taken:
            return [Offer(repeat.video_id, Candidate(**repeat.question), (0, 0))]
    return []


def _new_questions(db: Session, video_ids: Sequence[str], held: Sequence[QuestionLease]) -> list[Offer]:
    newest = select(Result).join(Video, Video.result_id == Result.id).where(Video.id.in_(video_ids))
    offers = []
    for result in db.scalars(newest.order_by(Result.top_impact.desc()).limit(VIDEOS_CONSIDERED)).all():
        questions = pool.open_questions(db, result)
        taken = {each.pair: Candidate(**each.question) for each in held if each.video_id == result.video_id}
        # One result's questions are on different ambiguities, but resampling may put a held one in new words.
        earlier = [taken[pair] for pair in taken.keys() - {question.pair for question in questions}]
        worth = 0.0 if outlook(result).done else float("inf")
        for question in questions:
            worth = min(worth, question.worth) if not question.recheck else worth  # keeps the video's own order
            if question.pair not in taken:
                crowded = any(_overlap(question, other) for other in earlier)
                offers.append(Offer(result.video_id, question, (2 if crowded else 1, -worth)))
    return offers


def _spares(
    loaded: list[tuple[str, Candidate]], video_ids: Sequence[str], held: Sequence[QuestionLease], chosen: list[Offer]
) -> list[Offer]:
    taken = {(each.video_id, each.pair) for each in held} | {(each.video_id, each.question.pair) for each in chosen}
    return [
        Offer(video_id, question, (3, 0))
        for video_id, question in loaded
        if video_id in video_ids and (video_id, question.pair) not in taken
    ]


def _overlap(one: Candidate, other: Candidate) -> bool:
    shared_tracks = {one.first_track, one.last_track} & {other.first_track, other.last_track}
    return bool(shared_tracks - {0}) and one.first_frame <= other.last_frame and other.first_frame <= one.last_frame


def _best(offers: list[Offer], request: schemas.QuestionRequest) -> list[Offer]:
    ranked = {(offer.video_id, offer.question.pair): offer for offer in sorted(offers, key=lambda offer: offer.rank)}
    if showing := request.showing:  # it is on offer if its lease has run out
        ranked.pop((showing.video_id, answers.pair_key(showing.a, showing.b)), None)
    return list(ranked.values())[: request.count]
