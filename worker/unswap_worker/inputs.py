"""Everything that tracking a video depends on, as of one revision."""

from dataclasses import dataclass, replace

from sqlalchemy import func, select

import unswap
from unswap.edits import Edit
from unswap.formats import Source, classes
from unswap_store import Store, answers, edits, frame_rate, reliability, results, videos
from unswap_store.media import load_embedding
from unswap_store.tables import Answer, Media, QuestionLease, Result, Video, now
from unswap_worker.running import Stopped


@dataclass(frozen=True, kw_only=True)
class Inputs:
    """`answers` are the standing ones, oldest first and in rows; `answer_ids` runs beside them."""

    video: Video
    media: Media | None
    result: Result | None
    source: Source
    answers: list[unswap.Answer]
    answer_ids: list[str]
    edits: list[Edit]
    newly_given: int  # how many of the answers `result` does not reflect
    leased: int  # how many questions people are holding

    @property
    def embedding_key(self) -> str | None:
        """The appearance descriptors that a fit begun now would use."""
        return self.media.embedding_key if self.media and videos.uses_appearance(self.video) else None

    @property
    def objects(self) -> int | dict[int, int] | None:
        by_class = self.video.objects_by_class
        return classes.by_index(self.source, by_class) if by_class else self.video.objects

    @property
    def max_gap(self) -> int | None:
        """The cap on the time between a question's two detections, in frames."""
        if self.video.max_gap_seconds is None:
            return None
        return max(1, round(self.video.max_gap_seconds * frame_rate.of(self.video, self.media)))

    @property
    def fps(self) -> float:
        """As clips are played, which is what a question's cost depends on."""
        return frame_rate.played(self.video, self.media)

    def answers_for(self, dividing: bool) -> list[unswap.Answer]:
        """With divisions off, a descendant is another object. The answer is kept for when they are on again."""
        return [
            replace(given, answer="different") if given.answer == "descendant" and not dividing else given
            for given in self.answers
        ]

    def detections(self, store: Store, embedding_key: str | None) -> unswap.Detections:
        """With the video's descriptors if `embedding_key` names them, and otherwise any that the file carries."""
        if embedding_key is None or self.media is None:
            return self.source.detections
        return replace(self.source.detections, embedding=load_embedding(store.files, self.media))


def read_inputs(store: Store, video_id: str) -> Inputs:
    with store.read() as db:
        video = db.get(Video, video_id)
        if video is None:
            raise Stopped
        given = answers.standing(video_id).with_only_columns(
            Answer.id, Answer.user_id, Answer.a, Answer.b, Answer.answer, Answer.source, Answer.revision, Answer.seconds
        )
        standing = db.execute(given.order_by(Answer.revision)).all()
        weights = {user: record.reliability for user, record in reliability.in_project(db, video.project_id).items()}
        replaced = answers.times_replaced(db, video_id)
        media, result = db.get(Media, video_id), results.current(db, video)
        held = QuestionLease.video_id == video_id, QuestionLease.expires_at > now()
        leased = db.execute(select(func.count()).where(*held)).scalar_one()
    source = store.source(video)
    with store.read() as db:
        log = edits.log(db, video, source, video.revision)
    return Inputs(
        video=video,
        media=media,
        result=result,
        source=source,
        # Whoever imported an answer did not necessarily give it.
        answers=[
            replace(
                answer,
                reliability=None if row.source == "import" else weights.get(row.user_id),
                seconds=row.seconds,
                replaces=replaced.get(row.id, 0),
            )
            for answer, row in zip(answers.in_rows(source, standing), standing, strict=True)
        ],
        answer_ids=[row.id for row in standing],
        edits=[entry.edit for entry in log],
        newly_given=sum(row.revision > (result.revision if result else 0) for row in standing),
        leased=leased,
    )
