"""An object's area or volume changes slowly."""

import numpy as np

from unswap._core.scene import Scene
from unswap.arrays import Ints
from unswap.target.cues import Cue
from unswap.target.evidence.contrast import fitted


def cues(scene: Scene, sure: Ints) -> list[Cue]:
    if scene.area is None:
        return []
    return fitted(scene, np.log(np.where(scene.area > 0, scene.area, np.nan))[:, None], sure)
