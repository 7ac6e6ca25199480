"""Names of animals. Each is tied to a detection, and is on whichever track holds that now."""

from collections.abc import Sequence
from datetime import datetime
from typing import Any

from sqlalchemy import select
from sqlalchemy.orm import Session

from unswap.formats import Source
from unswap_store.tables import Act, TrackName, Video
from unswap_store.tracking import Tracking


def placed(db: Session, video: Video, source: Source, tracking: Tracking) -> list[tuple[TrackName, int]]:
    """Each name with the track that holds its detection (0 for clutter), oldest first."""
    return [(name, int(tracking.tracks[source.rows([name.detection])[0]])) for name in _all(db, video.id)]


def by_track(db: Session, video: Video, source: Source, tracking: Tracking) -> dict[int, str]:
    """Where two names have met on one track, the later is used until someone chooses."""
    return {track: name.name for name, track in placed(db, video, source, tracking) if track}


def in_file(source: Source, tracking: Tracking) -> dict[int, str]:
    """The names that the file gives the tracks, through its identities or its tags."""
    return source.names(tracking.tracks)


def change(db: Session, act: Act, given: TrackName | None, removed: Sequence[TrackName]) -> None:
    """Give a name in place of others, and keep on the act what it takes to undo that."""
    for old in removed:
        db.delete(old)
    db.flush()
    if given:
        db.add(given)
        db.flush()
    act.renaming = {"given": given and _as_dict(given), "removed": [_as_dict(old) for old in removed]}


def undo(db: Session, act: Act) -> None:
    """What others have named since stays."""
    if act.renaming is None:
        return
    if given := act.renaming["given"]:
        present = db.get(TrackName, (act.video_id, given["detection"]))
        if present and present.name == given["name"]:
            db.delete(present)
            db.flush()
    standing = _all(db, act.video_id)
    for old in act.renaming["removed"]:
        if not any(name.name == old["name"] or name.detection == old["detection"] for name in standing):
            db.add(
                TrackName(**old | {"video_id": act.video_id, "created_at": datetime.fromisoformat(old["created_at"])})
            )


def _all(db: Session, video_id: str) -> Sequence[TrackName]:
    return db.scalars(select(TrackName).where(TrackName.video_id == video_id).order_by(TrackName.created_at)).all()


def _as_dict(name: TrackName) -> dict[str, Any]:
    return {"detection": name.detection, "name": name.name, "created_at": name.created_at.isoformat()}
