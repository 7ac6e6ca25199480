"""Frames are in the detections file's own numbering, and coordinates in its units."""

from typing import Annotated, Literal

from pydantic import Field

from unswap.detections import MAX_FRAME
from unswap_server.schemas import Body, Schema

FirstFrame = Annotated[int, Field(ge=-MAX_FRAME, le=MAX_FRAME, description="The frame number of the first image.")]
Scale = Annotated[float, Field(ge=1e-9, le=1e9, description="Video pixels per unit of the detections.")]
ZScale = Annotated[float, Field(ge=1e-9, le=1e9, description="A stack's slices per unit of the detections' z.")]
Slices = Annotated[tuple[int, int] | None, Field(description="The first and last shown of a stack's; null for all.")]
Corners = Annotated[list[float], Field(description="Left, top, right, bottom.")]


class Media(Schema):
    """What is not known until the status is `ready` is null."""

    status: Literal["none", "indexing", "ready", "failed"]
    error: str | None = None
    name: str | None = None
    job_id: str | None = None
    version: str | None = Field(
        default=None, description="Pass it as `v` with an image, which may then be cached for good."
    )
    width: int | None = None
    height: int | None = None
    frame_count: int | None = None
    fps: float | None = Field(default=None, description="Null for a set of images.")
    first_frame: int | None = None
    last_frame: int | None = None
    scale: Scale = 1.0
    channels: int = 1
    slices: int = 1
    z_scale: ZScale | None = Field(default=None, description="Null unless it is a stack and the detections have a z.")
    z_reach: int = Field(default=0, description="The slices that an object takes up on each side of its own.")
    extent: tuple[float, float] | None = Field(default=None, description="The picture's size in the detections' units.")
    warnings: list[str] = Field(
        default=[], description="Damage, and how the length or size disagrees with the detections."
    )
    preview_frames: list[int] = Field(
        default=[], description="A few frames with detections, from all through the video."
    )


class MediaUpdate(Body):
    first_frame: FirstFrame | None = None
    scale: Scale | None = None
    z_scale: ZScale | None = None


class ClipSide(Schema):
    """The addresses are null if there is no picture of this frame."""

    detection: int
    frame: int
    position: list[float]
    size: list[float] | None
    keypoints: list[list[float] | None] | None
    region: Corners
    spacing: float | None = Field(
        description="To the nearest other detection in its frame, and at least its own width."
    )
    slices: Slices
    crop_url: str | None = Field(description="An image of `region`.")
    frame_url: str | None = Field(description="A small image of the whole frame.")


class Pack(Schema):
    first: int
    last: int
    url: str


class Span(Schema):
    first: int
    last: int


class Marked(Schema):
    """Where one side's object surely is. Between these frames, its mark moves in a straight line."""

    side: Literal["A", "B"]
    frames: list[int]
    positions: list[list[float]]
    sizes: list[list[float]] | None


class Guide(Schema):
    """A is marked only before the question's doubt and B only after it, so the marks favour neither answer."""

    marked: list[Marked]
    doubts: list[Span] = Field(description="Where nothing is marked, and the object must be followed by eye.")
    hurried: list[Span] = Field(description="Where there is nothing to decide.")
    pace: float = Field(description="How many times faster to play those.")
    step: int = Field(default=1, description="Outside them, the clip's pack has every `step`-th frame.")


class Clip(Schema):
    """What to show when asking about two detections. Unless it is guided, none of it depends on the tracks."""

    a: ClipSide
    b: ClipSide
    first_frame: int
    last_frame: int
    region: Corners
    slices: Slices
    fps: float = Field(description="The rate to play it at, which for a time-lapse is not the real one.")
    step: int
    url: str | None = Field(description="A pack of `region`: every `step`-th frame, and those of `a` and `b`.")
    poster_url: str | None = Field(description="An image of `region` in the frame of `a`, where playing starts.")
    detail_urls: list[Pack] = Field(description="Packs of every frame, if `step` is above 1 and the clip is not vast.")
    guide: Guide | None = Field(description="Null unless it was asked for and would save time.")


class Portrait(Schema):
    detection: int
    frame: int
    url: str = Field(description="A square JPEG image around it.")


class Portraits(Schema):
    track: int
    pictures: list[Portrait] = Field(description="Its clearest, by frame.")


class Gallery(Schema):
    revision: int | None
    recognition: float | None = Field(
        description="The chance that looks alone name a stretch of track rightly. Null if they tell nothing, or with "
        "no count of objects."
    )
    items: list[Portraits] = Field(description="The 200 longest tracks. Empty without footage and appearance.")
