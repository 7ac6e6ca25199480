"""The job that exports a project's videos as one file. It holds one video at a time in memory."""

import csv
import io
import re
import shutil
import tempfile
import time
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from typing import IO

from sqlalchemy import select

from unswap.errors import InputError
from unswap.formats import Measuring, statistics
from unswap.formats.labels import as_spreadsheet_text
from unswap_store import bundles, exports, jobs, results, videos
from unswap_store.errors import Lost
from unswap_store.files.scratch import scratch_folder
from unswap_store.tables import Job, Video
from unswap_store.tracking import Tracking
from unswap_worker.running import Running

_POLL_SECONDS = 0.2
_MOST_NOTES = 100  # that the job keeps; the zip's own list has them all
_LONGEST_NAME = 60  # characters, of up to four bytes each, where file systems allow 255


def bundle(running: Running) -> None:
    store, options = running.store, running.job.options or {}
    with (
        scratch_folder(store.settings.scratch_dir) as scratch,
        (scratch / "table").open("w+b") as table,
        store.files.writing(bundles.key(running.job)) as file,
    ):
        made = _Bundle(running, Measuring(**options["measuring"]), table)
        if options["format"] == bundles.TABLE:
            for video in made.videos():
                made.measure(video, store.tracking(video))
            _copy(table, file)
        else:
            with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
                made.pack(archive, options["format"], str(scratch))
    bundles.delete_older(store.files, running.video_id)
    notes = [f"{name}: {' '.join(said)}" for name, said in made.notes.items()]
    if len(notes) > _MOST_NOTES:
        notes[_MOST_NOTES:] = [f"And {len(notes) - _MOST_NOTES:,} more videos."]
    if made.unfinished:
        notes.append(f"Not yet fine to stop: {made.unfinished:,} of {made.count:,}. Their intervals may be too narrow.")
    with running.write() as (db, video):
        db.get_one(Job, running.job_id).options = options | {"videos": made.count, "notes": notes}
        running.succeed(db, video)


