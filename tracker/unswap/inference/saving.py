"""A tracker's state as one NumPy archive, with no pickled objects."""

import hashlib
import json
import zipfile
import zlib
from collections.abc import Iterable
from dataclasses import dataclass, fields
from itertools import groupby
from typing import IO, Any

import numpy as np

from unswap._core.scene import Scene
from unswap.answers.claims import Pair
from unswap.answers.constraints import Constraints
from unswap.arrays import Ints
from unswap.errors import InputError
from unswap.inference.lineage import saving as lineage_saving
from unswap.inference.lineage.state import LineageState
from unswap.inference.recognising import Recognition
from unswap.inference.state import Problem, State, Streams
from unswap.sampler import tracklets
from unswap.sampler.particles import Particles
from unswap.target.events import Events
from unswap.target.evidence.identities import Trust
from unswap.target.fitted import MODEL_VERSION, Parameters
from unswap.target.motion.camera import Camera
from unswap.target.pairs import PairFactors

VERSION = 3
# The columns that each version's fingerprint covers.
_FINGERPRINTED: dict[int, tuple[str, ...]] = {1: ("rows", "frame", "position", "size", "score")}
_FINGERPRINTED[2] = (*_FINGERPRINTED[1], "identity", "embedding", "number", "checked", "category", "area", "keypoints")
_FINGERPRINTED[2] += ("tag",)
_FINGERPRINTED[3] = _FINGERPRINTED[2]  # it adds lineages
_UNREADABLE = (OSError, ValueError, KeyError, TypeError, EOFError, NotImplementedError, zipfile.BadZipFile, zlib.error)


def write(file: IO[bytes], settings: dict[str, Any], state: State | LineageState, tracks: Ints, parents: Ints) -> None:
    fingerprint = _fingerprint(state.problem.scene, _FINGERPRINTED[VERSION])
    header = {"version": VERSION, "detections": fingerprint, "rounds": state.streams.used, **settings}
    header["model_version"] = None if state.outdated else MODEL_VERSION
    arrays: dict[str, Any] = {
        "header": np.frombuffer(json.dumps(header).encode(), np.uint8),
        "tracks": tracks.astype(np.int32),
        "baseline": state.first_track.astype(np.int32),
        "strand": state.first_tracklet,
        "forecast": np.array([(*pair, p_same) for pair, p_same in state.forecast.items()]),
        "refuted": np.array([(*pair, d) for pair, path in state.refuted.items() for d in path], np.int64),
    }
    if isinstance(state, LineageState):
        np.savez(file, **arrays, parents=parents.astype(np.int32), **lineage_saving.arrays_of(state))
    else:
        np.savez(file, **arrays, **_arrays_of(state))


def _arrays_of(state: State) -> dict[str, Any]:
    particles = state.particles
    flat, usual = particles.links.ravel(), particles.links[0, 0]
    # Draws mostly agree, so only their differences from the first are kept.
    differing = np.flatnonzero(particles.links != usual)
    arrays: dict[str, Any] = {
        "given": state.given.astype(np.int32),
        "held": tracklets.held_links(particles.tracklets).astype(np.int32),
        "sites": particles.known_sites,
        "suspects": state.suspects,
        "shape": particles.links.shape,
        "usual": usual,
        "differing": differing,
        "differences": flat[differing],
        **{f"appearance_{name}": value for name, value in vars(state.evidence).items()},
        **{f"recognised_{name}": value for name, value in vars(state.recognition.factors).items()},
        "by_looks": state.recognition.by_looks,
    }
    if state.parameters:
        arrays |= {"motion": state.parameters.motion, "clutter": state.parameters.clutter}
        arrays |= {f"camera_{name}": value for name, value in vars(state.parameters.camera).items()}
        arrays |= vars(state.parameters.events)
    if state.parameters and state.parameters.trust:
        arrays |= {f"trust_{name}": value for name, value in vars(state.parameters.trust).items()}
    return arrays


