"""Attaching footage to a video, and saying how well it fits."""

from typing import BinaryIO

from unswap.video import VideoIndex, mismatches, picture_size
from unswap.video.depth import z_mismatch
from unswap_server.errors import NotFound, NotReady
from unswap_server.media import pictures, schemas, slabs
from unswap_server.review.scene import scene_of
from unswap_store import Store, media, videos
from unswap_store.cache import Cache
from unswap_store.media import Footage
from unswap_store.tables import Media, Video

_PREVIEW_FRAMES = 4
_NONE = "These detections have no video attached."

_indexes: Cache[VideoIndex] = Cache(16)
_descriptions: Cache[schemas.Media] = Cache(16)


def find(store: Store, video: Video) -> Footage | None:
    """The footage, if there is any to show."""
    row = _row(store, video)
    return _footage(store, video, row) if row and row.status == "ready" else None


def require(store: Store, video: Video) -> Footage:
    row = _row(store, video)
    if row is None:
        raise NotFound(_NONE)
    if row.status != "ready":
        raise NotReady(row.error or "The video is still being read.")
    return _footage(store, video, row)


def describe(store: Store, video: Video) -> schemas.Media:
    row = _row(store, video)
    if row is None:
        return schemas.Media(status="none")
    if row.status != "ready":
        return schemas.Media.model_validate(row)
    stamp = video.source_key, row.index_key, row.first_frame, row.scale, row.z_scale
    return _descriptions.get(video.id, stamp, lambda: _describe_ready(store, video, row))


def _describe_ready(store: Store, video: Video, row: Media) -> schemas.Media:
    footage, scene = _footage(store, video, row), scene_of(store, video)
    index, report = footage.index, scene.source.report
    unit = report.pixel_size or 1
    stated_size = report.image_size and (report.image_size[0] * unit, report.image_size[1] * unit)
    warnings = [*index.notes, *mismatches(scene.detections, index, footage.first_frame, footage.scale, stated_size)]
    if footage.z_scale and (outside := z_mismatch(scene.detections, index, footage.z_scale)):
        warnings.append(outside)
    return schemas.Media(
        status="ready",
        name=row.name,
        job_id=row.job_id,
        version=footage.version,
        width=index.width,
        height=index.height,
        frame_count=index.frame_count,
        fps=index.fps,
        first_frame=footage.first_frame,
        last_frame=footage.last_frame,
        scale=footage.scale,
        channels=index.channels,
        slices=index.slices,
        z_scale=footage.z_scale,
        z_reach=slabs.reach(scene, footage),
        extent=footage.extent,
        warnings=warnings,
        preview_frames=scene.spread(footage.first_frame, footage.last_frame, _PREVIEW_FRAMES) or [footage.first_frame],
    )


def replace(
    store: Store, video: Video, file: BinaryIO, name: str, first_frame: int | None, scale: float | None
) -> None:
    """A file that is plainly no video is refused here, before it can take the place of a good one."""
    key = media.new_key(video.id)
    store.files.put(key, file)
    try:
        picture_size(store.files.local_path(key))
    except Exception:
        media.discard(store.files, [key])
        raise
    try:
        with store.write() as db:
            video = videos.lock(db, video.id)
            if before := db.get(Media, video.id):
                first_frame, scale = before.first_frame if first_frame is None else first_frame, scale or before.scale
            replaced = media.detach(db, video)
            media.attach(db, video, key, name, first_frame, scale).z_scale = before.z_scale if before else None
    except NotFound:  # After any other failure the commit may yet have happened.
        media.discard(store.files, [key])
        raise
    pictures.close_files(video.id)
    media.discard(store.files, replaced)


def move(store: Store, video: Video, change: schemas.MediaUpdate) -> None:
    with store.write() as db:
        video, row = videos.lock(db, video.id), db.get(Media, video.id)
        if row is None:
            raise NotFound(_NONE)
        before = row.first_frame, row.scale
        row.first_frame = row.first_frame if change.first_frame is None else change.first_frame
        row.scale = change.scale or row.scale
        row.z_scale = change.z_scale or row.z_scale
        stale = media.realign(db, video) if (row.first_frame, row.scale) != before else []
    media.discard(store.files, stale)


def remove(store: Store, video: Video) -> None:
    with store.write() as db:
        keys = media.detach(db, videos.lock(db, video.id))
    pictures.close_files(video.id)
    media.discard(store.files, keys)


def _row(store: Store, video: Video) -> Media | None:
    with store.read() as db:
        return db.get(Media, video.id)


def _footage(store: Store, video: Video, row: Media) -> Footage:
    index = _indexes.get(video.id, row.index_key, lambda: media.load_index(store.files, row))
    return Footage.of(row, index, store.source(video))
