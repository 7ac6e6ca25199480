"""Is the outlook honest, and do the intervals of statistics hold the truth?"""

import numpy as np
from scipy.optimize import linear_sum_assignment

import unswap
from benchmarks.serving import print_table

INTERVALS_AT = (0, 10, 25, 100)  # answers
_GIVE = 0.01  # of the true value, by which an interval may miss it


def accuracy(tracks: np.ndarray, identity: np.ndarray) -> float:
    """Of the true objects' tracked detections, the share on the track best matched to their object."""
    shared = _shared(tracks, identity)
    return float(shared[linear_sum_assignment(-shared)].sum() / max(shared.sum(), 1))


def intervals(tracker: unswap.Tracker, detections: unswap.Detections, identity: np.ndarray) -> list[list[float]]:
    """For each distance and time near: which of the two, whether the truth is inside, and the width over the truth."""
    matched, objects = linear_sum_assignment(-_shared(tracker.tracks(), identity))
    true = np.zeros(identity.max() + 1, np.int64)
    true[objects + 1] = matched + 1
    certain = unswap.Draws(true[identity], np.arange(true.max() + 1)[None, None])
    result = tracker.posterior()
    known = unswap.Posterior(detections=detections, tracks=true[identity], draws=certain, ids=result.ids)
    truth = {(row.statistic, row.track, row.other_track): row.value for row in known.statistics()}
    found = []
    for row in result.statistics():
        if row.statistic in ("distance", "time_near") and (
            value := truth.get((row.statistic, row.track, row.other_track))
        ):
            inside = row.low - _GIVE * value <= value <= row.high + _GIVE * value
            found.append([float(row.statistic == "time_near"), float(inside), (row.high - row.low) / value])
    return found


def report(groups: dict[str, list[dict]], points: list[int]) -> None:
    """On the sessions of each group of scenes, at the `points` among their checkpoints."""
    rows = []
    for name, sessions in (groups | {"**All**": [one for group in groups.values() for one in group]}).items():
        outlooks = [one["outlooks"][at] for one in sessions for at in points]
        truth, said, low, done = (
            np.array([each[key] for each in outlooks]) for key in ("truth", "accuracy", "accuracy_low", "done")
        )
        finished = [one["outlooks"][-1]["done"] for one in sessions if one["outlooks"][-1]["truth"] >= 0.99]
        rows.append(
            [
                name,
                len(truth),
                f"{np.mean(truth >= low):.1%}",
                f"{100 * np.abs(said - truth).mean():.1f}",
                f"{100 * (said - truth).mean():+.1f}",
                f"{np.sum(done & (truth < 0.95))} of {done.sum()}",
                f"{sum(finished)} of {len(finished)}",
                f"{min(one['idf1'][-1] - one['idf1'][0] for one in sessions):+.1f}",
            ]
        )
    columns = ["Points", "Bound holds", "Mean error", "Bias", "Done below 95%", "Done at 99%", "Least gain in IDF1"]
    print_table(["Scenes", *columns], rows)


def report_intervals(sessions: list[dict]) -> None:
    rows = []
    for at, count in enumerate(INTERVALS_AT):
        near, inside, width = np.array([row for one in sessions if one["intervals"] for row in one["intervals"][at]]).T
        cells = (f"{inside[near == kind].mean():.0%}, {np.median(width[near == kind]):.0%} wide" for kind in (0, 1))
        rows.append([count, *cells, f"{inside.mean():.0%} of {len(inside)}"])
    print_table(["Answers", "Distance", "Time near", "Both"], rows)


def _shared(tracks: np.ndarray, identity: np.ndarray) -> np.ndarray:
    shared = np.zeros((tracks.max() + 1, identity.max() + 1))
    np.add.at(shared, (tracks, identity), 1)
    return shared[1:, 1:]
