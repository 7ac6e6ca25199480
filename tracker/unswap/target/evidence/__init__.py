"""Evidence of identity beyond motion. A new source is a module here, and a line in one of these lists."""

from collections.abc import Callable

from unswap._core.features import Features
from unswap._core.scene import Scene
from unswap.arrays import Ints
from unswap.target.cues import Cue
from unswap.target.evidence import appearance, areas, classes, poses, tags
from unswap.target.pairs import PairFactors

# Weigh each link, from the first step of the warm-up. Each is fitted to the scene's surest links.
CUES: list[Callable[[Scene, Ints], list[Cue]]] = [classes.cues, poses.cues, areas.cues]

# Weigh distant detections on one track. Each is fitted to the warm-up's tracking and its tracklets.
PAIRS: list[Callable[[Scene, Features, Ints, Ints], PairFactors]] = [classes.pairs]

# Likewise, where there is no model of each identity over the whole video, as there is none without a known count.
UNRECOGNISED: list[Callable[[Scene, Features, Ints, Ints], PairFactors]] = [appearance.pairs, tags.pairs]
