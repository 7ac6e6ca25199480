"""Which track each name is on now."""

from sqlalchemy import select
from sqlalchemy.orm import Session

from unswap.formats import Source
from unswap_store.tables import TrackName, Video
from unswap_store.tracking import Tracking


def placed(db: Session, video: Video, source: Source, tracking: Tracking) -> list[tuple[TrackName, int]]:
    """Each name with the track that holds its detection (0 for clutter), oldest first."""
    names = db.scalars(select(TrackName).where(TrackName.video_id == video.id).order_by(TrackName.created_at))
    return [(name, int(tracking.tracks[source.rows([name.detection])[0]])) for name in names]


def by_track(db: Session, video: Video, source: Source, tracking: Tracking) -> dict[int, str]:
    """Where answers have joined two named tracks, the later name wins."""
    return {track: name.name for name, track in placed(db, video, source, tracking) if track}
