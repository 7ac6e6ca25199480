"""Real scenes with truth, from a data folder laid out as docs/benchmarks.md describes."""

import csv
import importlib.util
import json
import shutil
import tempfile
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache, cached_property
from pathlib import Path
from types import ModuleType

import numpy as np

import unswap
from unswap import formats
from unswap.simulation import Annotator, Person


@dataclass(frozen=True)
class Scene:
    folder: Path

    @property
    def name(self) -> str:
        return self.folder.name

    @property
    def objects(self) -> int | None:
        return self._facts.get("objects")

    @property
    def radius(self) -> float | None:
        return self._facts.get("radius")

    @property
    def fps(self) -> float:
        return self._facts.get("fps", 30)

    @property
    def video(self) -> Path | None:
        return next(self.folder.glob("video.*"), None)

    @property
    def csv(self) -> bytes:
        return (self.folder / "detections.csv").read_bytes()

    @cached_property
    def source(self) -> formats.Source:
        return formats.read(self.folder / "detections.csv")

    @property
    def detections(self) -> unswap.Detections:
        return self.source.detections

    @cached_property
    def truth(self) -> unswap.Detections:
        return formats.read(self.folder / "truth.csv", options=formats.ReadOptions(identities="use")).detections

    @cached_property
    def true_step(self) -> float:
        """The 99th percentile of the distance that true objects move in a frame."""
        truth = self.truth
        order = np.lexsort((truth.frame, truth.identity))
        follows = (np.diff(truth.identity[order]) == 0) & (np.diff(truth.frame[order]) == 1)
        return float(np.percentile(np.linalg.norm(np.diff(truth.position[order], axis=0), axis=1)[follows], 99))

    @property
    def scorer(self) -> ModuleType:
        return _scorer(self.folder.parent.parent / "score.py")

    def annotator(self, error_rate: float = 0.0, seed: int = 0, person: Person | None = None) -> Annotator:
        return Annotator(self.detections, self.truth, self.radius, error_rate, seed, person=person, fps=self.fps)

    def by_frame(self, rows: np.ndarray) -> Iterator[tuple[np.ndarray, np.ndarray, np.ndarray]]:
        """In each frame: the true rows, those of `rows`, and the scorer's distances between them, which match to 1."""
        sides = (self.truth, np.arange(len(self.truth))), (self.detections, rows)
        frames, distances = np.union1d(self.truth.frame, self.detections.frame), self.scorer.distances
        true_places, places = (one.position if self.radius else np.hstack([one.position, one.size]) for one, _ in sides)
        groups = []
        for one, chosen in sides:
            order = chosen[np.argsort(one.frame[chosen], kind="stable")]
            groups.append(np.split(order, np.searchsorted(one.frame[order], frames[1:])))
        for true, found in zip(*groups, strict=True):
            yield true, found, distances(true_places[true], places[found], self.radius)

    def score_file(self, tracks_csv: Path) -> dict[str, float]:
        """IDF1, MOTA and switches, by the data folder's own scorer."""
        return self.scorer.score(self.folder, tracks_csv)

    def score(self, tracks: np.ndarray) -> dict[str, float]:
        with tempfile.TemporaryDirectory() as folder:
            formats.export("csv", Path(folder) / "tracks.csv", self.source, formats.Result(tracks))
            return self.score_file(Path(folder) / "tracks.csv")

    @cached_property
    def _facts(self) -> dict:
        return json.loads((self.folder / "scene.json").read_text())


def load(data: Path, names: list[str] | None = None, group: str = "scenes") -> list[Scene]:
    """The scenes under `data/GROUP` or `data/bench/GROUP`: those named, or all."""
    root = data / group if (data / group).is_dir() else data / "bench" / group
    return [Scene(root / name) for name in names or sorted(path.name for path in root.iterdir())]


def spread(values: np.ndarray) -> str:
    """The mean over seeds, and their range."""
    return f"{values.mean():.1f}" + (f" ({values.min():.1f} to {values.max():.1f})" if np.ptp(values) > 0.05 else "")


def lengthen(scene: Scene, times: int, folder: Path) -> Scene:
    """The scene played forwards and backwards `times` times, so that its motion and identities carry on."""
    longer = folder / "scenes" / f"{scene.name} x{times}"
    longer.mkdir(parents=True)
    shutil.copyfile(scene.folder / "scene.json", longer / "scene.json")
    shutil.copyfile(scene.folder.parent.parent / "score.py", folder / "score.py")
    first = int(min(scene.detections.frame.min(), scene.truth.frame.min()))
    last = int(max(scene.detections.frame.max(), scene.truth.frame.max()))
    for name in ("detections.csv", "truth.csv"):
        with (scene.folder / name).open(newline="") as source, (longer / name).open("w", newline="") as target:
            header, *rows = csv.reader(source)
            writer = csv.writer(target)
            writer.writerow(header)
            for lap in range(times):
                for frame, *rest in reversed(rows) if lap % 2 else rows:
                    within = first + last - int(frame) if lap % 2 else int(frame)
                    writer.writerow([within + lap * (last - first + 1), *rest])
    return Scene(longer)


@cache
def _scorer(path: Path) -> ModuleType:
    spec = importlib.util.spec_from_file_location("scorer", path)
    module = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(module)
    return module
