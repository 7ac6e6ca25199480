"""The two tracking jobs: a fit from the beginning, and resampling from saved chains after answers."""

import io
import threading
from typing import cast
from weakref import WeakValueDictionary

import structlog

import unswap
from unswap.paper import fit_linear_model
from unswap.tracker import Schedule
from unswap_store import Store, jobs, leases, videos
from unswap_store.cache import Cache
from unswap_store.files import Unusable
from unswap_store.tables import Job, Result
from unswap_store.tracking import SEED, Tracking
from unswap_worker.inputs import Inputs, read_inputs
from unswap_worker.publishing import publish
from unswap_worker.running import Running

SAMPLING_SHARE = 0.95
# Of each chain. The paper's schedule draws them all again after each answer, while someone waits.
PAPER_SAMPLES = 250

log = structlog.get_logger()


def fit(running: Running) -> None:
    store = running.store
    inputs = read_inputs(store, running.video_id)
    generation, embedding_key = inputs.video.generation, inputs.embedding_key
    detections, previous = inputs.detections(store, embedding_key), _previous(store, inputs)
    tracker = unswap.Tracker(
        detections,
        objects=inputs.objects,
        returns=inputs.video.returns,
        model=unswap.Model(**inputs.video.model) if inputs.video.model else None,
        schedule=cast(Schedule, inputs.video.schedule),
        seed=SEED,
        divisions=inputs.video.divisions,
        answers=inputs.answers_for(inputs.video.divisions),
        edits=inputs.edits,
        previous_tracks=previous.tracks if previous else None,
    )
    samples = PAPER_SAMPLES if tracker.schedule == "paper" else None
    tracker.sample(samples, progress=lambda fraction: running.progress(SAMPLING_SHARE * fraction))
    model = _motion(tracker, detections)

    # People may have gone on answering meanwhile, and may do so faster than one round of catching up.
    while True:
        inputs = read_inputs(store, running.video_id)
        if _needs_fit(tracker, inputs):  # the schedule has been changed, which queued one
            return
        answers = inputs.answers_for(tracker.dividing)
        tracker.set_answers(answers, progress=lambda _: running.progress(SAMPLING_SHARE), edits=inputs.edits)
        # Saved before publishing, because resampling begins in another process as soon as there is a result.
        with store.files.writing(videos.state_key(running.video_id, generation)) as file:
            tracker.save(file)
        previous = _previous(store, inputs)
        if publish(
            running, inputs, tracker, previous=previous, model=model, generation=generation, embedding_key=embedding_key
        ):
            return


class Resampler:
    """Keeps the trackers of the videos being annotated in memory, each under the id of the result that it gave."""

    def __init__(self, size: int) -> None:
        self._trackers: Cache[unswap.Tracker] = Cache(size)
        self._locks: WeakValueDictionary[str, threading.Lock] = WeakValueDictionary()
        self._guard = threading.Lock()

    def __call__(self, running: Running) -> None:
        # A job ends when it publishes, so the next one can start while this one is still copying out its chains.
        with self._guard:
            lock = self._locks.setdefault(running.video_id, threading.Lock())
        with lock:
            saved = self._resample(running)
        if saved is not None:
            running.store.files.put(*saved)

    def _resample(self, running: Running) -> tuple[str, bytes] | None:
        """Returns the key and contents of the chains to save, if they have moved."""
        while True:
            inputs = read_inputs(running.store, running.video_id)
            base = inputs.result
            if base is not None and base.revision == inputs.video.revision:
                return None
            tracker = self._resume(running.store, inputs, base) if base else None
            if base is None or tracker is None or _needs_fit(tracker, inputs):
                _wait_for_fit(running, base)
                return None
            tracker.set_answers(inputs.answers_for(tracker.dividing), progress=running.progress, edits=inputs.edits)
            if result := _publish_after(base, running, inputs, tracker):
                chains = io.BytesIO()
                tracker.save(chains)
                self._trackers.put(running.video_id, result.id, tracker)
                return videos.state_key(running.video_id, base.generation), chains.getvalue()

    def _resume(self, store: Store, inputs: Inputs, base: Result) -> unswap.Tracker | None:
        """Out of the cache while it works, so that one left half changed by an error is never used again."""
        return self._trackers.take(inputs.video.id, base.id) or _load(store, inputs, base)


def _needs_fit(tracker: unswap.Tracker, inputs: Inputs) -> bool:
    """Draws of an earlier release's model stand until something is said about the tracks.

    So do those of the paper's schedule, until the video has left it and is edited.
    """
    if tracker.schedule == "paper" and inputs.edits:
        return True
    said = tuple(inputs.answers_for(tracker.dividing)), tuple(inputs.edits)
    return tracker.outdated and (tracker.answers, tracker.edits) != said


def _publish_after(base: Result, running: Running, inputs: Inputs, tracker: unswap.Tracker) -> Result | None:
    previous = _previous(running.store, inputs)
    model = previous.model if previous else _motion(tracker, inputs.source.detections)
    generation, embedding_key = base.generation, base.embedding_key
    return publish(
        running, inputs, tracker, previous=previous, model=model, generation=generation, embedding_key=embedding_key
    )


def _motion(tracker: unswap.Tracker, detections: unswap.Detections) -> unswap.Model:
    """The model for the trajectories, which are of positions alone."""
    own = tracker.model
    return own if own and len(own.H) == detections.position.shape[1] else fit_linear_model(detections, tracker.tracks())


def _previous(store: Store, inputs: Inputs) -> Tracking | None:
    try:
        return store.tracking(inputs.video)
    except Unusable:  # nothing is lost but the old track numbers
        return None


def _load(store: Store, inputs: Inputs, base: Result) -> unswap.Tracker | None:
    """The saved chains, unless they are missing, damaged, or rest on descriptors that have been replaced."""
    if base.embedding_key not in (None, inputs.media and inputs.media.embedding_key):
        return None
    try:
        chains = io.BytesIO(store.files.read(videos.state_key(inputs.video.id, base.generation)))
        return unswap.Tracker.load(chains, inputs.detections(store, base.embedding_key))
    except (Unusable, unswap.InputError) as error:
        log.warning("the saved chains cannot be used, so the video will be fitted again", error=str(error))
        return None


def _wait_for_fit(running: Running, base: Result | None) -> None:
    """Go back in the queue behind a new fit, which is too long a job for this worker."""
    with running.write() as (db, video):
        if video.result_id == (base and base.id):
            video.resumable = False
            if not jobs.find(db, video.id, "fit", *jobs.ACTIVE):
                videos.start(db, video)
        leases.hand_back(db, db.get_one(Job, running.job_id))
