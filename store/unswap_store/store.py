"""One object that holds a process's connections to the database, the broker and the files."""

import threading
from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext

from sqlalchemy.orm import Session, sessionmaker

from unswap.formats import Source
from unswap_store import database, edited, sources
from unswap_store.broker import Broker
from unswap_store.cache import Cache
from unswap_store.files import open_files
from unswap_store.jobs import TO_WAKE
from unswap_store.settings import Settings
from unswap_store.tables import Video
from unswap_store.tracking import Tracking, tracking_key


class Store:
    def __init__(self, settings: Settings) -> None:
        settings.data_dir.mkdir(mode=0o700, parents=True, exist_ok=True)
        self.settings = settings
        self.engine = database.open_engine(settings)
        self.files = open_files(settings.files or settings.data_dir / "files", cache=settings.cache_dir / "files")
        self.broker = Broker(settings)
        self._reader = sessionmaker(database.for_reading(self.engine))
        self._writer = sessionmaker(database.for_writing(self.engine), expire_on_commit=False)
        # SQLite's own waiting is a sleep and retry, which starves unlucky threads; a lock serves them in turn.
        self._turn: AbstractContextManager[object] = threading.Lock() if self.engine.name == "sqlite" else nullcontext()
        self._sources: Cache[Source] = Cache(settings.cached_videos)
        self._trackings: Cache[Tracking] = Cache(settings.cached_videos)
        self._edited: Cache[Tracking] = Cache(settings.cached_videos)

    @contextmanager
    def read(self) -> Iterator[Session]:
        """A snapshot of the database. Rows stay usable after it ends."""
        with self._reader() as db:
            yield db

    @contextmanager
    def write(self) -> Iterator[Session]:
        """A transaction. Workers hear of the jobs queued in it only once it has committed. Do not nest them."""
        with self._turn, self._writer.begin() as db:
            yield db
        for queue in db.info.get(TO_WAKE, ()):
            self.broker.send_soon(queue)

    def wake(self, queue: str) -> None:
        """Tell a worker of `queue` to look for jobs."""
        self.broker.send(queue)

    def source(self, video: Video) -> Source:
        """The video's detections, read again from the upload if need be. Raises `Lost` if that has gone too."""
        return self._sources.get(video.id, video.source_key, lambda: sources.load(self.files, video))

    def tracking(self, video: Video, db: Session | None = None) -> Tracking | None:
        """The newest result when `video` was read, with the edits that stood then. None before the first result.

        A caller who has a session open passes it, so as not to wait for a second connection.
        """
        if video.result_id is None:
            return None
        key = tracking_key(video.id, video.result_id)

        def load() -> Tracking:
            arrays = self._trackings.get(video.id, video.result_id, lambda: Tracking.from_bytes(self.files.read(key)))
            with nullcontext(db) if db else self.read() as session:
                return edited.with_edits(session, video, self.source(video), arrays)

        return self._edited.get(video.id, (video.result_id, video.revision), load)

    def remember(self, video_id: str, tracking: Tracking) -> None:
        """Spare the process that has just published a result from reading it back."""
        self._trackings.put(video_id, tracking.id, tracking)
