"""The paper's model: linear Gaussian motion, Poisson arrivals and clutter, missed detections and noisy answers."""

import json
from dataclasses import dataclass, fields
from pathlib import Path

import numpy as np

from unswap.arrays import Floats
from unswap.errors import InputError


@dataclass(frozen=True, eq=False, kw_only=True)
class Model:
    """A fully specified model. Given one, the tracker fits nothing and adds nothing.

    A state moves as `x' = F x + N(0, Q)` each frame and is seen as `y = H x + N(0, R)`. `y` is the position, or for
    boxes either the position or the position followed by width and height. Rates are per frame.
    """

    F: Floats
    Q: Floats
    H: Floats
    R: Floats
    birth_mean: Floats
    birth_cov: Floats
    clutter_mean: Floats
    clutter_cov: Floats
    birth_rate: float
    clutter_rate: float
    p_detect: float
    p_depart: float
    p_answer: float = 0.99

    def __post_init__(self) -> None:
        for field in fields(self):
            try:
                value = np.array(getattr(self, field.name), dtype=np.float64)
                object.__setattr__(self, field.name, float(value) if field.type is float else value)
            except (TypeError, ValueError) as error:
                raise InputError(f"model: {field.name} is not made of numbers in the right shape") from error
            if not np.isfinite(value).all():
                raise InputError(f"model: {field.name} must be finite")
        self._check_matrices()
        self._check_rates()

    @classmethod
    def load(cls, path: str | Path) -> "Model":
        """Read a JSON object whose keys are this class's fields."""
        try:
            return cls(**json.loads(Path(path).read_bytes()))
        except (OSError, TypeError, UnicodeDecodeError, json.JSONDecodeError) as error:
            raise InputError(f"{path} is not a model file: {error}") from error

    def to_dict(self) -> dict[str, object]:
        """The JSON object that `load` reads."""
        return {field.name: np.asarray(getattr(self, field.name)).tolist() for field in fields(self)}

    def _check_matrices(self) -> None:
        if self.H.ndim != 2 or self.H.size == 0:
            raise InputError("model: H must be a matrix with a row for each observed coordinate")
        seen, state = self.H.shape
        shapes = {"F": (state, state), "Q": (state, state), "birth_mean": (state,), "birth_cov": (state, state)}
        shapes |= {"R": (seen, seen), "clutter_mean": (seen,), "clutter_cov": (seen, seen)}
        for name, shape in shapes.items():
            if getattr(self, name).shape != shape:
                raise InputError(f"model: {name} must have shape {shape} to suit H, not {getattr(self, name).shape}")
        for name in ("Q", "birth_cov", "R", "clutter_cov"):
            matrix = getattr(self, name)
            smallest = np.linalg.eigvalsh(matrix)[0]
            may_be_singular = name in ("Q", "birth_cov")
            valid = smallest >= -1e-9 * np.abs(matrix).max() if may_be_singular else smallest > 0
            if not (valid and np.allclose(matrix, matrix.T)):
                kind = "semi-definite" if may_be_singular else "definite"
                raise InputError(f"model: {name} must be symmetric and positive {kind}")

    def _check_rates(self) -> None:
        if not (self.birth_rate > 0 and self.clutter_rate >= 0):
            raise InputError("model: birth_rate must be positive, and clutter_rate 0 or more")
        if not (0 < self.p_detect <= 1 and 0 < self.p_depart < 1 and 0.5 <= self.p_answer <= 1):
            raise InputError("model: p_detect must be in (0, 1], p_depart in (0, 1) and p_answer in [0.5, 1]")
