from datetime import datetime

from pydantic import Field

from unswap.edits import EditKind
from unswap_server.answers.schemas import Author
from unswap_server.schemas import Body, DetectionId, Frame, Schema, TrackNumber

_KINDS = """\
swap: `track` and `other` trade their detections. give: `other` takes those of `track`, and trades where it has its own.
split: a new track starts at `first_frame`. end: the object is never seen after `last_frame`.
join: the two become one. remove: the detections become clutter. lock: they stay together, and are not asked about.
restore: what was removed from `track` goes back on it, or else the clutter `detection` does.
parent: `track` becomes a daughter of `other`, and the track of `detection` its sister. Without `detection`, that is the
rest of the mother's track, or else the sister that it has. orphan: it has no mother, who goes on as its sister."""


class EditCreate(Body):
    """Both frames are included, and one that is left out sets no limit."""

    kind: EditKind = Field(description=_KINDS)
    track: TrackNumber
    other: TrackNumber | None = None
    first_frame: Frame | None = None
    last_frame: Frame | None = None
    detection: DetectionId | None = None
    shown: list[DetectionId] = Field(
        default=[],
        max_length=2,
        description="A detection that you saw on `track`, and then one on `other`. "
        "The edit is refused with 409 if either has since moved to another track.",
    )


class Edit(Schema):
    id: str
    video_id: str
    kind: EditKind
    tracks: list[int] = Field(description="As numbered then: `track`, `other`, and any track that it started.")
    names: list[str | None] = Field(description="What each of `tracks` was called then, if it had a name.")
    first_frame: int
    last_frame: int
    detections_changed: int
    detections: list[int] = Field(description="Up to two that show where it was made.")
    overridden_answers: list[str] = Field(description="It went against them, so they were withdrawn.")
    overridden_edits: list[str] = Field(description="It went against them, so they hold only elsewhere.")
    user: Author
    created_at: datetime
    revision: int
    withdrawn: bool
    job_id: str = Field(description="The job that takes it into the draws and the questions. The tracks do not wait.")


class Moved(Schema):
    track: int
    detections: list[int]


class Edited(Edit):
    moved: list[Moved] = Field(description="The detections around the frame `near` that it moved, by their new tracks.")
    names_met: list[list[str]] = Field(description="Names that are now on one track. Give it the one that is right.")


class EditWithdrawn(Schema):
    job_id: str
