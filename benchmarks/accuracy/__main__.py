"""IDF1 against questions on real scenes, beside common trackers: python -m benchmarks.accuracy DATA.

Finished sessions are kept under benchmarks/out/accuracy; delete that folder after changing the tracker.
"""

import argparse
from pathlib import Path

import matplotlib.pyplot as plt
import numpy as np

from benchmarks import scenes
from benchmarks.accuracy import calibration, losses, runs, stopping
from benchmarks.accuracy.runs import CHECKPOINTS, SECONDS, VARIANTS
from benchmarks.scenes import spread
from benchmarks.serving import print_table

SHOWN = [CHECKPOINTS.index(count) for count in runs.SHOWN]
AFTER = [CHECKPOINTS.index(count) for count in (10, 25, 50, 100)]
IN_TIME = CHECKPOINTS.index(30)


def curves(sessions: list[list[dict]]) -> np.ndarray:
    """(scenes, seeds, checkpoints) IDF1."""
    return np.array([[session["idf1"] for session in seeds] for seeds in sessions])


def report_scenes(real: list[scenes.Scene], seeds: int) -> None:
    sessions = [[runs.session(scene, "impact", seed) for seed in range(seeds)] for scene in real]
    peers, idf1 = [runs.best_peer(scene) for scene in real], curves(sessions)[:, :, SHOWN]
    hota = np.array([[one["hota"] for one in found] for found in sessions]).mean(axis=1)
    theirs = np.array([[peer["idf1"], peer["hota"]] for peer in peers])

    def row(name: str, peer: str, theirs: np.ndarray, idf1: np.ndarray, hota: np.ndarray) -> list[str]:
        both = f"{theirs[1]:.1f}", " / ".join(f"{value:.1f}" for value in hota)
        return [name, f"{theirs[0]:.1f} {peer.split(',')[0]}".strip(), *map(spread, idf1.T), *both]

    rows = [row(scene.name, peers[at]["name"], theirs[at], idf1[at], hota[at]) for at, scene in enumerate(real)]
    rows.append(row("**Mean**", "", *(values.mean(axis=0) for values in (theirs, idf1, hota))))
    print_table(["IDF1", "Best peer", "No questions", "25", "100", "Its HOTA", "Our HOTA at 0 / 25 / 100"], rows)


def report_losses(by_group: dict[str, list[dict]]) -> None:
    means = {name: np.mean([one["losses"] for one in by_group[name]], axis=0) for name in ("scenes", "hard")}
    rows = [
        [f"{name}, {count} answers", *(f"{lost:.1f}" for lost in found[at])]
        for name, found in means.items()
        for at, count in enumerate(runs.SHOWN)
    ]
    print_table(["IDF1 lost", *losses.KINDS], rows)


def report_files(tracked: list[scenes.Scene], seeds: int) -> None:
    idf1 = curves([[runs.session(scene, "impact", seed) for seed in range(seeds)] for scene in tracked])
    given = [scene.score(scene.detections.identity)["idf1"] for scene in tracked]
    named = [
        *zip((scene.name for scene in tracked), given, idf1, strict=True),
        ("**Mean**", np.mean(given), idf1.mean(axis=0)),
    ]
    rows = [[name, f"{before:.1f}", *map(spread, own.T[[0, *AFTER[:2]]])] for name, before, own in named]
    print_table(["Result", "The file", "No questions", "10", "25"], rows)


def report_people(real: list[scenes.Scene], following: list[list[dict]], recognising: np.ndarray) -> None:
    idf1 = np.stack([[[one["idf1"] for one in seeds] for seeds in following], recognising[:, :, IN_TIME]], axis=1)
    named = [*zip((scene.name for scene in real), idf1, strict=True), ("**Mean**", idf1.mean(axis=0))]
    print_table([f"After {SECONDS} s", "Follower", "Recogniser"], [[name, *map(spread, own)] for name, own in named])


def report_long(long: list[scenes.Scene]) -> None:
    found = [(scene, runs.session(scene, "impact", 0)) for scene in long]
    rows = [[scene.name, *(one["idf1"][at] for at in SHOWN)] for scene, one in found]
    print_table(["Scene", "No questions", "25", "100"], rows)


