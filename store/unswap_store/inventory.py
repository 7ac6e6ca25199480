"""The stored files that a video needs, and what it means to lose each."""

from typing import Literal

from unswap_store import videos
from unswap_store.tables import Media, Result, Video

Kind = Literal["upload", "detections", "tracks", "chains", "footage", "index", "appearance"]

LABELS: dict[Kind, str] = {
    "upload": "original upload",
    "detections": "detections as read",
    "tracks": "newest tracks",
    "chains": "saved chains",
    "footage": "footage",
    "index": "index of frames",
    "appearance": "appearance descriptors",
}
# The other kinds are computed from these and the answers.
LOSSES: dict[Kind, str] = {
    "upload": "It cannot be exported in its own format or read again. Restore that file from a backup.",
    "footage": "Attach the footage again, or restore that file from a backup. Tracks and answers are not affected.",
}


def files_of(video: Video, media: Media | None, result: Result | None) -> dict[str, Kind]:
    """By key. `result` is the video's newest."""
    keys: dict[Kind, str | None] = {"upload": video.original_key, "detections": video.source_key}
    if result is not None:
        keys |= {"tracks": result.file_key, "chains": videos.state_key(video.id, result.generation)}
    if media is not None:
        keys |= {"footage": media.file_key, "index": media.index_key, "appearance": media.embedding_key}
    return {key: kind for kind, key in keys.items() if key}


def describe(video: Video, kind: Kind, error: OSError) -> str:
    state = "missing" if isinstance(error, FileNotFoundError) else "damaged"
    return f'The file with the {LABELS[kind]} of "{video.name}" is {state} ({error.filename}).'
