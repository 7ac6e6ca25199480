"""The settings that choose the paper's method: its model, its schedule and its strategy."""

import json
from dataclasses import MISSING, fields
from typing import Any

from sqlalchemy.orm import Session

from unswap.errors import InputError
from unswap.model import Model
from unswap_store import edits
from unswap_store.tables import Video

# Both bound the time that one video can take from a worker that everyone shares.
MOST_STATES = 32
MOST_FOR_PAPER = 5000  # detections


def parse_model(given: str | dict[str, Any] | None) -> dict[str, Any] | None:
    """A `model.json`, or its text, checked and with every field written out."""
    if given is None:
        return None
    try:
        values = json.loads(given.removeprefix("\ufeff")) if isinstance(given, str) else given
    except (ValueError, RecursionError):
        values = None
    if not isinstance(values, dict):
        raise InputError("model must be a JSON object, as in a model.json")
    if unknown := sorted(values.keys() - {field.name for field in fields(Model)}):
        raise InputError(f"model: there is no field {unknown[0][:50]!r}")
    if absent := [field.name for field in fields(Model) if field.default is MISSING and field.name not in values]:
        raise InputError(f"model: it lacks {', '.join(absent)}")
    try:
        model = Model(**values)
    except OverflowError as error:
        raise InputError("model: its numbers must be finite") from error
    if len(model.F) > MOST_STATES:
        raise InputError(f"model: its state may have up to {MOST_STATES} coordinates, not {len(model.F)}")
    return model.to_dict()


def check(video: Video, db: Session | None = None) -> None:
    """Refuse settings under which the video could not be tracked. A video that is being uploaded needs no `db`."""
    if video.model and (seen := len(video.model["H"])) not in (video.dimensions, video.dimensions + 2 * video.boxes):
        raise InputError(f"The model observes {seen} coordinates, but the positions have {video.dimensions}.")
    if video.strategy == "trajectories" and not video.model and video.schedule != "paper":
        raise InputError("The strategy trajectories needs the paper's model: give a model, or the schedule paper.")
    if video.schedule != "paper":
        return
    if (count := video.report["detections"]) > MOST_FOR_PAPER:
        raise InputError(f"The paper's schedule is for up to {MOST_FOR_PAPER:,} detections, and there are {count:,}.")
    if video.objects_by_class:
        raise InputError("The paper's schedule takes one number of objects, not one for each class.")
    if db and db.scalar(edits.as_of(video.id, video.revision).limit(1)):
        raise InputError("The paper's schedule takes no edits. Withdraw this video's edits first.")
