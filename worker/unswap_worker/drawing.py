"""The job that draws the newest tracks on a video's footage."""

from unswap.errors import InputError
from unswap.video import draw_tracks
from unswap_store import drawings, frame_rate, media, names
from unswap_store.tables import Job, Video
from unswap_worker.running import Running, Stopped


def draw(running: Running) -> None:
    store, options = running.store, running.job.options or {}
    with store.read() as db:
        video = db.get(Video, running.video_id)
        if video is None:
            raise Stopped
        attached = drawings.footage_of(db, video)
    source, tracking = store.source(video), store.tracking(video)
    if tracking is None:
        raise InputError("This video has no tracks to draw.")
    with store.read() as db:
        named = source.track_names(tracking.tracks) | names.in_file(source, tracking)
        named |= names.by_track(db, video, source, tracking)
    footage = media.Footage.of(attached, media.load_index(store.files, attached), source)
    with store.files.writing(drawings.key(video.id, running.job_id)) as file:
        draw_tracks(
            source.detections,
            tracking.tracks,
            store.files.local_path(footage.file_key),
            file,
            names=named,
            start=options["first_frame"],
            end=options["last_frame"],
            first_frame=footage.first_frame,
            scale=footage.scale,
            fps=frame_rate.played(video, attached),
            index=footage.index,
            progress=running.progress,
        )
    drawings.delete_older(store.files, video.id)
    with running.write() as (db, video):
        db.get_one(Job, running.job_id).options = options | {"revision": tracking.revision}
        running.succeed(db, video)
