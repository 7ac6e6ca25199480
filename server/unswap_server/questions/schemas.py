from pydantic import Field

from unswap.results import QuestionKind
from unswap_server.schemas import Body, DetectionId, Name, Schema


class Detection(Schema):
    """`x` and `y` are the centre."""

    id: int
    frame: int
    x: float
    y: float
    z: float | None
    w: float | None
    h: float | None


class Question(Schema):
    """Are detections `a` and `b` the same object? `a` is the earlier."""

    video_id: str
    a: int
    b: int
    p_same: float
    information: float = Field(description="What the answer is expected to tell, in bits.")
    impact: float = Field(description="How many detections the answer is expected to put right.")
    recheck: bool = Field(description="Asked again, to settle a contradiction.")
    seconds: float | None = Field(description="How long it is expected to take. Null if release 0.1 chose it.")
    kind: QuestionKind = Field(
        description="Why it is asked: the tracker's `doubt`, a `check` where it may be wrongly sure, an `audit` at "
        "random, `narrowing` down an error, a `second_look` at an earlier answer, or a `conflict` between answers."
    )
    first: Detection
    second: Detection


class Questions(Schema):
    items: list[Question] = Field(description="Best first.")
    revision: int = Field(description="The video's revision that they reflect; for a project, the sum over videos.")
    stale: bool = Field(description="Whether there are answers, or a first fit, that they do not reflect yet.")
    job_id: str | None = Field(description="A job that will bring newer questions.")
    held_by_others: int = Field(0, description="How many more questions are leased to other people.")


class Showing(Body):
    video_id: Name
    a: DetectionId
    b: DetectionId


class QuestionRequest(Body):
    count: int = Field(3, ge=0, le=10)
    showing: Showing | None = Field(None, description="The question on screen: it stays leased, and is left out.")
    loaded: list[Showing] = Field(
        default=[],
        max_length=4,
        description="Leased questions that are ready to be shown. Those that answers have not settled stay leased, "
        "and follow the `count` best, so that there is something to ask while the pictures of those load.",
    )
