"""A video's detections as read, which are read again from the upload if their own file is lost."""

import io
import json
import threading
from contextlib import suppress
from dataclasses import asdict

import structlog

from unswap.errors import InputError
from unswap.formats import ReadOptions, Source
from unswap_store import inventory, videos
from unswap_store.errors import Lost, NoFiles
from unswap_store.files import Files, Unusable
from unswap_store.reading import read_detections
from unswap_store.tables import Video

# Stored answers mean what they did only if these come out as they first did.
_MUST_AGREE = ("rows", "detections", "frames", "frame_range", "geometry", "identities", "keypoints")
_WHAT_IS_LEFT = "Its answers can still be exported. Restore the files from a backup, or upload the video again."

_rebuilding = threading.Lock()
log = structlog.get_logger()


def load(files: Files, video: Video) -> Source:
    with suppress(Unusable):
        return _stored(files, video)
    with _rebuilding:
        try:
            return _stored(files, video)  # another request may have been first
        except Unusable as error:
            log.warning("the detections will be read again from the upload", file=error.key, cause=error.strerror)
            source = _read_again(files, video, inventory.describe(video, "detections", error))
        # On a full disk they are still good from memory.
        with suppress(OSError), files.writing(video.source_key) as file:
            source.save(file)
    return source


def require_storage(files: Files, video: Video) -> None:
    """A disk that is not mounted looks like the loss of every file, and is better treated as an outage."""
    if not any(files.list(videos.folder(video.id))):
        raise NoFiles(
            f'The storage has none of the files of "{video.name}". If it is mounted, they are lost. {_WHAT_IS_LEFT}'
        )


def _stored(files: Files, video: Video) -> Source:
    return Source.load(io.BytesIO(files.read(video.source_key)))


def _read_again(files: Files, video: Video, problem: str) -> Source:
    require_storage(files, video)
    options = ReadOptions.from_dict((video.read_options or {}) | {"format": video.report["format"]})
    try:
        files.verify(video.original_key)
        source = read_detections(files.local_path(video.original_key), video.filename, options, None)
    except Unusable as error:
        raise Lost(f"{problem} {inventory.describe(video, 'upload', error)} {_WHAT_IS_LEFT}") from error
    except InputError as error:
        raise Lost(f"{problem} The upload cannot be read again: {error}. {_WHAT_IS_LEFT}") from error
    report = json.loads(json.dumps(asdict(source.report)))
    if any(report[name] != video.report[name] for name in _MUST_AGREE):
        raise Lost(f"{problem} The upload no longer reads as it first did. {_WHAT_IS_LEFT}")
    return source
