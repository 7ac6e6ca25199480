"""Making an export for a request that is waiting for it."""

import tempfile
from collections.abc import Iterator
from contextlib import ExitStack
from dataclasses import dataclass, replace
from typing import IO

from unswap import Statistic
from unswap.errors import InputError
from unswap.formats import Measuring
from unswap_server.access import tracked
from unswap_store import Store, exports, isolated
from unswap_store.files.scratch import scratch_folder
from unswap_store.tables import Video

CHUNK_BYTES = 2**20
# Up to this size a download needs no disk, which may be full.
IN_MEMORY_BYTES = 32 * 2**20


@dataclass(frozen=True)
class Download:
    """A file that is written in full first, so that a failure is an error and never a file that is cut short."""

    file: IO[bytes]
    revision: int
    cleanup: ExitStack

    def chunks(self) -> Iterator[bytes]:
        with self.cleanup:
            self.file.seek(0)
            while chunk := self.file.read(CHUNK_BYTES):
                yield chunk


def of_statistics(store: Store, video: Video, measuring: Measuring) -> tuple[list[Statistic], int]:
    """With the revision that they reflect."""
    gathered = exports.gather(store, video, tracked(store, video), exports.choose(store, video, "statistics"))
    gathered = replace(gathered, measuring=measuring)
    return gathered.statistics() if gathered.is_small else isolated.call(
        gathered.statistics
    ), gathered.tracking.revision


def of_tracks(store: Store, video: Video, export: exports.Export, fill_gaps: int, measuring: Measuring) -> Download:
    gathered = replace(exports.gather(store, video, tracked(store, video), export, fill_gaps), measuring=measuring)
    with ExitStack() as cleanup:
        file: IO[bytes]
        if gathered.is_small:
            file = cleanup.enter_context(tempfile.SpooledTemporaryFile(IN_MEMORY_BYTES))
            gathered.write(file)
        else:
            path = cleanup.enter_context(scratch_folder(store.settings.scratch_dir)) / "export"
            try:
                isolated.call(gathered.save, path)
            except MemoryError:  # as an outage, clients would ask again and again
                raise InputError(f"The server ran out of memory while writing {export.format}. Try csv.") from None
            file = cleanup.enter_context(path.open("rb"))
        return Download(file, gathered.tracking.revision, cleanup.pop_all())
