"""Videos, their footage, and what the tracker has made of them."""

from datetime import datetime
from typing import Any

from sqlalchemy import ForeignKey, Index, UniqueConstraint, false, true
from sqlalchemy.orm import Mapped, mapped_column

from unswap.results import TARGET
from unswap_store.tables.base import Base, Created, Id, UserId, VideoId


class Video(Base):
    """One upload of detections. Its files are all under `videos/{id}/`."""

    __tablename__ = "videos"
    __table_args__ = (UniqueConstraint("created_by", "idempotency_key"),)

    id: Mapped[Id]
    project_id: Mapped[str] = mapped_column(ForeignKey("projects.id"), index=True)
    name: Mapped[str]
    created_by: Mapped[UserId]
    created_at: Mapped[Created]
    idempotency_key: Mapped[str | None]
    fingerprint: Mapped[str]  # of the upload, to tell a retry from a reused key

    filename: Mapped[str]
    original_key: Mapped[str]
    source_key: Mapped[str]
    read_options: Mapped[dict[str, Any] | None]  # for reading the upload again if the detections are lost
    report: Mapped[dict[str, Any]]
    dimensions: Mapped[int]
    boxes: Mapped[bool]
    first_frame: Mapped[int | None]  # as given with the upload, for footage that is attached later

    objects: Mapped[int | None]
    objects_by_class: Mapped[dict[str, Any] | None]  # by name; never beside `objects`
    returns: Mapped[bool] = mapped_column(default=True, server_default=true())
    model: Mapped[dict[str, Any] | None]  # the paper's, as `unswap.Model.to_dict` gives it
    schedule: Mapped[str] = mapped_column(default="default", server_default="default")
    strategy: Mapped[str] = mapped_column(default="impact")
    max_gap_seconds: Mapped[float | None]
    fps: Mapped[float | None]
    use_appearance: Mapped[bool] = mapped_column(default=True)
    divisions: Mapped[bool] = mapped_column(default=False, server_default=false())
    target: Mapped[float] = mapped_column(default=TARGET, server_default="0.95")

    # Rises with each answer, withdrawal or setting that resampling must take in.
    revision: Mapped[int] = mapped_column(default=0)
    # Rises with each request for a fresh fit; 0 for a draft.
    generation: Mapped[int] = mapped_column(default=0)
    # By generation, the settings that its fit was asked for with.
    fit_settings: Mapped[dict[str, Any] | None]
    # Whether there are saved chains for resampling to go on from.
    resumable: Mapped[bool] = mapped_column(default=False)
    result_id: Mapped[str | None]


class Media(Base):
    """The footage that goes with a video's detections."""

    __tablename__ = "media"

    video_id: Mapped[VideoId] = mapped_column(primary_key=True)
    name: Mapped[str]
    file_key: Mapped[str]
    index_key: Mapped[str | None]
    embedding_key: Mapped[str | None]
    status: Mapped[str]  # indexing, ready or failed
    error: Mapped[str | None]
    first_frame: Mapped[int | None]
    scale: Mapped[float] = mapped_column(default=1.0)
    z_scale: Mapped[float | None]  # slices per unit of z; None to guess it
    job_id: Mapped[str | None]
    info: Mapped[dict[str, Any] | None]


class Result(Base):
    """One publication by a worker. A superseded one keeps its figures and loses its questions and its file."""

    __tablename__ = "results"
    __table_args__ = (Index(None, "video_id", "revision"),)

    id: Mapped[Id]
    video_id: Mapped[VideoId]
    generation: Mapped[int]
    revision: Mapped[int]
    embedding_key: Mapped[str | None]
    file_key: Mapped[str | None] = mapped_column(index=True)
    created_at: Mapped[Created]
    superseded_at: Mapped[datetime | None]

    answers: Mapped[int]
    tracks: Mapped[int]
    outlook: Mapped[dict[str, Any]]  # the fields that unswap.Outlook had at the time
    warnings: Mapped[list[Any]] = mapped_column(default=list)
    changes: Mapped[int | None]  # None if the file has no identities, or they were not listed
    divisions: Mapped[int | None]  # None if they were off
    seems_to_divide: Mapped[bool] = mapped_column(default=False, server_default=false())  # although they were off
    r_hat: Mapped[float | None]  # None for infinity
    ess: Mapped[float]
    converged: Mapped[bool]
    top_impact: Mapped[float]  # the best question's worth, which ranks a project's videos without reading them
    questions: Mapped[list[Any]]  # results.Candidate as objects, best first
    contradictions: Mapped[list[Any]]  # lists of answer ids
    effect: Mapped[dict[str, Any]]  # how it differs from the result before
