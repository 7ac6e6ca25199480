"""How fast a video's frames go by, and how fast they are played."""

from unswap.results import ASSUMED_FPS, SLOWEST_LIVE_FPS, TIME_LAPSE_FPS
from unswap.video import VideoIndex
from unswap_store.tables import Media, Video

_OF_MICROSCOPY = ("trackmate", "trackmate-tracks", "trackmate-csv", "ctc", "labels", "label-stack")


def footage_info(index: VideoIndex) -> dict[str, object]:
    """For `Media.info`, which spares reading the index."""
    return {"fps": index.fps, "microscopy": bool(index.levels) or index.channels > 1 or index.slices > 1}


def stated(video: Video, media: Media | None) -> float | None:
    """The setting, or else what the footage or the file says."""
    footage = (media and media.info) or {}
    return video.fps or footage.get("fps") or video.report.get("fps")


def of(video: Video, media: Media | None) -> float:
    return stated(video, media) or ASSUMED_FPS


def is_time_lapse(video: Video, media: Media | None) -> bool:
    """Dividing cells are, whatever the rate of the movie that they were saved as."""
    if video.divisions:
        return True
    if rate := stated(video, media):
        return rate < SLOWEST_LIVE_FPS
    return bool(((media and media.info) or {}).get("microscopy")) or video.report["format"] in _OF_MICROSCOPY


def played(video: Video, media: Media | None) -> float:
    """The frames that a person watches in a second."""
    return TIME_LAPSE_FPS if is_time_lapse(video, media) else of(video, media)
