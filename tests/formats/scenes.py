"""Objects that wander far apart, and the files that people bring them in."""

from dataclasses import dataclass, replace
from xml.etree import ElementTree

import numpy as np
import pandas as pd

from tests.formats import samples


@dataclass(frozen=True)
class Scene:
    """A row for each detection. `label` is what the file calls its `animal`."""

    frame: np.ndarray
    animal: np.ndarray
    label: np.ndarray
    position: np.ndarray

    def where(self, keep):
        return Scene(*(values[keep] for values in vars(self).values()))

    def swapped(self, start):
        """Animals 0 and 1 trade labels from a frame on."""
        return replace(self, label=np.where((self.frame >= start) & (self.label < 2), 1 - self.label, self.label))

    def moved(self, rows, by):
        return replace(self, position=self.position + np.outer(rows, by))

    def table(self, **columns):
        frame = pd.DataFrame({"frame": self.frame, "x": self.position[:, 0], "y": self.position[:, 1]} | columns)
        return frame.to_csv(index=False).encode()

    def animals_in(self, source):
        """The animal of each of a source's detections."""
        places = np.column_stack([self.frame * 1e4, self.position])
        found = source.detections
        frame = found.frame - found.frame.min() + self.frame.min()
        distance = np.linalg.norm(np.column_stack([frame * 1e4, found.position])[:, None] - places, axis=2)
        return self.animal[distance.argmin(axis=1)]

    def truth(self, source):
        """The true tracks, each with the number of the identity that its animal had first."""
        animals, numbers = self.animals_in(source), source.detections.identity_number
        if numbers is None:
            return animals + 1
        rows = np.argsort(source.detections.frame, kind="stable")[::-1]
        first = {animals[row]: numbers[row] for row in rows if numbers[row]}
        return np.array([first[animal] for animal in animals])


def wandering(animals, frames=40, apart=200, seed=0):
    random = np.random.default_rng(seed)
    velocity = random.normal(0, 1, (1, animals, 2)) + random.normal(0, 0.15, (frames, animals, 2)).cumsum(axis=0)
    homes = np.column_stack([300 + apart * np.arange(animals), 300 + apart * (np.arange(animals) % 2)])
    position = homes + velocity.cumsum(axis=0) + random.normal(0, 0.3, velocity.shape)
    frame, animal = np.divmod(np.arange(frames * animals), animals)
    return Scene(frame, animal, animal, position.reshape(-1, 2).round(2))


def handed_over(scene, animal, frame, new):
    """Another animal, with another label, goes on where one was last seen."""
    rows = (scene.animal == animal) & (scene.frame >= frame)
    return replace(scene, animal=np.where(rows, new, scene.animal), label=np.where(rows, new, scene.label))


def dividing(frames=30, at=(12, 29)):
    """Cells, of which the first few divide. Also each cell's mother, or -1."""
    scene, mothers = wandering(len(at) + 1, frames), [-1] * (len(at) + 1)
    for cell, frame in enumerate(at):
        late = scene.where((scene.animal == cell) & (scene.frame >= frame))
        parts = [scene.where((scene.animal != cell) | (scene.frame < frame))]
        for side in (-1, 1):
            daughter = np.full(len(late.frame), len(mothers))
            parts.append(replace(late, animal=daughter, label=daughter).moved(late.frame - frame + 4, (side, 0)))
            mothers.append(cell)
        scene = Scene(*map(np.concatenate, zip(*(vars(part).values() for part in parts), strict=True)))
    return scene.where(np.argsort(scene.frame, kind="stable")), np.array(mothers)


def parent_rows(scene, mothers):
    """Each row's predecessor in its lineage, or -1."""
    last, parents = {}, []
    for row, cell in enumerate(scene.animal.tolist()):
        parents.append(last.get(cell, last.get(mothers[cell], -1)))
        last[cell] = row
    return np.array(parents)


def deeplabcut(scene, names, frames=None, likelihood=0.9, blank=np.nan):
    poses = scene.position[:, None] + samples.SHAPE
    values = np.full((frames or scene.frame.max() + 1, len(names), 3, 3), blank)
    scores = np.broadcast_to(np.reshape(likelihood, (-1, 1)), poses.shape[:2])
    values[scene.frame, scene.label] = np.dstack([poses.round(2), scores])
    levels = {"scorer": ["net"], "individuals": names, "bodyparts": samples.NODES, "coords": ["x", "y", "likelihood"]}
    header = pd.MultiIndex.from_product(levels.values(), names=levels)
    return pd.DataFrame(values.reshape(len(values), -1), columns=header)


def box(x, y, more="", inside=""):
    edges = f'xtl="{x - 10:.2f}" ytl="{y - 20:.2f}" xbr="{x + 10:.2f}" ybr="{y + 20:.2f}"'
    return f'<box {more} occluded="0" {edges}>{inside}</box>'


def cvat(scene, labels=None, source="auto", inside=lambda label: "", meta=""):
    tracks = ""
    for label in np.unique(scene.label).tolist():
        own = scene.where(scene.label == label)
        boxes = (
            box(x, y, f'frame="{t}" outside="0" keyframe="1"', inside(label))
            for t, (x, y) in zip(own.frame, own.position, strict=True)
        )
        title = labels[label] if labels else "player"
        tracks += f'<track id="{label}" label="{title}" source="{source}">{"".join(boxes)}</track>'
    return f"<annotations><meta><task>{meta}</task></meta>{tracks}</annotations>".encode()


def visible(data):
    """Each CVAT track and its shapes that are in view."""
    tracks = ElementTree.fromstring(data).iterfind("track")
    return [(track, [shape for shape in track if shape.get("outside") == "0"]) for track in tracks]


def trackmate(scene, parents):
    spots = "".join(
        f'<SpotsInFrame frame="{t}"><Spot ID="{row}" FRAME="{t}" POSITION_X="{x}" POSITION_Y="{y}"/></SpotsInFrame>'
        for row, (t, (x, y)) in enumerate(zip(scene.frame, scene.position, strict=True))
    )
    root = np.arange(len(parents))
    edges = {}
    for row in np.flatnonzero(parents >= 0):
        root[row] = root[parents[row]]
        edges.setdefault(root[row], []).append(f'<Edge SPOT_SOURCE_ID="{parents[row]}" SPOT_TARGET_ID="{row}"/>')
    tracks = "".join(f'<Track name="Cell {k}" TRACK_ID="{10 + k}">{"".join(own)}</Track>' for k, own in edges.items())
    return f"<TrackMate><Model><AllSpots>{spots}</AllSpots><AllTracks>{tracks}</AllTracks></Model></TrackMate>".encode()
