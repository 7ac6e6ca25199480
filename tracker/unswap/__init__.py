"""Unswap: posterior multi-object tracking that asks a person the few questions that matter."""

from unswap.answers import Answer
from unswap.detections import Detections
from unswap.errors import InputError
from unswap.model import Model

__all__ = ["Answer", "Detections", "InputError", "Model"]
