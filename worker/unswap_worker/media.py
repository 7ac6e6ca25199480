"""The two jobs on a video's footage. Tracking waits for neither, and goes on if they fail.

Replacing or moving the footage cancels them, so a job that can still write is working on the current one.
"""

from collections.abc import Iterator
from contextlib import contextmanager

import numpy as np

from unswap.video import describe, index_video
from unswap_store import frame_rate, media, videos
from unswap_store.tables import Media, Video
from unswap_worker.running import Running, Stopped


def index(running: Running) -> None:
    """Find every frame, after which pictures can be served."""
    files = running.store.files
    video, current = _read(running)
    if current is None:
        return
    found = index_video(files.local_path(current.file_key), running.progress)
    with _new_file(running) as key:
        with files.writing(key) as file:
            found.save(file)
        with running.write() as (db, video):
            row = db.get_one(Media, video.id)
            replaced = [row.index_key] if row.index_key else []
            row.index_key, row.status, row.error, row.info = key, "ready", None, frame_rate.footage_info(found)
            if row.embedding_key is None:  # otherwise only the index had been lost
                media.realign(db, video)
            running.succeed(db, video)
    media.discard(files, replaced)


def appearance(running: Running) -> None:
    """Describe what each detection looks like, and have the tracks fitted again with that."""
    files = running.store.files
    video, current = _read(running)
    source = running.store.source(video)
    # A file's own embeddings come from a model made for its objects, and 3D positions are not places in a picture.
    if current is None or current.status != "ready" or source.detections.embedding is not None or video.dimensions == 3:
        return
    footage = media.Footage.of(current, media.load_index(files, current), source)
    path = files.local_path(footage.file_key)
    embedding = describe(
        source.detections, path, footage.first_frame, running.progress, scale=footage.scale, index=footage.index
    )
    if np.isnan(embedding).all():
        return
    with _new_file(running) as key:
        media.save_embedding(files, key, embedding)
        with running.write() as (db, video):
            row = db.get_one(Media, video.id)
            replaced = [row.embedding_key] if row.embedding_key else []
            row.embedding_key = key
            if videos.uses_appearance(video):
                videos.refit(db, video)
            running.succeed(db, video)
    media.discard(files, replaced)


def _read(running: Running) -> tuple[Video, Media | None]:
    with running.store.read() as db:
        video = db.get(Video, running.video_id)
        if video is None:
            raise Stopped
        return video, db.get(Media, video.id)


@contextmanager
def _new_file(running: Running) -> Iterator[str]:
    """A key whose file is removed if the job turns out to have been stopped."""
    key = media.new_key(running.video_id, ".npz")
    try:
        yield key
    except Stopped:
        media.discard(running.store.files, [key])
        raise
