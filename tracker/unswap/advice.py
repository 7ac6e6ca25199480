"""Whether to go on answering, in the words that the command, the API and the app all show."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

from unswap.results import Outlook

Tone = Literal["good", "info", "warn", "bad"]

_FEW_ERRORS = 0.5  # with fewer expected, the tracks are more likely free of them than not
_SMALL_GAIN = 0.001  # of accuracy: a question that fixes under one detection in a thousand is hardly worth the time


@dataclass(frozen=True)
class Advice:
    """A label of a few words, and the sentences that explain it. The tone is "good" only if it is fine to stop."""

    tone: Tone
    label: str
    text: str


def advise(outlook: Outlook, *, questions: int, contradictions: int, warnings: Sequence[str]) -> Advice:
    """`questions` and `contradictions` are how many are left."""
    if warnings:
        return Advice("bad", "Looks wrong", " ".join(warnings))
    if contradictions:
        text = "Some answers cannot all be true. Each pair is asked once more, or you can change the wrong one."
        return Advice("bad", "Answers conflict", text)
    if outlook.errors < _FEW_ERRORS:
        return Advice("good", "Fine to stop", "Probably no identity error is left.")
    if not questions:
        return Advice("warn", "Review the rest", "No question is left to ask, but some doubts remain.")
    if outlook.next_gain < _SMALL_GAIN:
        return Advice("good", "Little left to gain", "What is left affects few detections. It is reasonable to stop.")
    return Advice("info", "Worth answering", "More answers are still expected to fix identities.")
