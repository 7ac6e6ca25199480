import numpy as np
from fastapi import APIRouter
from pydantic import Field

from unswap.draws import Draws
from unswap.paper import bands
from unswap_server.access import Caller, LeadProject, MemberVideo, StoreDep, tracked
from unswap_server.demos import making
from unswap_server.errors import NotFound
from unswap_server.review.schemas import Trajectory
from unswap_server.schemas import Schema
from unswap_server.videos import schemas, views

_BAND_DRAWS = 500

router = APIRouter(tags=["demos"])


class Mode(Schema):
    holders: list[list[int]] = Field(description="Who is in each lane at the start, and after each meeting.")
    share: float = Field(description="Of the draws. A few may be on no mode.")


class Modes(Schema):
    """Objects are numbered by the lane that they start in."""

    revision: int
    items: list[Mode]
    bands: list[Trajectory]


@router.post("/projects/{project_id}/k33", status_code=202)
def add_k33(project: LeadProject, store: StoreDep, user: Caller) -> schemas.Video:
    """Add the paper's scene, with its model, schedule and strategy. If you have added it already, that is returned."""
    return views.one(store, user, making.add_k33(store, user, project.id))


@router.get("/videos/{video_id}/modes")
def get_modes(video: MemberVideo, store: StoreDep) -> Modes:
    """How the draws of that scene are spread over its 24 modes, and the bands that this gives."""
    from unswap.demo import k33

    detections = store.source(video).detections
    if not (views.is_k33(video) and k33.fits(detections)):
        raise NotFound("Only the demo K33 has a list of modes.")
    tracking = tracked(store, video)
    assert tracking.model
    draws = tracking.draws.to_array()
    shares = (k33.mode_of(detections, draws).reshape(-1, 1) == np.arange(len(k33.MODES))).mean(axis=0)
    named = Draws(np.arange(len(detections)), k33.by_start(detections, draws))
    found = bands(detections, named, tracking.model, samples=_BAND_DRAWS)
    paths = []
    for track in np.unique(found.track).tolist():
        frame, mean, sd = (column[found.track == track].tolist() for column in (found.frame, found.mean, found.sd))
        paths.append(Trajectory(track=track, frame=frame, mean=mean, sd=sd))
    items = [Mode(holders=each, share=share) for each, share in zip(k33.holders().tolist(), shares, strict=True)]
    return Modes(revision=tracking.revision, items=items, bands=paths)