@dataclass(frozen=True)
class Saved:
    """An archive that has been read, and not yet matched with its detections."""

    header: dict[str, Any]
    arrays: dict[str, Any]

    def state(self, problem: Problem, streams: Streams, constraints: Constraints) -> State | LineageState:
        arrays = self.arrays
        if self.header["detections"] not in _fingerprints(problem.scene, self.header["version"]):
            raise InputError("this state was saved for other detections")
        streams.used = self.header["rounds"]
        shared: dict[str, Any] = {
            "problem": problem,
            "streams": streams,
            "first_tracklet": arrays["strand"],
            "first_track": arrays["baseline"].astype(np.int64),
            "forecast": {(int(a), int(b)): p_same for a, b, p_same in arrays["forecast"]},
            "refuted": _paths(arrays.get("refuted", ())),
        }
        if "lineage_model" in arrays:
            return lineage_saving.state_from(arrays, **shared)
        # The paper's model is the same in every release. Version 1 named no model, and had the first.
        outdated = problem.model is None and self.header.get("model_version", 1) != MODEL_VERSION
        outdated |= problem.dividing
        parameters = None if problem.model else problem.fitter.first_guess() if outdated else self._parameters()
        held = arrays["held"].astype(np.int64)
        weights, cap = constraints.on(problem.weights(parameters)), constraints.widen(problem.cap)
        particles = Particles(weights, held, arrays["sites"], cap, problem.chains)
        links = np.tile(arrays["usual"], (*arrays["shape"][:2], 1))
        links.ravel()[arrays["differing"]] = arrays["differences"]
        particles.links = links
        return State(
            **shared,
            parameters=parameters,
            constraints=constraints,
            given=arrays["given"].astype(np.int64) if "given" in arrays else problem.scene.given_links,
            particles=particles,
            suspects=arrays["suspects"],
            evidence=PairFactors(*(arrays[f"appearance_{name}"] for name in ("a", "b", "log_same"))),
            recognition=self._recognition(),
            outdated=outdated,
        )

    def _recognition(self) -> Recognition:
        if "by_looks" not in self.arrays:
            return Recognition()
        factors = PairFactors(*(self.arrays[f"recognised_{name}"] for name in ("a", "b", "log_same")))
        return Recognition(factors, float(self.arrays["by_looks"]))

    def _parameters(self) -> Parameters:
        arrays = self.arrays
        events = Events(*(arrays[part.name] for part in fields(Events)))
        trust = {name.removeprefix("trust_"): arrays[name][()] for name in arrays if name.startswith("trust_")}
        camera = Camera(*(arrays[f"camera_{part.name}"] for part in fields(Camera)))
        return Parameters(camera, arrays["motion"], arrays["clutter"], events, Trust(**trust) if trust else None)


def _paths(rows: Iterable[Ints]) -> dict[Pair, Ints]:
    return {
        pair: np.array([row[2] for row in group])
        for pair, group in groupby(rows, lambda row: (int(row[0]), int(row[1])))
    }


def read(file: IO[bytes]) -> Saved:
    try:
        with np.load(file) as archive:
            arrays = dict(archive)
        header = json.loads(arrays["header"].tobytes())
    except _UNREADABLE as error:
        raise InputError("this is not a saved tracker, or it is damaged") from error
    if header.get("version") not in _FINGERPRINTED:
        found = header.get("version")
        raise InputError(f"this tracker was saved in format {found}; this release reads those up to {VERSION}")
    return Saved(header, arrays)


def _fingerprints(scene: Scene, version: int) -> list[str]:
    """Version 1 was saved before poses were read with a score."""
    names = _FINGERPRINTED[version]
    return [_fingerprint(scene, names), *([_fingerprint(scene, names[:-1])] if version == 1 else [])]


def _fingerprint(scene: Scene, names: tuple[str, ...]) -> str:
    columns = (getattr(scene, name) for name in names)
    return hashlib.sha256(b"".join(column.tobytes() for column in columns if column is not None)).hexdigest()
