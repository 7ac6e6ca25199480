"""How well appearance separates individuals, and how quickly frames are served.

    python -m benchmarks.video SCENES

SCENES holds a folder for each scene, with `detections.csv`, `truth.csv` and `video.*`, whose first image is frame 1.
"""

import argparse
import io
import time
from pathlib import Path

import numpy as np
from scipy.optimize import linear_sum_assignment

from unswap import Detections, formats
from unswap.arrays import Floats, Ints
from unswap.video import Video, describe, index_video
from unswap.video.patches import Boxes

GAPS = ((5, 14), (15, 49), (50, 149), (150, 300))
PAIRS = 2_000_000


def true_identities(detections: Detections, truth: Detections) -> Ints:
    """Matched one to one in each frame at an overlap of 0.5 or more; 0 for no match."""
    assert detections.size is not None and truth.size is not None and truth.identity is not None
    frame = np.concatenate([detections.frame, truth.frame])
    centre, size = np.vstack([detections.position, truth.position]), np.vstack([detections.size, truth.size])
    boxes = Boxes(frame, centre, size, np.ones(len(frame), bool), upright=True)
    identity = np.zeros(len(detections), np.int64)
    for number in np.unique(detections.frame):
        found, real = np.flatnonzero(detections.frame == number), np.flatnonzero(truth.frame == number)
        overlap = boxes.overlap(found[:, None], real + len(detections))
        rows, columns = linear_sum_assignment(overlap, maximize=True)
        good = overlap[rows, columns] >= 0.5
        identity[found[rows[good]]] = truth.identity[real[columns[good]]]
    return identity


def separation(embedding: Floats, frame: Ints, identity: Ints) -> list[float]:
    """For each range of gaps, the chance that a same pair is nearer than a different pair (the area under the ROC)."""
    a, b = np.random.default_rng(0).choice(np.flatnonzero((identity > 0) & np.isfinite(embedding[:, 0])), (2, PAIRS))
    areas = []
    for least, most in GAPS:
        chosen = (frame[b] - frame[a] >= least) & (frame[b] - frame[a] <= most)
        distance = np.linalg.norm(embedding[a[chosen]] - embedding[b[chosen]], axis=1)
        same = identity[a[chosen]] == identity[b[chosen]]
        areas.append(1 - np.searchsorted(np.sort(distance[~same]), distance[same]).mean() / (~same).sum())
    return areas


def seconds_per_jpeg(video: Video, numbers: list[int]) -> Floats:
    times = [time.perf_counter()]
    for number in numbers:
        video.image(number, longest=960).save(io.BytesIO(), "JPEG", quality=80)
        times.append(time.perf_counter())
    return np.diff(times)


def measure(path: Path) -> tuple[str, str]:
    detections = formats.read(path.with_name("detections.csv")).detections
    truth = formats.read(path.with_name("truth.csv"), options=formats.ReadOptions(identities="use")).detections
    started = time.perf_counter()
    index = index_video(path)
    indexed = time.perf_counter()
    embedding = describe(detections, path, 1, index=index)
    described = time.perf_counter()
    with Video(path, index) as video:
        playing = seconds_per_jpeg(video, list(range(index.frame_count)))
        jumping = seconds_per_jpeg(video, np.random.default_rng(0).integers(index.frame_count, size=100).tolist())
    areas = separation(embedding, detections.frame, true_identities(detections, truth))
    return (
        f"| {path.parent.name} | {' | '.join(f'{area:.3f}' for area in areas)} |",
        f"| {path.parent.name} | {index.width} x {index.height}, {index.frame_count} frames "
        f"| {indexed - started:.1f} s "
        f"| {np.median(jumping) * 1000:.0f} / {np.percentile(jumping, 95) * 1000:.0f} ms "
        f"| {1 / playing.mean():.0f} frames/s | {index.frame_count / (described - indexed):.0f} frames/s |",
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("scenes", type=Path)
    paths = sorted(parser.parse_args().scenes.glob("*/video.*"))
    if not paths:
        parser.error("no scene in that folder has a video")
    quality, speed = zip(*map(measure, paths), strict=True)
    print("| Scene | " + " | ".join(f"{least} to {most} frames apart" for least, most in GAPS) + " |")
    print("|---|--:|--:|--:|--:|", *quality, sep="\n", end="\n\n")
    print("| Scene | Video | Indexing | A random frame, median / 95th percentile | Playing | Appearance |")
    print("|---|---|--:|--:|--:|--:|", *speed, sep="\n")


if __name__ == "__main__":
    main()
