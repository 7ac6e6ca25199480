from datetime import datetime
from typing import Annotated, Any, Literal

from fastapi import UploadFile
from pydantic import BaseModel, ConfigDict, Field, StrictInt, field_validator, model_validator
from starlette.datastructures import UploadFile as FormFile

from unswap.advice import Tone
from unswap.formats import Report
from unswap.results import TARGET
from unswap_server.jobs.schemas import Job
from unswap_server.schemas import Body, Frame, Name, Role, Schema

_MODEL_BYTES = 2**20

Strategy = Literal["impact", "information", "trajectories", "random"]
Schedule = Annotated[Literal["default", "paper"], Field(description="`paper` runs the paper's four moves alone.")]
Objects = Annotated[int, Field(ge=1, le=1_000_000, description="At most this many identities in the whole video.")]
ObjectsByClass = Annotated[
    dict[str, Annotated[StrictInt, Field(ge=1, le=1_000_000)]],
    Field(description="In place of `objects`, that limit for some of the classes, by name."),
]
Returns = Annotated[bool, Field(description="Whether an object that leaves the view and comes back is the same one.")]
Gap = Annotated[float, Field(gt=0, le=1e9, description="Ask only about detections at most this many seconds apart.")]
Target = Annotated[float, Field(gt=0, lt=1, description="It is `done` once `accuracy_low` reaches this, such as 0.95.")]
Fps = Annotated[float, Field(gt=0, le=1e6, description="Overrides the footage's and the file's; 30 with none.")]


class Upload(Body):
    detections: UploadFile = Field(description="The detections, in any format that Unswap reads.")
    media: UploadFile | None = Field(None, description="The footage: a video, or a zip of images.")
    name: Name | None = Field(None, description="By default, the file's name.")
    objects: Objects | None = None
    objects_by_class: str | None = Field(None, description='In place of `objects`, JSON such as {"sheep": 3}.')
    returns: Returns = True
    divisions: bool | None = Field(None, description="Whether objects divide. By default, if they do in the file.")
    first_frame: Frame | None = Field(None, description="The frame number of the footage's first image.")
    project_id: Name | None = Field(None, description="By default, the first project that the caller leads.")
    start: bool = Field(True, description="False keeps it as a draft, to be looked at before any work is done.")
    options: str | None = Field(None, description="The reader's options, as a JSON object.")
    model: str | None = Field(None, description="The paper's model, to use as it is: the text of a `model.json`.")
    schedule: Schedule = "default"
    strategy: Strategy = "impact"
    max_gap_seconds: Gap | None = None
    target: Target = TARGET

    @model_validator(mode="before")
    @classmethod
    def _drop_blanks(cls, form: Any) -> Any:
        """A form sends the inputs that were left empty too."""
        return {name: value for name, value in form.items() if not _is_blank(value)} if isinstance(form, dict) else form

    @field_validator("model", mode="before")
    @classmethod
    def _text_of_a_file(cls, given: Any) -> Any:
        """As `curl -F model=@model.json` sends it."""
        return given.file.read(_MODEL_BYTES).decode(errors="replace") if isinstance(given, FormFile) else given


def _is_blank(value: object) -> bool:
    return not (value.filename or value.size) if isinstance(value, FormFile) else value == ""


class ReadOptions(BaseModel):
    """The reader's options, such as `format`, `columns` and `anchor`."""

    model_config = ConfigDict(extra="allow")


class VideoUpdate(Body):
    name: Name


class Settings(Schema):
    objects: int | None
    objects_by_class: dict[str, int] | None
    returns: bool
    model: dict[str, Any] | None = Field(description="The paper's, if one was given.")
    schedule: Schedule
    strategy: Strategy
    max_gap_seconds: float | None
    fps: float | None
    use_appearance: bool
    divisions: bool
    target: float


class SettingsUpdate(Body):
    """What is left out stays. Null clears a limit, `model` or `fps`. One kind of `objects` clears the other."""

    objects: Objects | None = None
    objects_by_class: ObjectsByClass | None = None
    returns: bool | None = None
    model: dict[str, Any] | str | None = Field(None, description="The paper's: a `model.json`, or its text.")
    schedule: Schedule | None = None
    strategy: Strategy | None = None
    max_gap_seconds: Gap | None = None
    fps: Fps | None = None
    use_appearance: bool | None = None
    divisions: bool | None = None
    target: Target | None = None


class SettingsUpdated(Schema):
    settings: Settings
    job_id: str | None = Field(description="The job that will apply them; null if none is needed.")


class Outlook(Schema):
    """Estimates, but for the counts."""

    errors: float = Field(description="The identity errors expected to remain.")
    accuracy: float = Field(
        description="The share of tracked detections expected to have the right identity; 0 if there is a warning."
    )
    next_gain: float = Field(description="The rise in accuracy expected from the best question.")
    locked: float = Field(description="The share of tracked detections that someone has watched and locked.")
    accuracy_low: float | None = Field(description="A 90% lower bound on `accuracy`. Release 0.1 computed none.")
    done: bool = Field(description="Whether that bound has reached the video's `target`.")
    seconds_left: float | None = Field(description="The answering that this will take; null if it cannot get there.")
    audits: int = Field(description="How many checks at random have been answered. The bound rests on them.")
    audits_failed: int = Field(description="Those that found an error.")


class Advice(Schema):
    """Whether to go on answering."""

    tone: Tone = Field(description="`good` only if it is fine to stop.")
    label: str
    text: str


class Convergence(Schema):
    r_hat: float | None = Field(description="Near 1 when the chains agree; null for infinity.")
    ess: float
    converged: bool


class Result(Schema):
    revision: int
    answers: int
    tracks: int
    outlook: Outlook
    advice: Advice
    warnings: list[str] = Field(description="Reasons to think that the tracks are plainly wrong.")
    changes: int | None = Field(description="How many `/changes` lists; null if there is no such list.")
    divisions: int | None = Field(description="How many `/divisions` lists; null if they were off.")
    seems_to_divide: bool = Field(description="Divisions were off, but the objects look as if they divide.")
    convergence: Convergence
    contradictions: int
    questions: int
    created_at: datetime


class Classes(Schema):
    items: list[str]


class MediaState(Schema):
    status: Literal["indexing", "ready", "failed"]
    name: str
    error: str | None


class Video(Schema):
    id: str
    project_id: str
    name: str
    role: Role = Field(description="The caller's.")
    status: Literal["draft", "queued", "fitting", "ready", "failed", "cancelled"]
    created_at: datetime
    filename: str
    detections: int
    frame_range: tuple[int, int]
    dimensions: int
    boxes: bool
    report: Report = Field(description="What was understood of the file.")
    settings: Settings
    answers: int = Field(description="Those that have not been withdrawn.")
    revision: int = Field(description="Rises with each answer. The result is up to date when it has the same one.")
    result: Result | None
    outdated: bool = Field(description="The result was fitted with other `settings`. `job` says why, or how far it is.")
    job: Job | None = Field(description="The latest fit or, until there are tracks, the one that is running.")
    job_id: str | None
    media: MediaState | None
    time_lapse_fps: float | None = Field(description="The rate at which it is played, if it is a time-lapse.")
    demo: bool = Field(description="Whether it is the one that `unswap serve --demo` adds.")
    k33: bool = Field(description="Whether it is the paper's demo, which has `/modes`.")


class ProgressPoint(Outlook):
    revision: int
    answers: int
    seconds: float = Field(description="The time on those answers, where it was recorded.")
    created_at: datetime


class Progress(Schema):
    items: list[ProgressPoint]
