"""Asking for work on a video. Each function works in the caller's transaction."""

from sqlalchemy.orm import Session

from unswap_store import jobs
from unswap_store.errors import NotFound
from unswap_store.tables import Job, Result, Video

# Changing one takes a new fit. The other settings only change which questions are asked, and when to stop.
FIT_SETTINGS = ("objects", "objects_by_class", "returns", "use_appearance", "divisions", "model", "schedule")
# What a fit had, if its record is from before there was such a setting.
_ONCE_FIXED = {"objects_by_class": None, "returns": True, "divisions": False, "model": None, "schedule": "default"}


def folder(video_id: str) -> str:
    """The prefix of every file key of a video."""
    return f"videos/{video_id}"


def owner_of(key: str) -> str:
    """The id of the video that a file belongs to."""
    return key.removeprefix("videos/").partition("/")[0]


def state_key(video_id: str, generation: int) -> str:
    return f"{folder(video_id)}/chains/{generation}.npz"


def uses_appearance(video: Video) -> bool:
    """The paper's model has no place for it."""
    return video.use_appearance and not video.model and video.schedule != "paper"


def try_lock(db: Session, video_id: str) -> Video | None:
    # FOR NO KEY UPDATE, which lets others go on inserting rows that refer to the video.
    return db.get(Video, video_id, with_for_update={"key_share": True}, populate_existing=True)


def lock(db: Session, video_id: str) -> Video:
    """Read a video afresh, and keep others from changing it, its answers or its jobs until the commit."""
    video = try_lock(db, video_id)
    if video is None:
        raise NotFound("There is no such video.")
    return video


def start(db: Session, video: Video) -> Job:
    """Fit from the beginning. The answers and the track numbers are kept."""
    video.generation += 1
    settings = {name: getattr(video, name) for name in FIT_SETTINGS}
    video.fit_settings = (video.fit_settings or {}) | {str(video.generation): settings}
    return jobs.enqueue(db, video, "fit")


def refit(db: Session, video: Video) -> Job | None:
    """Like `start`, but a draft stays a draft."""
    return start(db, video) if video.generation else None


def is_outdated(video: Video, result: Result) -> bool:
    """Whether a result was fitted with other settings than the video has now, or with some that are not on record."""
    if result.generation == video.generation:
        return False
    used = (video.fit_settings or {}).get(str(result.generation))
    return used is None or any(getattr(video, name) != value for name, value in (_ONCE_FIXED | used).items())


def unfinished_work(db: Session, video: Video) -> Job | None:
    """The job that will bring the tracks up to date, queued again if it was cancelled or failed. None if they are."""
    if not video.generation:
        return None
    result = db.get(Result, video.result_id) if video.result_id else None
    if result is None or is_outdated(video, result):
        return next(reversed(jobs.find(db, video.id, "fit", *jobs.ACTIVE)), None) or start(db, video)
    return resample(db, video) if result.revision < video.revision else None


def resample(db: Session, video: Video) -> Job:
    """The job that will bring the tracks up to the video's revision."""
    if video.resumable or jobs.find(db, video.id, "fit", *jobs.ACTIVE):
        return jobs.enqueue(db, video, "resample")
    return start(db, video)
