from datetime import datetime
from typing import Literal

from pydantic import Field

from unswap.answers import Verdict
from unswap.edits import EditKind
from unswap_server.schemas import Body, DetectionId, Frame, Schema, TrackNumber
from unswap_store.acts import Kind


class AnswerCreate(Body):
    a: DetectionId
    b: DetectionId
    answer: Verdict
    seconds: float | None = Field(None, ge=0, le=1e9, description="How long the person took.")
    source: Literal["question", "review"] = "question"
    replace: bool = Field(
        False,
        description="Take the place of the caller's earlier answers on this pair, instead of voting again. "
        "If the earlier answer says the same, it is returned and nothing is stored.",
    )


class AnswerChange(Body):
    answer: Verdict


class Swap(Body):
    track_a: TrackNumber
    track_b: TrackNumber
    frame: Frame = Field(description="The first frame in which the two tracks are on each other's object.")


class Author(Schema):
    id: str
    name: str


class Effect(Schema):
    """How the tracks changed when an answer was taken in."""

    answers: int = Field(description="How many answers were taken in together.")
    detections_changed: int
    mothers_changed: int = Field(0, description="How many tracks got another mother, or lost theirs.")
    tracks: list[int]
    first_frame: int | None
    last_frame: int | None
    errors_before: float | None
    errors_after: float


class Answer(Schema):
    id: str
    video_id: str
    a: int
    b: int
    a_frame: int
    b_frame: int
    # The first release's client refuses any other value.
    answer: Literal["same", "different", "unsure", "a_not_object", "b_not_object"]
    descendant: bool = Field(description="The answer was `descendant`, which `answer` gives as `different`.")
    source: Literal["question", "review", "swap", "import"]
    user: Author
    seconds: float | None
    created_at: datetime
    revision: int
    withdrawn: bool
    replaces: str | None = Field(description="The answer that was withdrawn in favour of this one.")
    job_id: str = Field(description="The job that takes it in.")
    effect: Effect | None = Field(description="Null until it has been taken in.")
    followed: bool | None = Field(
        None, description="Whether the tracks bear it out. Given when one answer is fetched, once it has been taken in."
    )


class Answers(Schema):
    items: list[Answer]
    job_id: str


class Undone(Answers):
    """`items` are the answers that were withdrawn."""

    kind: Kind = Field(description="What was taken back.")
    edit: EditKind | None = Field(description="The kind of edit that it had made or withdrawn.")
    restored: int = Field(description="How many answers count again.")
    job_ids: list[str] = Field(description="One for each video that changed. `job_id` is the first.")


class MemberAnswersWithdrawn(Schema):
    withdrawn: int
    job_ids: list[str]


class Imported(Schema):
    imported: int
    skipped: int = Field(description="Answers that the video already had.")
    job_id: str | None


class Contradiction(Schema):
    answers: list[Answer] = Field(description="They cannot all be right.")
    asking: bool = Field(description="Whether one of their pairs is among the questions. If not, change one by hand.")


class Contradictions(Schema):
    items: list[Contradiction]
