"""Compiling ahead of need."""

import sys
from pathlib import Path

import numpy as np
from numba.core.dispatcher import Dispatcher

from unswap.detections import Detections
from unswap.tracker import Schedule, Tracker


def warm_up(schedule: Schedule = "default", divisions: bool = False) -> None:
    """Compile a schedule's kernels, or load them from the cache, by tracking a tiny scene.

    With `divisions`, those for objects that divide are compiled too.
    """
    # Two objects meet, while a third leaves and a fourth arrives.
    frame = np.repeat(np.arange(20), 3)
    apart = np.maximum(np.abs(np.arange(20) - 10) - 5, 0) ** 2
    height = np.column_stack([apart, -apart, np.where(np.arange(20) < 10, 500, -500)]).ravel()
    position = np.column_stack([frame, height]) + np.random.default_rng(0).normal(0, 0.2, (len(frame), 2))
    tracker = Tracker(Detections(frame=frame, position=position), schedule=schedule)
    tracker.sample(8)
    tracker.questions()
    tracker.answer(0, 3, "a_not_object")
    tracker.outlook()
    tracker.convergence()
    if divisions:
        tracker = Tracker(Detections(frame=frame, position=position), divisions=True)
        tracker.sample(8)
        tracker.answer(0, len(frame) - 1, "descendant")
        tracker.outlook()


def uncompiled(schedule: Schedule = "default") -> int:
    """How many of a schedule's own kernels are neither compiled in this process, nor in the cache that all share."""
    if schedule == "paper":
        import unswap.inference.paper  # noqa: F401

    modules = [module for name, module in sys.modules.copy().items() if name.startswith("unswap.")]
    kernels = {each for module in modules for each in vars(module).copy().values() if isinstance(each, Dispatcher)}
    own = [each for each in kernels if each.py_func.__module__.startswith("unswap.paper.") == (schedule == "paper")]
    own = [each for each in own if ".lineage" not in each.py_func.__module__]
    return sum(not (each.signatures or _is_cached(each)) for each in own)


def _is_cached(kernel: Dispatcher) -> bool:
    folder, function = kernel.stats.cache_path, kernel.py_func
    name = f"{function.__module__.rpartition('.')[2]}.{function.__qualname__}"
    return folder is not None and any(Path(folder).glob(f"{name}-*.nbi"))
