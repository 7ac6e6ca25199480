"""The state of a lineage, as arrays of a saved tracker."""

from dataclasses import fields
from typing import Any

import numpy as np

from unswap.inference.lineage.state import LineageState
from unswap.sampler.lineage.candidates import Candidates
from unswap.sampler.lineage.forests import Forests
from unswap.target.lineage.fitting import MODEL_VERSION, Parameters


def arrays_of(state: LineageState) -> dict[str, Any]:
    arrays: dict[str, Any] = {
        "lineage_model": 0 if state.outdated else MODEL_VERSION,
        "trust": state.trust,
        "lone": state.lone,
    }
    for part in ("parameters", "known", "unanswered", "forests"):
        columns = vars(getattr(state, part)) if getattr(state, part) is not None else {}
        arrays |= {
            f"{part}_{name}": value.astype(np.int32) if value.dtype == np.int64 else value
            for name, value in columns.items()
        }
    return arrays


def state_from(arrays: dict[str, Any], **shared: Any) -> LineageState:
    def read(part: str, kind: Any) -> Any:
        columns = (arrays[f"{part}_{field.name}"] for field in fields(kind))
        return kind(*(each.astype(np.int64) if each.dtype == np.int32 and each.ndim == 1 else each for each in columns))

    outdated = bool(arrays["lineage_model"] != MODEL_VERSION)
    return LineageState(
        **shared,
        outdated=outdated,
        parameters=None if outdated else read("parameters", Parameters),
        trust=arrays["trust"],
        lone=arrays["lone"],
        known=read("known", Candidates),
        unanswered=read("unanswered", Forests),
        forests=read("forests", Forests),
    )
