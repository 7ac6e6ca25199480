"""Videos with the tracks drawn on them. Each is the work of one job, and is kept only for a while."""

from sqlalchemy.orm import Session

from unswap.errors import InputError
from unswap_store import jobs, videos
from unswap_store.files import Files
from unswap_store.tables import Job, Media, Video

FOLDER = "drawings"
KEPT = 3  # of each video; housekeeping also removes those more than a day old


def key(video_id: str, job_id: str) -> str:
    return f"{videos.folder(video_id)}/{FOLDER}/{job_id}.mp4"


def is_drawing(file_key: str) -> bool:
    return file_key.split("/")[2:3] == [FOLDER]


def footage_of(db: Session, video: Video) -> Media:
    attached = db.get(Media, video.id)
    if attached is None or attached.status != "ready":
        raise InputError("Tracks are drawn on the video, and this one has none that has been read.")
    return attached


def enqueue(db: Session, video: Video, first_frame: int, last_frame: int) -> Job:
    return jobs.enqueue(db, video, "draw", {"first_frame": first_frame, "last_frame": last_frame})


def delete_older(files: Files, video_id: str) -> None:
    stored = sorted(files.list(f"{videos.folder(video_id)}/{FOLDER}"), key=lambda file: file.modified)
    for file in stored[:-KEPT]:
        files.delete(file.key)
