"""Making and withdrawing edits. Each function runs in a transaction that has locked the video."""

from collections.abc import Sequence
from dataclasses import asdict

import numpy as np
from sqlalchemy import Row, select
from sqlalchemy.orm import Session

import unswap.edits
from unswap.arrays import Ints
from unswap.formats import Source
from unswap_server import idempotency
from unswap_server.access import role_in
from unswap_server.edits import schemas
from unswap_server.errors import Conflict, Forbidden
from unswap_store import acts, answers, edited, edits, names, videos
from unswap_store.tables import Act, Answer, Edit, User, Video
from unswap_store.tracking import Tracking


def replay(db: Session, video: Video, user: User, key: str | None, fingerprint: str) -> Edit | None:
    """What this request stored when it was first sent, if it has been."""
    act = acts.sent_with(db, video, user.id, key)
    if act is None:
        return None
    first = db.scalar(select(Edit).where(Edit.act_id == act.id).order_by(Edit.revision).limit(1))
    idempotency.require_same(first.fingerprint if first else None, fingerprint)
    return first


def make(
    db: Session, video: Video, act: Act, source: Source, tracking: Tracking, order: schemas.EditCreate, fingerprint: str
) -> Edit:
    """Store an edit of the present tracks, and withdraw the answers that it overrides."""
    before, called = tracking.tracks, names.in_file(source, tracking) | names.by_track(db, video, source, tracking)
    _require_unmoved(source, before, order)
    log = edits.log(db, video, source, video.revision)
    made = unswap.edits.make(
        source.detections,
        before,
        order.kind,
        order.track,
        order.other,
        first_frame=order.first_frame,
        last_frame=order.last_frame,
        detection=None if order.detection is None else int(source.rows([order.detection])[0]),
        earlier=[entry.edit for entry in log],
        parents=tracking.parents,
    )
    after, new_parents = edited.replayed(source, tracking, [], [made])
    parents = None if tracking.parents is None or new_parents is None else (tracking.parents, new_parents)
    changed = before != after
    affected = changed if parents is None else changed | (parents[0] != parents[1])
    touched = [entry for entry in log if affected[entry.rows].any()]
    outdone = unswap.edits.overridden([entry.edit for entry in touched], before, after, parents)
    if lost := _overridden_answers(db, video, source, before, after, parents):
        answers.withdraw(db, video, lost, act.user_id, act.id)
    summary = edits.Summary(
        kind=made.kind,
        tracks=list(made.tracks),
        names=[called.get(track) for track in made.tracks],
        first_frame=made.first_frame,
        last_frame=made.last_frame,
        detections_changed=int(changed.sum()),
        detections=source.ids[_telling_rows(source.detections.frame, before, after, made)].tolist(),
        overridden_answers=[answer.id for answer in lost],
        overridden_edits=[touched[at].id for at in outdone],
    )
    edit = Edit(user_id=act.user_id, act_id=act.id, place=act.number, fingerprint=fingerprint)
    edit.record, edit.summary = made.mapped(source.ids.take).to_dict(), asdict(summary)
    edits.record(db, video, edit)
    return edit


def withdraw(db: Session, video: Video, user: User, edit: Edit, key: str | None) -> str:
    """Returns the id of the job that takes the withdrawal in. Withdrawing twice changes nothing."""
    if edit.user_id != user.id and role_in(db, user, video.project_id) != "lead":
        raise Forbidden("Only a lead can withdraw someone else's edit.")
    if edit.withdrawn_at is not None:
        return videos.resample(db, video).id
    return acts.withdraw_edit(db, video, acts.begin(db, video, user.id, "edit_withdrawal", key), edit).id


def _require_unmoved(source: Source, tracks: Ints, order: schemas.EditCreate) -> None:
    for detection, track in zip(order.shown, (order.track, order.other), strict=False):
        if tracks[source.rows([detection])[0]] != track:
            raise Conflict("The tracks have changed since you looked, so nothing was edited. Look again.")


def _overridden_answers(
    db: Session, video: Video, source: Source, before: Ints, after: Ints, parents: tuple[Ints, Ints] | None
) -> Sequence[Answer]:
    said = answers.standing(video.id).with_only_columns(Answer.id, Answer.a, Answer.b, Answer.answer)
    standing: Sequence[Row[str, int, int, str]] = db.execute(said.order_by(Answer.revision)).all()
    lost = unswap.edits.overridden(answers.in_rows(source, standing), before, after, parents)
    return [db.get_one(Answer, standing[at].id) for at in lost]


def _telling_rows(frame: Ints, before: Ints, after: Ints, edit: unswap.edits.Edit) -> list[int]:
    """For close-ups: the track's detection just before the change, and its first within it; or a stretch's ends."""
    if edit.kind in ("parent", "orphan"):  # the mother's last, and the daughter's first
        tracks, layout = (after, edit.after) if edit.kind == "parent" else (before, edit.before)
        pairs = ([end, row] for end, *born in layout.divisions for row in born if tracks[row] == edit.tracks[0])
        return next(pairs, [])
    on_track = (before if edit.kind in ("remove", "end") else after) == edit.tracks[0]
    if edit.kind in ("split", "join"):
        on_track = np.isin(after, edit.tracks)
    elif edit.kind == "give":
        on_track = after == edit.tracks[1]
    rows = np.flatnonzero(on_track)
    rows = rows[np.argsort(frame[rows], kind="stable")]
    start, stop = np.searchsorted(frame[rows], [edit.first_frame, edit.last_frame + 1])
    ends = (start, stop - 1) if edit.kind in ("remove", "restore", "lock", "end") else (start - 1, start)
    return [int(rows[at]) for at in dict.fromkeys(ends) if 0 <= at < len(rows)]
