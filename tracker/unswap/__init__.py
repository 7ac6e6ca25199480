"""Unswap: posterior multi-object tracking that asks a person the few questions that matter.

tracker = unswap.Tracker(unswap.formats.read("detections.csv").detections, objects=2)
for _ in range(10):
    for question in tracker.questions(1):
        tracker.answer(question.a, question.b, "same")  # or whatever a person says
tracks = tracker.tracks()
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from unswap.analysis.cycles import Cycle
from unswap.analysis.estimates import Estimate
from unswap.analysis.posterior import Posterior
from unswap.analysis.statistics import Statistic
from unswap.answers import Answer
from unswap.detections import Detections
from unswap.draws import Draws
from unswap.errors import InputError
from unswap.model import Model
from unswap.results import Change, Convergence, Division, Doubt, Outcome, Outlook, Question

if TYPE_CHECKING:
    from unswap.tracker import Tracker
    from unswap.warming import warm_up

__all__ = [
    "Answer",
    "Change",
    "Convergence",
    "Cycle",
    "Detections",
    "Division",
    "Doubt",
    "Draws",
    "Estimate",
    "InputError",
    "Model",
    "Outcome",
    "Outlook",
    "Posterior",
    "Question",
    "Statistic",
    "Tracker",
    "warm_up",
]
_ON_DEMAND = {"Tracker": "tracker", "warm_up": "warming"}


def __getattr__(name: str) -> Any:
    """Numba, SciPy and pandas take a second to import, so they wait until they are needed."""
    if name in _ON_DEMAND:
        return getattr(import_module(f"unswap.{_ON_DEMAND[name]}"), name)
    if name in ("advice", "demo", "edits", "formats", "metrics", "paper", "simulation", "video"):
        return import_module(f"unswap.{name}")
    raise AttributeError(f"module 'unswap' has no attribute {name!r}")
