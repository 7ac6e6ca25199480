"""What a tracker reports. Detections are referred to by their rows."""

from dataclasses import dataclass
from typing import Literal

ChangeKind = Literal["swap", "join", "split", "removal", "addition"]
QuestionKind = Literal["doubt", "check", "audit", "narrowing", "second_look", "conflict"]
Cause = Literal["model", "answer", "edit"]

ASSUMED_FPS = 30.0  # where nothing gives a frame rate
# Between two frames of a time-lapse a cell may move by its own width, and the eye follows about this many such steps.
TIME_LAPSE_FPS = 6.0
SLOWEST_LIVE_FPS = 1.0
TARGET = 0.95  # the accuracy that is wanted, unless another is given


@dataclass(frozen=True)
class Question:
    """Are detections `a` and `b` the same object? `a` is the earlier.

    Attributes:
        p_same: The chance that they are.
        information: What the answer is expected to tell, in bits.
        impact: How many detections the answer is expected to move to their right identity.
        seconds: How long it is expected to take.
        kind: Why it is asked: the draws `doubt` it; it is a `check` on a place where they may be wrongly sure, or an
            `audit` at random; it is `narrowing` down an error that was found; or it repeats an earlier question, as a
            `second_look` or to settle a `conflict`.
    """

    a: int
    b: int
    p_same: float
    information: float
    impact: float
    seconds: float = 0.0
    kind: QuestionKind = "doubt"


@dataclass(frozen=True)
class Division:
    """Track `mother` ends in the tracks `daughters`.

    Attributes:
        frame, detection: The mother's last frame, and her detection in it.
        born: The first detection of each daughter.
        probability: The chance that this mother has these two daughters, to within a frame of this time.
    """

    mother: int
    daughters: tuple[int, int]
    frame: int
    detection: int
    born: tuple[int, int]
    probability: float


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
        kind: A `mixed_pose` is one pose that seems to be made of two animals' parts. It has no outcomes.
    """

    track: int
    detection: int
    first_frame: int
    last_frame: int
    outcomes: tuple[Outcome, ...]
    kind: Literal["identity", "mixed_pose"] = "identity"


@dataclass(frozen=True)
class Change:
    """One way in which the tracks differ from the file's. An `addition` gives a track to rows that had none.

    Attributes:
        first_frame, last_frame: The frames on either side of a swap, join or split; otherwise the stretch.
        tracks: The numbers of the tracks involved.
        identities: The file's numbers for the identities involved.
        first, last: The earliest and the latest detection involved.
        cause: What made it.
    """

    kind: ChangeKind
    first_frame: int
    last_frame: int
    tracks: tuple[int, ...]
    identities: tuple[int, ...]
    first: int
    last: int
    cause: Cause


@dataclass(frozen=True)
class Outlook:
    """How much is left to fix. All are estimates.

    Attributes:
        errors: The expected number of identity errors (swaps, breaks and false joins) in the consensus tracks.
        accuracy: The expected share of true objects' tracked detections that have the right identity.
        next_gain: The rise in `accuracy` expected from the best question.
        locked: The share of tracked detections that someone has watched and locked.
        accuracy_low: A 90% lower bound on `accuracy`; None in a result from before there was one.
        done: Whether that bound has reached the target.
        seconds_left: The answering that this will take; None if questions cannot get there.
        audits, audits_failed: The checks at random that were answered, and those that found an error.
        looks_dividing: Whether divisions are off, although the objects look as if they divide.
    """

    errors: float
    accuracy: float
    next_gain: float
    locked: float = 0.0
    accuracy_low: float | None = None
    done: bool = False
    seconds_left: float | None = None
    audits: int = 0
    audits_failed: int = 0
    looks_dividing: bool = False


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
