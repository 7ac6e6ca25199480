"""The footage that goes with a video's detections.

Functions that take `db` work in the caller's transaction, with the video locked.
"""

import contextlib
import hashlib
import io
import uuid
from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np
from sqlalchemy.orm import Session

from unswap.arrays import Floats
from unswap.errors import InputError
from unswap.formats import Source
from unswap.video import VideoIndex, guess_first_frame
from unswap.video.depth import guess_z_scale
from unswap_store import jobs, videos
from unswap_store.files import Files
from unswap_store.tables import Job, Media, Video

_EMBEDDING_VERSION = 1


@dataclass(frozen=True)
class Footage:
    """An indexed video, lined up with the detections.

    `scale` is its pixels per unit of theirs, and `z_scale` its slices, if they are in 3D and it is a stack.
    """

    file_key: str
    index: VideoIndex
    first_frame: int
    scale: float
    z_scale: float | None = None

    @classmethod
    def of(cls, media: Media, index: VideoIndex, source: Source) -> "Footage":
        first_frame = media.first_frame
        if first_frame is None:
            first_frame = guess_first_frame(source.detections, index, source.report.first_frame)
        guess = guess_z_scale(source.detections, index, media.scale, (source.report.pixel_size or 1) != 1)
        return cls(media.file_key, index, first_frame, media.scale, guess and (media.z_scale or guess))

    @property
    def last_frame(self) -> int:
        return self.first_frame + self.index.frame_count - 1

    @property
    def extent(self) -> tuple[float, float]:
        """The picture's size in the detections' units."""
        return self.index.width / self.scale, self.index.height / self.scale

    @property
    def version(self) -> str:
        """Changes whenever the image of a given frame and region does."""
        return hashlib.sha256(f"{self.file_key} {self.first_frame} {self.scale}".encode()).hexdigest()[:16]

    def shows(self, frame: int) -> bool:
        return self.first_frame <= frame <= self.last_frame


def new_key(video_id: str, suffix: str = "") -> str:
    """No key is used twice, so whatever was read from one can be cached for good."""
    return f"{videos.folder(video_id)}/media/{uuid.uuid4().hex}{suffix}"


def attach(
    db: Session, video: Video, file_key: str, name: str, first_frame: int | None, scale: float | None = None
) -> Media:
    """Make a stored file the video's footage, in place of any other, and queue its indexing."""
    detach(db, video)
    media = Media(
        video_id=video.id,
        name=name,
        file_key=file_key,
        status="indexing",
        first_frame=video.first_frame if first_frame is None else first_frame,
        scale=scale or 1 / (video.report.get("pixel_size") or 1),
        job_id=jobs.enqueue(db, video, "index").id,
    )
    db.add(media)
    db.flush()
    return media


def detach(db: Session, video: Video) -> list[str]:
    """Remove the footage, if there is any. Returns the keys to `discard` after the commit."""
    media = db.get(Media, video.id)
    if media is None:
        return []
    _cancel(db, video, "index")
    keys = [media.file_key, *filter(None, [media.index_key]), *_forget_appearance(db, video, media)]
    db.delete(media)
    db.flush()
    return keys


def reindex(db: Session, video: Video, media: Media) -> Job:
    """Find the footage's frames again."""
    job = jobs.enqueue(db, video, "index")
    media.status, media.error, media.job_id = "indexing", None, job.id
    return job


def realign(db: Session, video: Video) -> list[str]:
    """Describe the detections afresh, after they or their place on the footage changed. Returns keys to `discard`."""
    media = db.get(Media, video.id)
    if media is None:
        return []
    keys = _forget_appearance(db, video, media)
    if media.status == "ready":
        jobs.enqueue(db, video, "appearance")
    return keys


def _forget_appearance(db: Session, video: Video, media: Media) -> list[str]:
    """Descriptors cut from the wrong pixels mislead, so tracks that used them are fitted again at once."""
    _cancel(db, video, "appearance")
    key, media.embedding_key = media.embedding_key, None
    if key and videos.uses_appearance(video):
        videos.refit(db, video)
    return [key] if key else []


def _cancel(db: Session, video: Video, kind: str) -> None:
    for job in jobs.find(db, video.id, kind, *jobs.ACTIVE):
        jobs.finish(db, video, job, "cancelled")
    db.flush()


def discard(files: Files, keys: Iterable[str]) -> None:
    """Delete files that no row names. One that will not go is only wasted space, and goes with its video."""
    for key in keys:
        with contextlib.suppress(OSError):
            files.delete(key)


def load_index(files: Files, media: Media) -> VideoIndex:
    if media.index_key is None:
        raise InputError("The video has not been read yet.")
    return VideoIndex.load(io.BytesIO(files.read(media.index_key)))


def save_embedding(files: Files, key: str, embedding: Floats) -> None:
    with files.writing(key) as file:
        np.savez(file, version=_EMBEDDING_VERSION, embedding=embedding)


def load_embedding(files: Files, media: Media | None) -> Floats | None:
    """An appearance descriptor for each row of the detections, once a worker has made them."""
    if media is None or media.embedding_key is None:
        return None
    with np.load(io.BytesIO(files.read(media.embedding_key)), allow_pickle=False) as arrays:
        if arrays["version"] > _EMBEDDING_VERSION:
            raise InputError("these descriptors were written by a newer release of Unswap: upgrade this one")
        return arrays["embedding"]
