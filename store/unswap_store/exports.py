"""A video's exports: those of the library, its answers and its edits.

`gather` reads all that an export needs, as of one revision. What it returns can be written anywhere: by the API, by a
child process, or by a job into a zip.
"""

import csv
import io
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import IO

from unswap import Statistic, formats
from unswap.arrays import distinct_values
from unswap.errors import InputError
from unswap.formats.quality import Quality
from unswap.results import SLOWEST_LIVE_FPS
from unswap_store import answers, edits, media, names, quality, reading, results
from unswap_store.errors import Lost
from unswap_store.store import Store
from unswap_store.tables import Answer, Media, Video
from unswap_store.tracking import Tracking

# An export of no more points than this takes a few megabytes and a fraction of a second, in any format.
SMALL_POINTS = 20_000


@dataclass(frozen=True)
class Export:
    format: str
    label: str
    description: str
    suffix: str
    media_type: str
    fills_gaps: bool = False

    @property
    def filename(self) -> str:
        return {"csv": "tracks", "original": "corrected"}.get(self.format, self.format) + self.suffix


ANSWERS = Export("answers", "Answers (CSV)", "Holds no tracks. It can be imported again.", ".csv", "text/csv")
EDITS = Export(
    "edits", "Edits (JSON)", "Holds no tracks. The library can replay it.", ".edits.json", "application/json"
)


@dataclass(frozen=True)
class Gathered:
    """An export of tracks that is ready to be written, with no further need of the database."""

    format: str
    source: formats.Source
    tracking: Tracking
    names: dict[int, str]
    original: Path | None
    fill_gaps: int = 0
    quality: Quality | None = None
    measuring: formats.Measuring = field(default_factory=formats.Measuring)

    @property
    def is_small(self) -> bool:
        """Whether writing it takes little memory beyond that of the detections, which are loaded already."""
        if self.format in ("csv", "changes", "report") and not self.fill_gaps:
            return True
        if self.format == "statistics":
            return self.source.report.detections <= SMALL_POINTS
        if self.format == "nwb":  # whose libraries are large
            return False
        if self.original is not None and reading.is_large(self.original):
            return False
        # Several formats have a place for every track in every frame, counted from the video's first.
        report = self.source.report
        frames = report.frame_range[1] - min(report.frame_range[0], report.first_frame, 0) + 1
        tracks = max(len(distinct_values(self.tracking.tracks)), report.identities)
        return max(report.rows, frames * tracks) * max(1, report.keypoints) <= SMALL_POINTS

    def result(self) -> formats.Result:
        tracking, trajectories = self.tracking, None
        if formats.EXPORTERS[self.format].needs == "trajectories" and tracking.model is not None:
            from unswap.paper import smooth

            trajectories = smooth(self.source.detections, tracking.tracks, tracking.model)
        result = formats.Result(tracking.tracks, tracking.confidence, self.names, tracking.draws, trajectories)
        removed = None if tracking.removed_from is None else tracking.removed_from > 0
        result = replace(result, parents=tracking.parents, divisions=tracking.divisions)
        return replace(
            result, changes=tracking.changes, removed=removed, quality=self.quality, measuring=self.measuring
        )

    def write(self, file: IO[bytes]) -> None:
        formats.export(self.format, file, self.source, self.result(), self.original, fill_gaps=self.fill_gaps)

    def statistics(self) -> list[Statistic]:
        from unswap.formats.statistics import measure

        return measure(self.source, self.result())

    def save(self, path: Path) -> None:
        with path.open("w+b") as file:
            self.write(file)


def available(store: Store, video: Video) -> list[Export]:
    with store.read() as db:
        result = results.current(db, video)
    dividing = video.divisions if result is None else result.divisions is not None
    try:
        exporters = formats.exporters_for(store.source(video), dividing)
    except Lost:
        exporters = []
    if result is not None and result.changes is None:  # as those of the first release, until they are tracked again
        exporters = [each for each in exporters if each.needs != "changes"]
    offered = [Export(e.key, e.label, e.loses, e.suffix, e.media_type, e.fills_gaps) for e in exporters]
    return [*offered, EDITS, ANSWERS]


def choose(store: Store, video: Video, key: str) -> Export:
    if log := {ANSWERS.format: ANSWERS, EDITS.format: EDITS}.get(key):
        return log
    store.source(video)  # says what is lost, if that is why there is no such format
    exports = {export.format: export for export in available(store, video)}
    if key not in exports:
        raise InputError(f"There is no format {key!r} for this video; choose from {', '.join(exports)}.")
    return exports[key]


def gather(store: Store, video: Video, tracking: Tracking, export: Export, fill_gaps: int = 0) -> Gathered:
    source, original = store.source(video), None
    with store.read() as db:
        named, attached = names.by_track(db, video, source, tracking), db.get(Media, video.id)
        result = results.current(db, video) if export.format == "report" else None
        judged = quality.of(db, video, result) if result else None
    if any(each.key == export.format and each.needs == "original" for each in formats.exporters_for(source)):
        store.files.verify(video.original_key)
        original = store.files.local_path(video.original_key)
    if export.format != "csv":  # which keeps the file's own frame numbers
        source = _lined_up(store, video, source, attached)
    return Gathered(export.format, source, tracking, named, original, fill_gaps, judged)


def answers_csv(store: Store, video: Video) -> tuple[bytes, int]:
    """The standing answers and their revision. It only reads the database, so no fault of the files stops it."""
    with store.read() as db:
        revision = (db.get(Video, video.id) or video).revision
        given = answers.standing(video.id).with_only_columns(Answer.a, Answer.b, Answer.answer)
        standing = db.execute(given.order_by(Answer.revision)).all()
    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerows([("a", "b", "answer"), *standing])
    return text.getvalue().encode(), revision


def edits_json(store: Store, video: Video) -> tuple[bytes, int]:
    with store.read() as db:
        return edits.as_json(db, video), video.revision


def _lined_up(store: Store, video: Video, source: formats.Source, attached: Media | None) -> formats.Source:
    """Other tools number frames from the footage's first image, so what is known of it overrules the reader's guess."""
    first_frame, image_size = attached.first_frame if attached else video.first_frame, source.report.image_size
    fps = source.report.fps
    if attached is not None and attached.index_key and attached.status != "failed":
        footage = media.Footage.of(attached, media.load_index(store.files, attached), source)
        first_frame, image_size = footage.first_frame, image_size or (footage.index.width, footage.index.height)
        # A movie of dividing cells that plays at a live rate says nothing of the time between its frames.
        if footage.index.fps and not (video.divisions and footage.index.fps >= SLOWEST_LIVE_FPS):
            fps = footage.index.fps
    first_frame = source.report.first_frame if first_frame is None else first_frame
    report = replace(source.report, first_frame=first_frame, image_size=image_size, fps=video.fps or fps)
    return replace(source, report=report)
