"""Generating a demo, and uploading it as anyone would."""

import json
from pathlib import Path
from typing import Any

import numpy as np
from fastapi import UploadFile
from sqlalchemy import select
from sqlalchemy.orm import Session

from unswap_server.videos import uploads
from unswap_server.videos.schemas import Upload
from unswap_server.videos.uploads import DEMO_KEY, K33_KEY
from unswap_store import Store
from unswap_store.files.scratch import scratch_folder
from unswap_store.tables import Project, User, Video
from unswap_store.tables.people import OWNER_ID

# Inside a meeting, no answer can say whose a detection is, so the usual target is out of reach.
_K33_TARGET = 0.8


def add_pond(store: Store) -> str:
    """The id of the demo that `unswap serve --demo` opens, which is generated unless it is already there."""
    with store.write() as db:
        owner = db.get_one(User, OWNER_ID)
        if found := _find(db, owner, DEMO_KEY):
            return found
        if db.scalar(select(Project.id).limit(1)) is None:
            db.add(Project(name="Demo"))

    from unswap.demo import make_demo

    print("Making the demo video...", flush=True)
    with scratch_folder(store.settings.scratch_dir) as folder:
        demo = make_demo(folder)
        form = {"name": demo.name, "objects": demo.objects, "first_frame": demo.first_frame}
        return _upload(store, owner, DEMO_KEY, demo.tracked, demo.video, form)


def add_k33(store: Store, user: User, project_id: str) -> str:
    """The id of the user's copy of the paper's scene in a project, which is generated unless it is already there."""
    key = K33_KEY + project_id
    with store.read() as db:
        if found := _find(db, user, key):
            return found

    from unswap.demo import shapes

    scene = shapes.scene()
    form = {"name": "Demo: the paper's K33", "project_id": project_id, "first_frame": 0, "target": _K33_TARGET}
    form |= {"model": json.dumps(scene.model.to_dict()), "schedule": "paper", "strategy": "trajectories"}
    with scratch_folder(store.settings.scratch_dir) as folder:
        table = np.column_stack([scene.detections.frame, scene.detections.position])
        np.savetxt(folder / "k33.csv", table, fmt="%g", delimiter=",", header="frame,x,y", comments="")
        shapes.film(scene, folder / "k33.mp4")
        return _upload(store, user, key, folder / "k33.csv", folder / "k33.mp4", form)


def _find(db: Session, user: User, key: str) -> str | None:
    return db.scalar(select(Video.id).where(Video.created_by == user.id, Video.idempotency_key == key))


def _upload(store: Store, user: User, key: str, detections: Path, footage: Path, form: dict[str, Any]) -> str:
    with detections.open("rb") as table, footage.open("rb") as media:
        files = {"detections": UploadFile(table, filename=detections.name)}
        files["media"] = UploadFile(media, filename=footage.name)
        return uploads.create(store, user, Upload.model_validate(form | files), key)
