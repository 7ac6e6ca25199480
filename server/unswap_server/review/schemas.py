"""Frames are in the file's own numbering, and coordinates in its units. `revision` is null before the first tracks."""

from typing import Literal

from pydantic import Field

from unswap_server.schemas import Schema


class DetectionWindow(Schema):
    """Parallel columns, sorted by frame. A column that the video does not have is null."""

    revision: int | None
    first: int
    last: int = Field(description="Lower than was asked if the window held too much: ask again from the next frame.")
    id: list[int]
    frame: list[int]
    x: list[float]
    y: list[float]
    z: list[float] | None
    w: list[float] | None
    h: list[float] | None
    score: list[float | None] | None
    track: list[int] | None = Field(description="0 for clutter.")
    confidence: list[float] | None
    identity: list[int] | None = Field(description="The file's own identities, from 1; 0 for none.")
    removed_from: list[int] | None = Field(description="The track from which a person removed it, or 0.")
    keypoints: list[list[list[float] | None]] | None


class TrackSummary(Schema):
    track: int
    name_in_file: str | None = Field(description="The file's name for its identity, if not a number, or else its tag.")
    colour: int = Field(description="From 0. Tracks that come near each other have different ones.")
    first_frame: int
    last_frame: int
    detections: int
    confidence: float = Field(description="The mean over its detections.")
    spans: list[tuple[int, int]] = Field(description="Where it is seen. Gaps too short to draw are closed.")
    doubts: list[tuple[int, int, float]] = Field(description="First frame, last frame, the likeliest outcome's chance.")
    locked: list[tuple[int, int]] = Field(description="The first and last frame of each locked stretch.")
    parent: int = Field(description="Its mother's track, or 0.")
    p_divides: float | None = Field(description="How sure its division is; null if it has no daughters.")


class Bounds(Schema):
    min: list[float]
    max: list[float]


class Timeline(Schema):
    revision: int | None
    first_frame: int
    last_frame: int
    detection_count: int
    dimensions: int
    bounds: Bounds
    object_size: float = Field(description="A typical object's width.")
    keypoint_names: list[str]
    skeleton: list[tuple[int, int]]
    identity_names: list[str] = Field(description="The name of the file's identity k is at k - 1.")
    dividing: bool = Field(description="Whether these tracks were made with divisions on.")
    tracks: list[TrackSummary]


class Spot(Schema):
    """A detection, and the track that it is on now."""

    detection: int
    frame: int
    track: int
    position: list[float]
    size: list[float] | None


class Outcome(Schema):
    probability: float
    spot: Spot | None = Field(description="Where the object goes on; null if it ends.")


class Doubt(Schema):
    kind: Literal["identity", "mixed_pose"] = Field(description="A pose made of two animals' parts has no outcomes.")
    track: int
    first_frame: int
    last_frame: int
    origin: Spot = Field(description="The track's last clear detection before the doubt.")
    outcomes: list[Outcome]


class Doubts(Schema):
    revision: int | None
    total: int
    items: list[Doubt]


class Division(Schema):
    mother: int
    daughters: tuple[int, int]
    frame: int = Field(description="The mother's last.")
    probability: float = Field(description="That she has these two daughters, at about this time.")
    origin: Spot = Field(description="The mother's last detection.")
    born: list[Spot] = Field(description="Each daughter's first.")


class Divisions(Schema):
    revision: int | None
    total: int
    items: list[Division]


class Disagreement(Schema):
    kind: Literal["split", "joined"] = Field(
        description="split: one identity in the file, two tracks here. joined: two identities there, one track here."
    )
    frame: int
    before: Spot
    after: Spot
    identity_before: int
    identity_after: int
    p_same: float


class Disagreements(Schema):
    revision: int | None
    total: int
    items: list[Disagreement]


class Trajectory(Schema):
    track: int
    frame: list[int]
    mean: list[list[float]]
    sd: list[list[float]]


class Trajectories(Schema):
    revision: int | None
    items: list[Trajectory]
