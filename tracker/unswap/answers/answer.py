"""What a person says about a pair of detections."""

import math
from dataclasses import dataclass, field
from typing import Literal, get_args

from unswap._core.families import descends
from unswap.arrays import Ints
from unswap.errors import InputError

Verdict = Literal["same", "different", "unsure", "a_not_object", "b_not_object", "descendant"]


@dataclass(frozen=True)
class Answer:
    """A verdict on detections `a` and `b`, given by their rows.

    Where objects divide, "descendant" says that `b` is a daughter or a later descendant of `a`, and "different" that it
    is neither that nor the same.
    `reliability` is the chance that whoever gave it is right, from 0.5 to 1; None takes the default.
    `replaces` counts the earlier answers on this pair that it took the place of, so that a pair is not asked for ever.
    `seconds` is the time that it took, from which the cost of questions is learnt.
    """

    a: int
    b: int
    answer: Verdict
    reliability: float | None = None
    replaces: int = 0
    seconds: float | None = field(default=None, compare=False)

    def __post_init__(self) -> None:
        if self.answer not in get_args(Verdict):
            raise InputError(f"an answer is one of {', '.join(get_args(Verdict))}, not {self.answer!r}")
        if self.a == self.b:
            raise InputError(f"an answer needs two detections, but both are {self.a}")
        if self.reliability is not None and not 0.5 <= self.reliability <= 1:
            raise InputError(f"reliability must be between 0.5 and 1, not {self.reliability}")
        if self.seconds is not None and not 0 <= self.seconds < math.inf:
            raise InputError(f"seconds must be 0 or more, not {self.seconds}")

    def holds_in(self, tracks: Ints, parents: Ints | None = None) -> bool:
        """Whether `tracks`, a number for each row and 0 for clutter, and their `parents` agree with it."""
        a, b = tracks[self.a], tracks[self.b]
        if self.answer == "descendant":
            return bool(a != b and a and b) if parents is None else descends(tracks, parents, self.a, self.b)
        if self.answer == "different" and parents is not None:
            kin = descends(tracks, parents, self.a, self.b) or descends(tracks, parents, self.b, self.a)
            return bool(a != b or a == 0) and not kin
        rules = {"same": a == b > 0, "different": a != b or a == 0, "a_not_object": a == 0, "b_not_object": b == 0}
        return bool(rules.get(self.answer, True))