def report_variants(sessions: dict[str, list[list[dict]]]) -> None:
    rows = []
    for name, found in sessions.items():
        flat = [session for seeds in found for session in seeds]
        gaps = np.concatenate([session["gaps"] for session in flat])
        rows.append(
            [
                name,
                *(spread(means) for means in curves(found).mean(axis=0).T[AFTER]),
                " / ".join(f"{gap:.0f}" for gap in np.percentile(gaps, [10, 50, 90])),
                f"{sum(session['not_objects'] for session in flat) / len(gaps):.1%}",
                f"{sum(session['unmet'] for session in flat)} of {len(gaps)}",
            ]
        )
    print_table(
        ["Mean IDF1 after", *(str(CHECKPOINTS[at]) for at in AFTER), "Gaps asked", "Not an object", "Answers unmet"],
        rows,
    )


def report_video(real: list[scenes.Scene], without: np.ndarray, seeds: int) -> None:
    rows = []
    for scene, plain in zip(real, without, strict=True):
        if scene.video:
            seen = curves([[runs.session(scene, "video", seed) for seed in range(seeds)]])[0]
            rows.append([scene.name, *(f"{plain[:, at].mean():.1f} → {seen[:, at].mean():.1f}" for at in SHOWN)])
    print_table(["Without → with video", "No questions", "25", "100"], rows)


def report_calibration(sessions: list[list[dict]], axes) -> None:
    p_same, same, clear = np.array([pair for seeds in sessions for one in seeds for pair in one["pairs"]]).T
    rows = []
    for name, chosen in (("Both ends clear", clear > 0), ("All, ends inside crossings too", clear >= 0)):
        p, y = p_same[chosen], same[chosen]
        error = calibration.expected_error(p, y)
        rows.append([name, len(p), f"{error:.3f}", f"{y[p > 0.99].mean():.1%}", f"{y[p < 0.01].mean():.1%}"])
        axes.plot(*calibration.reliability(p, y), "o-", label=name)
    axes.plot([0, 1], [0, 1], ":", color="grey")
    axes.set(xlabel="Chance of “same” in the draws", ylabel="Share that are the same object")
    print_table(["Pairs", "Count", "Calibration error", "Same, when over 0.99", "Same, when under 0.01"], rows)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path)
    parser.add_argument("--seeds", type=int, default=3, help="for the default strategy, on all but long/")
    parser.add_argument("--images", type=Path, default=Path("benchmarks/out"))
    arguments = parser.parse_args()
    groups = {name: scenes.load(arguments.data, group=name) for name in ("scenes", "tracked", "hard", "long")}
    real, seeds = (
        groups["scenes"],
        {name: arguments.seeds if name in ("impact", "follower") else 1 for name in VARIANTS},
    )
    usual = {
        name: [(scene, "impact", seed) for seed in range(1 if name == "long" else arguments.seeds) for scene in group]
        for name, group in groups.items()
    }
    wanted = [(scene, name, seed) for name in VARIANTS for seed in range(seeds[name]) for scene in real]
    wanted = [run for run in wanted if run[1] != "impact" and (run[0].video or run[1] != "video")]
    runs.run_all([run for group in usual.values() for run in group] + wanted)
    sessions = {
        name: [[runs.session(scene, name, seed) for seed in range(seeds[name])] for scene in real]
        for name in VARIANTS
        if name != "video"
    }
    following = sessions.pop("follower")
    by_group = {name: [runs.session(*run) for run in group] for name, group in usual.items()}
    report_files(groups["tracked"], arguments.seeds)
    report_people(real, following, curves(sessions["impact"]))
    report_long(groups["long"])
    report_losses(by_group)
    stopping.report(by_group, [at for at in range(len(CHECKPOINTS)) if at != IN_TIME])
    stopping.report_intervals([one for group in by_group.values() for one in group])
    peers = [runs.best_peer(scene) for scene in real]
    figure, (left, right) = plt.subplots(1, 2, figsize=(11, 4.2), layout="constrained")
    report_scenes(real, arguments.seeds)
    report_scenes(groups["hard"], arguments.seeds)
    report_variants(sessions)
    report_video(real, curves(sessions["impact"])[:, :1], 1)
    report_calibration(sessions["impact"], right)
    agreed = [one["converged"] for seeds in sessions["impact"] for one in seeds]
    print(f"\nThe chains agreed within the budget in {sum(agreed)} of {len(agreed)} first fits.")
    for name, found in sessions.items():
        left.plot(CHECKPOINTS, curves(found).mean(axis=(0, 1)), "o-", label=name)
    left.axhline(np.mean([peer["idf1"] for peer in peers]), color="grey", linestyle=":", label="best peer")
    left.set(xlabel="Simulated answers", ylabel="Mean IDF1")
    left.legend()
    right.legend()
    figure.savefig(arguments.images / "bench-accuracy.png", dpi=90)


if __name__ == "__main__":
    main()
