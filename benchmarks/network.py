"""A small network trained on the video, against the descriptors that Unswap learns without one. Needs PyTorch.

    python -m benchmarks.network DATA [--scenes NAME ...] [--steps 1500]

Both get the same cut-outs and the same certainties: two of one stretch of obvious links are one object, and two seen at
once are not. The network has three convolutions and a contrastive loss, and the light is varied as it learns.
"""

import argparse
import time
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from unittest.mock import patch

import numpy as np
import torch
from torch import nn
from torch.nn import functional

from benchmarks import scenes
from benchmarks.recognition import named_rightly, track
from unswap.arrays import Floats, Ints
from unswap.detections import Detections
from unswap.simulation import Annotator
from unswap.video import appearance, describe, markings, patches
from unswap.video.bodies import ACROSS, ALONG, SECTIONS
from unswap.video.colours import Colours
from unswap.video.index import Pixels
from unswap.video.markings import Markings

BATCH, DIMENSIONS, TEMPERATURE = 48, 24, 0.15


class Network:
    """Stands in for the `plain` way to describe `detections`."""

    def __init__(self, plain: Markings | Colours, detections: Detections, steps: int) -> None:
        self.zoom, self._plain, self._detections, self._steps = plain.zoom, plain, detections, steps

    def measure(self, pictures: Iterator[tuple[Ints, Pixels]]) -> Iterator[tuple[Ints, Floats]]:
        if isinstance(self._plain, Markings):
            yield from self._plain.measure(pictures)
            return
        for rows, pixels in pictures:
            cut, weight = patches.cut(pixels, self._plain._boxes, rows, self._plain._background)
            masked = (np.sqrt(cut / 255) - 0.5) * np.sqrt(weight)[..., None]
            yield rows, masked.reshape(len(rows), -1).astype(np.float32)

    def learn(self, rows: Ints, measured: Floats) -> None:
        seen = np.isfinite(measured[:, 0])
        if isinstance(self._plain, Markings):
            self._plain.learn(rows, measured)  # for which end is the head
        stretch = markings._stretches(self._detections, rows[~seen])[rows[seen]]
        self._train(self._images(measured[seen]), stretch, self._detections.frame[rows[seen]])

    def describe(self, measured: Floats) -> Floats:
        with torch.no_grad():
            parts = [self._layers(part) for part in self._images(np.nan_to_num(measured)).split(512)]
        return np.where(np.isfinite(measured[:, :1]), functional.normalize(torch.cat(parts)).numpy(), np.nan)

    def _images(self, measured: Floats) -> torch.Tensor:
        if isinstance(self._plain, Markings):
            shades, tints = np.split(measured, [ALONG * ACROSS], axis=1)
            tints = tints.reshape(-1, SECTIONS, 1, 2)[:, np.arange(ALONG) * SECTIONS // ALONG].repeat(ACROSS, axis=2)
            images = np.concatenate([shades.reshape(-1, ALONG, ACROSS, 1), tints], axis=3)
            measured = np.where((shades @ self._plain._head < 0)[:, None, None, None], images[:, ::-1, ::-1], images)
        else:
            measured = measured.reshape(-1, patches.ROWS, patches.COLUMNS, 3)
        return torch.from_numpy(measured.astype(np.float32)).permute(0, 3, 1, 2)

    def _train(self, images: torch.Tensor, stretch: Ints, frame: Ints) -> None:
        torch.manual_seed(0)
        rng, layers = np.random.default_rng(0), nn.Sequential()
        for before, after, stride in ((3, 16, 1), (16, 32, 2), (32, 48, 2)):
            layers.extend([nn.Conv2d(before, after, 3, stride, 1), nn.BatchNorm2d(after), nn.ReLU()])
        layers.extend([nn.AdaptiveAvgPool2d((8, 1)), nn.Flatten(), nn.Linear(8 * 48, DIMENSIONS)])
        optimiser = torch.optim.AdamW(layers.parameters())
        schedule = torch.optim.lr_scheduler.OneCycleLR(optimiser, 5e-3, total_steps=self._steps)
        order = np.lexsort((frame, stretch))
        _, first, of, size = np.unique(stretch[order], return_index=True, return_inverse=True, return_counts=True)
        start, end = frame[order[first]], frame[order[first + size - 1]]
        lasting = np.flatnonzero(size >= 5)
        for _ in range(self._steps):
            moments = frame[order[rng.choice(np.flatnonzero(size[of] >= 5), BATCH)]][:, None]
            chosen = lasting[np.nonzero((start[lasting] <= moments) & (end[lasting] >= moments))[1][:BATCH]]
            batch = images[order[first[chosen] + rng.integers(size[chosen], size=(2, len(chosen)))].ravel()]
            light = 1 + 0.05 * torch.randn(len(batch), 1, 1, 1)
            one, other = functional.normalize(layers(batch * light)).chunk(2)
            at_once = (start[chosen, None] <= end[chosen]) & (end[chosen, None] >= start[chosen])
            known = at_once & (chosen[:, None] != chosen) | np.eye(len(chosen), dtype=bool)
            likeness = (one @ other.T / TEMPERATURE).masked_fill(torch.from_numpy(~known), -torch.inf)
            optimiser.zero_grad()
            functional.cross_entropy(likeness, torch.arange(len(chosen))).backward()
            optimiser.step()
            schedule.step()
        self._layers = layers.eval()


def by_network(detections: Detections, video: Path, steps: int) -> Floats:
    apply = appearance._apply
    with patch.object(appearance, "_apply", lambda plain, *rest: apply(Network(plain, detections, steps), *rest)):
        return describe(detections, video, 1)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("data", type=Path)
    parser.add_argument("--scenes", nargs="+", default=[])
    parser.add_argument("--steps", type=int, default=1500)
    options = parser.parse_args()
    torch.set_num_threads(1)
    print("| Scene | Descriptor | Named rightly | IDF1 | CPU, s |\n|---|---|--:|--:|--:|")
    for scene in (*scenes.load(options.data, group="video"), *scenes.load(options.data)):
        if not scene.video or (options.scenes and scene.name not in options.scenes):
            continue
        detections, video = scene.detections, scene.video
        identity = Annotator(detections, scene.truth, scene.radius, least_overlap=0.5).identity
        for name in ("Plain", "Network"):
            started = time.process_time()
            found = describe(detections, video, 1) if name == "Plain" else by_network(detections, video, options.steps)
            seconds, named = time.process_time() - started, named_rightly(found, detections.frame, identity)
            idf1 = np.array([track(scene, replace(detections, embedding=found), seed)[0] for seed in range(3)])
            print(f"| {scene.name} | {name} | {named:.3f} | {scenes.spread(idf1)} | {seconds:.0f} |", flush=True)


if __name__ == "__main__":
    main()
