"""Each track's clearest pictures."""

import numpy as np

from unswap.arrays import Bools, Floats, Ints
from unswap_server.media import footage
from unswap_server.media.clips import Planner
from unswap_server.media.schemas import Gallery, Portrait, Portraits
from unswap_server.review.scene import VideoRows, scene_of
from unswap_store import Store, media
from unswap_store.cache import Cache
from unswap_store.media import Footage
from unswap_store.tables import Media, Video
from unswap_store.tracking import Tracking

_PICTURES = 6  # a track, each from its own part of the track
_MOST_TRACKS = 200
_SURE = 0.9  # confidence

_embeddings: Cache[Floats | None] = Cache(2)
_galleries: Cache[Gallery] = Cache(16)


def gallery(store: Store, video: Video, base: str) -> Gallery:
    """`base` is the path of the video's routes."""
    tracking, shown, scene = store.tracking(video), footage.find(store, video), scene_of(store, video)
    if tracking is None:
        return Gallery(revision=None, recognition=None, items=[])
    with store.read() as db:
        row = db.get(Media, video.id)
    key = row.embedding_key if row and video.use_appearance else None

    def make() -> Gallery:
        embedding, items = scene.detections.embedding, []
        if key:
            embedding = _embeddings.get(video.id, key, lambda: media.load_embedding(store.files, row))
        if shown and embedding is not None and video.dimensions == 2:
            items = _portraits(scene, tracking, embedding, shown, base)
        return Gallery(revision=tracking.revision, recognition=tracking.recognition, items=items)

    return _galleries.get(video.id, (tracking.id, key, shown and shown.version, base), make)


def _portraits(scene: VideoRows, tracking: Tracking, embedding: Floats, shown: Footage, base: str) -> list[Portraits]:
    rows = scene.between(shown.first_frame, shown.last_frame)
    rows = rows[(tracking.tracks[rows] > 0) & np.isfinite(embedding[rows]).all(axis=1)]
    rows = rows[np.argsort(tracking.tracks[rows], kind="stable")]
    tracks, starts, sizes = np.unique(tracking.tracks[rows], return_index=True, return_counts=True)
    crowded = np.zeros(len(embedding), bool)
    crowded[scene.neighbours.ravel()] = True
    planner, ids, frame = Planner(scene, shown, base), scene.source.ids, scene.detections.frame
    return [
        Portraits(
            track=int(tracks[at]),
            pictures=[
                Portrait(detection=int(ids[row]), frame=int(frame[row]), url=planner.crop_url(row, shown))
                for row in _clearest(rows[starts[at] :][: sizes[at]], embedding, tracking.confidence, crowded)
            ],
        )
        for at in np.sort(np.argsort(-sizes, kind="stable")[:_MOST_TRACKS])
    ]


def _clearest(rows: Ints, embedding: Floats, confidence: Floats, crowded: Bools) -> list[int]:
    """Of one track's rows, those that are surely it, alone, and most like it."""
    rows = rows[confidence[rows] >= min(_SURE, float(np.median(confidence[rows])))]
    unlike = np.linalg.norm(embedding[rows] - embedding[rows].mean(axis=0), axis=1)
    cost = unlike + crowded[rows] * np.median(unlike)
    parts = np.array_split(np.arange(len(rows)), min(_PICTURES, len(rows)))
    return [int(rows[part[cost[part].argmin()]]) for part in parts]
