"""Signs that a result is plainly wrong, which the draws cannot show because they all share the fault."""

import numpy as np

from unswap._core.features import Features
from unswap._core.scene import Scene
from unswap.arrays import Bools, Ints
from unswap.target.cap import Cap

_CONFIDENT = 0.7  # strength
_MANY = 0.2  # the share of confident detections


def warnings(scene: Scene, features: Features, cap: Cap, tracks: Ints, set_aside: Bools) -> list[str]:
    """Sentences for the user. The detections `set_aside` are clutter because a person or the file said so."""
    confident = (features.strength > _CONFIDENT) & ~set_aside
    found = []
    for group, most in enumerate(cap.most):
        seen = int(np.median(np.bincount(scene.slot, confident & (cap.group == group))))
        if seen > most:
            which = "" if len(cap.most) == 1 else " of one class"
            found.append(
                f"Most frames show at least {seen} objects{which}, but their number is set to {most}. "
                "That is too few, so some are left untracked."
            )
    left = int((confident & (tracks == 0)).sum())
    if left and not tracks.any():
        found.append("No track was found. Check that the frames and coordinates were read rightly.")
    elif left > _MANY * confident.sum() and not found:
        found.append(
            f"{left:,} of {int(confident.sum()):,} confident detections are on no track. "
            "Check the number of objects, and that the frames and coordinates were read rightly."
        )
    return found
