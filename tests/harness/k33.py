"""The paper's scene, with its truth, as a test uploads and judges it."""

import io
import json

import numpy as np

import unswap
from unswap.demo import k33
from unswap.simulation import Annotator


class K33:
    def __init__(self, made):
        self.detections, self.model = made.detections, made.model
        self.annotator = Annotator(made.detections, made.truth, radius=1e-3)
        self.true_mode = int(k33.mode_of(made.detections, self.annotator.identity))
        rows = np.column_stack([made.detections.frame, made.detections.position])
        self.csv = "\n".join(["frame,x,y", *(f"{frame:.0f},{x},{y}" for frame, x, y in rows)]).encode()
        self.model_json = json.dumps(made.model.to_dict())

    def shares(self, draws):
        """Of each mode."""
        return (k33.mode_of(self.detections, draws).reshape(-1, 1) == np.arange(len(k33.MODES))).mean(axis=0)

    def shares_on(self, api, video_id):
        exported = api.get(f"/videos/{video_id}/tracks", params={"format": "draws"}).raise_for_status()
        return self.shares(unswap.Posterior.load(io.BytesIO(exported.content)).draws.to_array())
