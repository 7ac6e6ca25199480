"""Publishing what a worker has computed."""

from dataclasses import dataclass

from sqlalchemy.orm import Session

from unswap.advice import Advice, advise
from unswap.results import Outlook, QuestionKind
from unswap_store.answers import pair_key
from unswap_store.tables import Result, Video, now

_USUAL_SECONDS = 6.0


@dataclass(frozen=True, kw_only=True)
class Candidate:
    """A question as it is stored: detection ids, and the frames and consensus tracks that it is about."""

    a: int
    b: int
    p_same: float
    information: float
    impact: float
    recheck: bool
    first_frame: int
    last_frame: int
    first_track: int
    last_track: int
    seconds: float | None = None  # the first release stored none
    kind: QuestionKind = "doubt"

    @property
    def pair(self) -> str:
        return pair_key(self.a, self.b)

    @property
    def worth(self) -> float:
        """The detections that it is expected to put right for each second of a person's time."""
        return self.impact / (self.seconds or _USUAL_SECONDS)


def current(db: Session, video: Video) -> Result | None:
    return db.get(Result, video.result_id) if video.result_id else None


def outlook(result: Result) -> Outlook:
    """Fields that were added since it was published take their defaults."""
    return Outlook(**result.outlook)


def advice(result: Result) -> Advice:
    left = {"questions": len(result.questions), "contradictions": len(result.contradictions)}
    return advise(outlook(result), warnings=result.warnings, **left)


def publish(db: Session, video: Video, result: Result) -> bool:
    """Make `result` the locked video's newest, unless the present one has later answers or a later fit."""
    previous = current(db, video)
    if previous is not None:
        if result.revision < previous.revision or result.generation < previous.generation:
            return False
        previous.superseded_at, previous.questions = now(), []
    db.add(result)
    video.result_id, video.resumable = result.id, True
    return True
