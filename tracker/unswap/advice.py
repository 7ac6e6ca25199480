"""Whether to go on answering, in the words that the command, the API and the app all show."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Literal

from unswap.results import Outlook

Tone = Literal["good", "info", "warn", "bad"]

_DIVIDING = "The objects look as if they divide: turn divisions on to get their lineage."
_WORTHWHILE = 0.001  # of accuracy, from one question


@dataclass(frozen=True)
class Advice:
    """A label of a few words, and the sentences that explain it. The tone is "good" only if it is fine to stop."""

    tone: Tone
    label: str
    text: str


def advise(outlook: Outlook, *, questions: int, contradictions: int, warnings: Sequence[str]) -> Advice:
    """`questions` and `contradictions` are how many are left."""
    advice = _advice(outlook, questions, contradictions, warnings)
    return replace(advice, text=f"{advice.text} {_DIVIDING}") if outlook.looks_dividing else advice


def _advice(outlook: Outlook, questions: int, contradictions: int, warnings: Sequence[str]) -> Advice:
    if warnings:
        return Advice("bad", "Looks wrong", " ".join(warnings))
    if contradictions:
        text = "Some answers cannot all be true. Each pair is asked once more, or you can change the wrong one."
        return Advice("bad", "Answers conflict", text)
    if outlook.done:
        return Advice("good", "Fine to stop", "The estimate's lower bound has reached the target.")
    if outlook.accuracy_low is None:
        return Advice("info", "Not audited", "These tracks have no bound on their accuracy yet. An answer gives one.")
    if questions and outlook.seconds_left is None and outlook.next_gain >= _WORTHWHILE:
        text = "Answers are still expected to fix identities, but only review can bring the lower bound to the target."
        return Advice("info", "Worth answering", text)
    if not questions or outlook.seconds_left is None:
        text = "Questions cannot bring the lower bound to the target. Review can: watch the tracks, mend and lock them."
        return Advice("warn", "Review the rest", text)
    return Advice("info", "Worth answering", "The estimate's lower bound is still below the target.")


def percent(share: float) -> str:
    """Rounded down, so that an estimate never claims more than it has, and never 100%."""
    return f"{min(math.floor(1000 * share + 1e-6), 999) / 10:.1f}%"
