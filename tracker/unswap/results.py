"""What a tracker reports. Detections are referred to by their rows."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Question:
    """Are detections `a` and `b` the same object? `a` is the earlier.

    Attributes:
        p_same: The chance that they are.
        information: What the answer is expected to tell, in bits.
        impact: How many detections the answer is expected to move to their right identity.
    """

    a: int
    b: int
    p_same: float
    information: float
    impact: float


@dataclass(frozen=True)
class Outcome:
    """One way in which a doubt can end: the object goes on as detection `detection`, or ends if that is None."""

    detection: int | None
    probability: float


@dataclass(frozen=True)
class Doubt:
    """A stretch of a consensus track across which its identity is uncertain.

    Attributes:
        track: The track's number.
        detection: Its last clear detection before the stretch.
        first_frame, last_frame: The stretch.
        outcomes: Where the object of `detection` is afterwards, likeliest first.
    """

    track: int
    detection: int
    first_frame: int
    last_frame: int
    outcomes: tuple[Outcome, ...]


@dataclass(frozen=True)
class Outlook:
    """How much is left to fix, as the draws see it.

    Attributes:
        errors: The expected number of identity errors (swaps, breaks and false joins) in the consensus tracks.
        accuracy: The expected share of tracked detections that have the right identity.
        next_gain: The rise in `accuracy` expected from the best question.
    """

    errors: float
    accuracy: float
    next_gain: float


@dataclass(frozen=True)
class Convergence:
    """Agreement between chains, on quantities that ignore track numbering.

    Attributes:
        r_hat: The largest rank-normalised split R-hat; near 1 when the chains agree.
        ess: The smallest effective sample size.
        converged: Whether both are good. If not, sampling stopped because its budget ended.
    """

    r_hat: float
    ess: float
    converged: bool