class _Bundle:
    """What one video cannot give is noted, and does not stop the others."""

    def __init__(self, running: Running, measuring: Measuring, table: IO[bytes]) -> None:
        self._running, self._store, self._measuring, self._table = running, running.store, measuring, table
        self._taken = {"videos.csv", "statistics.csv"}
        self._label = ""  # the present video's name, made unlike any other's
        self.notes: dict[str, list[str]] = {}
        self.count = self.unfinished = 0
        statistics.write_header(table, "video")

    def videos(self) -> Iterator[Video]:
        """In order of name, each once the work that was queued for its tracks has ended."""
        chosen = (self._running.job.options or {})["video_ids"]
        project = select(Video.project_id).where(Video.id == self._running.video_id).correlate(None).scalar_subquery()
        with self._store.read() as db:
            listed = db.execute(select(Video.name, Video.created_at, Video.id).where(Video.project_id == project)).all()
        ids = [row.id for row in sorted(listed) if chosen is None or row.id in chosen]
        for done, video_id in enumerate(ids):
            if video := self._caught_up(video_id, done / len(ids)):
                self._label = self._distinct(video.name)
                self.count += 1
                self._note_state(video)
                yield video

    def measure(self, video: Video, tracking: Tracking | None) -> None:
        if tracking is None:
            return
        with self._noting("statistics"):
            gathered = exports.gather(self._store, video, tracking, exports.choose(self._store, video, bundles.TABLE))
            rows = replace(gathered, measuring=self._measuring).statistics()
            statistics.write_body(self._table, rows, self._label)
            # Videos can be compared only if near means the same in all.
            near = self._measuring.near or next((row.within for row in rows if row.within), None)
            self._measuring = replace(self._measuring, near=near)

    def pack(self, archive: zipfile.ZipFile, format: str, scratch: str) -> None:
        listing = csv.writer(text := io.StringIO(), lineterminator="\n")
        listing.writerow(["video", "id", "file", "answers", "revision", "advice", "notes"])
        for video in self.videos():
            tracking = self._store.tracking(video)
            self.measure(video, tracking)
            if tracking is not None:
                self._pack_tracks(archive, video, tracking, format, scratch)
            for name, read in (("answers.csv", exports.answers_csv), ("edits.json", exports.edits_json)):
                archive.writestr(f"{self._folder}/{name}", read(self._store, video)[0])
            with self._store.read() as db:
                result = results.current(db, video)
            state = (result.answers, result.revision, results.advice(result).label) if result else ("", "", "")
            row = self._label, video.id, video.filename, *state, " ".join(self.notes.get(self._label, ()))
            listing.writerow([as_spreadsheet_text(str(cell)) for cell in row])
        archive.writestr("videos.csv", text.getvalue())
        _add(archive, "statistics.csv", self._table)

    def _pack_tracks(
        self, archive: zipfile.ZipFile, video: Video, tracking: Tracking, format: str, scratch: str
    ) -> None:
        offered = {export.format: export for export in exports.available(self._store, video)}
        if format not in offered:
            self._note(f"The format {format} does not suit it.")
        for export in filter(None, map(offered.get, dict.fromkeys([format, "csv", "changes", "report"]))):
            # A member cannot be taken back, so each is first written in full.
            with self._noting(export.filename), tempfile.TemporaryFile(dir=scratch) as file:
                exports.gather(self._store, video, tracking, export).write(file)
                _add(archive, f"{self._folder}/{export.filename}", file)

    @property
    def _folder(self) -> str:
        return _as_folder(self._label)

    def _distinct(self, name: str) -> str:
        label, copy = name, 1
        while _as_folder(label).casefold() in self._taken:
            copy += 1
            label = f"{name} ({copy})"
        self._taken.add(_as_folder(label).casefold())
        return label

    def _caught_up(self, video_id: str, done: float) -> Video | None:
        """Work that is queued meanwhile is not waited for, since answers may never stop."""
        awaited = select(Job.id).where(Job.video_id == video_id, Job.kind.in_(("fit", "resample")))
        while True:
            self._running.progress(done)
            with self._store.read() as db:
                active = db.scalars(awaited.where(Job.status.in_(jobs.ACTIVE))).all()
                if not active:
                    return db.get(Video, video_id)
            awaited = select(Job.id).where(Job.id.in_(active))
            time.sleep(_POLL_SECONDS)

    def _note_state(self, video: Video) -> None:
        with self._store.read() as db:
            result = results.current(db, video)
        if result is None:
            self._note("It has no tracks.")
            return
        self.unfinished += results.advice(result).tone != "good"
        if result.revision < video.revision:
            self._note("Its newest answers are not in its tracks.")
        if videos.is_outdated(video, result):
            self._note("Its tracks were made with earlier settings.")
        for warning in result.warnings:
            self._note(warning)

    def _note(self, sentence: str) -> None:
        self.notes.setdefault(self._label, []).append(sentence)

    @contextmanager
    def _noting(self, part: str) -> Iterator[None]:
        try:
            yield
        except (InputError, Lost) as error:
            self._note(f"No {part}: {str(error).rstrip('.')}.")


def _as_folder(name: str) -> str:
    """Safe to unpack on any system. A long name keeps its end, where copies differ."""
    safe, half = re.sub(r'[\\/:*?"<>|]', "_", name), _LONGEST_NAME // 2
    return (safe if len(safe) <= _LONGEST_NAME else f"{safe[:half]}~{safe[-half:]}").strip(". ") or "video"


def _add(archive: zipfile.ZipFile, name: str, file: IO[bytes]) -> None:
    about = zipfile.ZipInfo(name, time.localtime()[:6])
    about.compress_type, about.file_size = zipfile.ZIP_DEFLATED, file.seek(0, io.SEEK_END)
    with archive.open(about, "w") as member:
        _copy(file, member)


def _copy(source: IO[bytes], target: IO[bytes]) -> None:
    source.seek(0)
    shutil.copyfileobj(source, target)
