"""What the server sends. Fields that a newer server adds are ignored."""

from datetime import datetime
from typing import Any, Literal

from pydantic import BaseModel, ConfigDict, model_validator

Verdict = Literal["same", "different", "unsure", "a_not_object", "b_not_object", "descendant"]
EditKind = Literal["swap", "split", "end", "join", "give", "remove", "restore", "lock", "parent", "orphan"]
JobStatus = Literal["queued", "running", "succeeded", "failed", "cancelled"]


class Record(BaseModel):
    model_config = ConfigDict(frozen=True)


class Job(Record):
    id: str
    video_id: str
    kind: str
    status: JobStatus
    progress: float
    error: str | None
    attempts: int
    created_at: datetime
    started_at: datetime | None
    finished_at: datetime | None

    @property
    def ended(self) -> bool:
        return self.status not in ("queued", "running")


class Outlook(Record):
    """Estimates. `accuracy_low` is a 90% lower bound, and it is `done` once that has reached the video's target."""

    errors: float
    accuracy: float
    next_gain: float
    locked: float = 0.0
    accuracy_low: float | None = None
    done: bool = False
    seconds_left: float | None = None
    audits: int = 0
    audits_failed: int = 0


class Advice(Record):
    """Whether to go on answering. The tone is "good" only if it is fine to stop."""

    tone: str
    label: str
    text: str


class Convergence(Record):
    """Whether the sampler's chains agree. `r_hat` is None for infinity."""

    r_hat: float | None
    ess: float
    converged: bool


class Result(Record):
    revision: int
    tracks: int
    outlook: Outlook
    advice: Advice | None = None
    warnings: list[str] = []
    changes: int | None = None
    divisions: int | None = None
    seems_to_divide: bool = False
    convergence: Convergence


class Settings(Record):
    """What `Client.configure` changes."""

    objects: int | None = None
    objects_by_class: dict[str, int] | None = None
    returns: bool = True
    model: dict[str, Any] | None = None
    schedule: str = "default"
    strategy: str = "impact"
    max_gap_seconds: float | None = None
    fps: float | None = None
    use_appearance: bool = True
    divisions: bool = False
    target: float = 0.95


class MediaState(Record):
    status: str
    name: str
    error: str | None


class Video(Record):
    id: str
    project_id: str
    name: str
    status: str
    created_at: datetime
    filename: str
    detections: int
    answers: int
    revision: int
    report: dict[str, Any]
    result: Result | None
    outdated: bool = False
    job_id: str | None
    settings: Settings = Settings()
    media: MediaState | None = None

    @property
    def convergence(self) -> Convergence | None:
        return self.result.convergence if self.result else None


class Detection(Record):
    id: int
    frame: int
    x: float
    y: float
    z: float | None
    w: float | None
    h: float | None


class Question(Record):
    """`seconds` is how long it is expected to take, and `kind` why it is asked."""

    a: int
    b: int
    p_same: float
    information: float
    impact: float
    seconds: float | None = None
    kind: str = "doubt"
    first: Detection
    second: Detection


class Answer(Record):
    id: str
    video_id: str
    a: int
    b: int
    answer: Verdict
    created_at: datetime
    revision: int
    withdrawn: bool
    job_id: str | None

    @model_validator(mode="before")
    @classmethod
    def _as_given(cls, fields: Any) -> Any:
        """The server lists `descendant` as a kind of `different`, for clients that are older than it."""
        return fields | {"answer": "descendant"} if isinstance(fields, dict) and fields.get("descendant") else fields


class Division(Record):
    """The track `mother` ends in `frame`, and the tracks `daughters` follow."""

    mother: int
    daughters: tuple[int, int]
    frame: int
    probability: float


class Change(Record):
    kind: str
    cause: str
    first_frame: int
    last_frame: int
    tracks: list[int]
    names: list[str]
    identities: list[str]
    description: str


class Edit(Record):
    """`kind` is an `EditKind`, or one that a newer server knows. `names_met` is given only when it is made."""

    id: str
    video_id: str
    kind: str
    tracks: list[int]
    first_frame: int
    last_frame: int
    detections_changed: int
    overridden_answers: list[str]
    overridden_edits: list[str]
    names_met: list[list[str]] = []
    created_at: datetime
    revision: int
    job_id: str


class Undone(Record):
    """`kind` says what was taken back, and `restored` how many answers count again."""

    kind: str
    restored: int
    job_id: str


class Name(Record):
    """`track` is 0 if its detection has become clutter."""

    name: str
    detection: int
    frame: int
    track: int


class Project(Record):
    id: str
    name: str
    role: str


class Export(Record):
    format: str
    label: str
    description: str
    suffix: str = ""
    fills_gaps: bool = False


class Bundle(Record):
    """Many videos in one file. `notes` says, for each video, whatever is missing, out of date or looks wrong."""

    format: str
    videos: int
    notes: list[str]


class Portrait(Record):
    """A clear picture of a detection. `url` is the path of a JPEG image on the server."""

    detection: int
    frame: int
    url: str


class Portraits(Record):
    track: int
    pictures: list[Portrait]


class Gallery(Record):
    """`recognition` is the chance that looks alone name a stretch of track rightly; None if they tell nothing."""

    revision: int | None
    recognition: float | None
    items: list[Portraits]
