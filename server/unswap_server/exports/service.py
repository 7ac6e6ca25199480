"""Writing a video's exports: those of the library, and its answers."""

from dataclasses import dataclass
from typing import IO

import unswap
from unswap import formats
from unswap_server.access import tracked
from unswap_store import Store, answers, names
from unswap_store.tables import Answer, Video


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
        named = names.by_track(db, video, source, tracking)
    trajectories = None
    if needs == "trajectories" and tracking.model is not None:
        from unswap.paper import smooth

        trajectories = smooth(source.detections, tracking.tracks, tracking.model)
    result = formats.Result(tracking.tracks, tracking.confidence, named, tracking.draws, trajectories)
    original = store.files.local_path(video.original_key) if needs == "original" else None
    formats.export(export.format, file, source, result, original)
    return tracking.revision


def _write_answers(store: Store, video: Video, file: IO[bytes]) -> int:
    source = store.source(video)
    with store.read() as db:
        revision = (db.get(Video, video.id) or video).revision
        given = answers.standing(video.id).with_only_columns(Answer.a, Answer.b, Answer.answer)
        standing = db.execute(given.order_by(Answer.revision)).all()
    formats.write_answers(file, answers.in_rows(source, standing), source)
    return revision
