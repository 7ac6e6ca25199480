"""Writing a video's exports: those of the library, and its answers."""

from dataclasses import dataclass, replace
from typing import IO

import unswap
from unswap import formats
from unswap_server.access import tracked
from unswap_store import Store, answers, media, names
from unswap_store.tables import Answer, Media, Video


@dataclass(frozen=True)
class Export:
    format: str
    label: str
    description: str
    suffix: str
    media_type: str


ANSWERS = Export("answers", "Answers (CSV)", "Holds no tracks. It can be imported again.", ".csv", "text/csv")


def available(source: formats.Source) -> list[Export]:
    exporters = formats.exporters_for(source)
    return [*(Export(each.key, each.label, each.loses, each.suffix, each.media_type) for each in exporters), ANSWERS]


def choose(source: formats.Source, key: str) -> Export:
    exports = {export.format: export for export in available(source)}
    if key not in exports:
        raise unswap.InputError(f"There is no format {key!r} for this video; choose from {', '.join(exports)}.")
    return exports[key]


def write(store: Store, video: Video, export: Export, file: IO[bytes]) -> int:
    """Returns the revision that the file reflects."""
    if export is ANSWERS:
        return _write_answers(store, video, file)
    source, tracking = store.source(video), tracked(store, video)
    needs = formats.EXPORTERS[export.format].needs
    with store.read() as db:
        named, attached = names.by_track(db, video, source, tracking), db.get(Media, video.id)
    trajectories = None
    if needs == "trajectories" and tracking.model is not None:
        from unswap.paper import smooth

        trajectories = smooth(source.detections, tracking.tracks, tracking.model)
    result = formats.Result(tracking.tracks, tracking.confidence, named, tracking.draws, trajectories)
    original = store.files.local_path(video.original_key) if needs == "original" else None
    formats.export(export.format, file, _lined_up(store, video, source, attached), result, original)
    return tracking.revision


def _lined_up(store: Store, video: Video, source: formats.Source, attached: Media | None) -> formats.Source:
    """Other tools number frames from the footage's first image, so what is known of it overrules the reader's guess."""
    first_frame, image_size = attached.first_frame if attached else video.first_frame, source.report.image_size
    if attached is not None and attached.status == "ready":
        footage = media.Footage.of(attached, media.load_index(store.files, attached), source)
        first_frame, image_size = footage.first_frame, image_size or (footage.index.width, footage.index.height)
    first_frame = source.report.first_frame if first_frame is None else first_frame
    return replace(source, report=replace(source.report, first_frame=first_frame, image_size=image_size))


def _write_answers(store: Store, video: Video, file: IO[bytes]) -> int:
    source = store.source(video)
    with store.read() as db:
        revision = (db.get(Video, video.id) or video).revision
        given = answers.standing(video.id).with_only_columns(Answer.a, Answer.b, Answer.answer)
        standing = db.execute(given.order_by(Answer.revision)).all()
    formats.write_answers(file, answers.in_rows(source, standing), source)
    return revision
