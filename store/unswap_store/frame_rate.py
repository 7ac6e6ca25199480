"""How fast a video's frames go by."""

from unswap.formats import Source
from unswap.results import ASSUMED_FPS
from unswap_store.tables import Video


def of(video: Video, footage_fps: float | None, source: Source) -> float:
    """The setting, or else what the footage or the file says."""
    return video.fps or footage_fps or source.report.fps or ASSUMED_FPS
