"""A tracker's state as one NumPy archive, with no pickled objects."""

import hashlib
import json
import zipfile
import zlib
from dataclasses import dataclass
from typing import IO, Any

import numpy as np

from unswap.arrays import Ints
from unswap.engine import Engine
from unswap.errors import InputError
from unswap.fitting.events import Events
from unswap.fitting.fit import Parameters
from unswap.sampler import segments
from unswap.sampler.evidence import Evidence
from unswap.sampler.population import Population
from unswap.scene import Scene

VERSION = 1


def write(file: IO[bytes], settings: dict[str, Any], engine: Engine, tracks: Ints) -> None:
    population, appearance = engine.population, engine.appearance
    header = {"version": VERSION, "detections": _fingerprint(engine.scene), "rounds": engine.rounds, **settings}
    flat, usual = population.links.ravel(), population.links[0, 0]
    # Draws mostly agree, so only their differences from the first are kept.
    differing = np.flatnonzero(population.links != usual)
    arrays: dict[str, Any] = {
        "header": np.frombuffer(json.dumps(header).encode(), np.uint8),
        "tracks": tracks.astype(np.int32),
        "baseline": engine.baseline.astype(np.int32),
        "strand": engine.strand,
        "forecast": np.array([(*pair, p_same) for pair, p_same in engine.forecast.items()]),
        "held": segments.held_links(population.segments).astype(np.int32),
        "sites": population.known_sites,
        "suspects": engine.suspects,
        "shape": population.links.shape,
        "usual": usual,
        "differing": differing,
        "differences": flat[differing],
        **{f"appearance_{name}": value for name, value in vars(appearance).items()},
    }
    if engine.parameters:
        arrays |= {"motion": engine.parameters.motion, "entries": engine.parameters.entries}
        arrays |= vars(engine.parameters.events)
    np.savez(file, **arrays)


@dataclass(frozen=True)
class Saved:
    header: dict[str, Any]
    arrays: dict[str, Any]

    def restore(self, engine: Engine) -> None:
        if self.header["detections"] != _fingerprint(engine.scene):
            raise InputError("this state was saved for other detections")
        arrays, engine.rounds = self.arrays, self.header["rounds"]
        if "motion" in arrays:
            events = Events(arrays["arrivals"], arrays["departures"], arrays["gaps"])
            engine.parameters = Parameters(arrays["motion"], events, arrays["entries"])
        engine.suspects, engine.strand = arrays["suspects"], arrays["strand"]
        engine.forecast = {(int(a), int(b)): p_same for a, b, p_same in arrays["forecast"]}
        engine.baseline = arrays["baseline"].astype(np.int64)
        engine.appearance = Evidence(*(arrays[f"appearance_{name}"] for name in ("a", "b", "log_same")))
        held = arrays["held"].astype(np.int64)
        engine.population = Population(engine.weights(), held, arrays["sites"], engine.most_tracks, engine.chains)
        links = np.tile(arrays["usual"], (*arrays["shape"][:2], 1))
        links.ravel()[arrays["differing"]] = arrays["differences"]
        engine.population.links = links


def read(file: IO[bytes]) -> Saved:
    try:
        with np.load(file) as archive:
            arrays = dict(archive)
        header = json.loads(arrays["header"].tobytes())
    except (
        OSError,
        ValueError,
        KeyError,
        TypeError,
        EOFError,
        NotImplementedError,
        zipfile.BadZipFile,
        zlib.error,
    ) as error:
        raise InputError("this is not a saved tracker, or it is damaged") from error
    if header.get("version") != VERSION:
        raise InputError(f"this tracker was saved in format {header.get('version')}; this release reads {VERSION}")
    return Saved(header, arrays)


def _fingerprint(scene: Scene) -> str:
    columns = [scene.rows, scene.frame, scene.position, scene.size, scene.score]
    return hashlib.sha256(b"".join(column.tobytes() for column in columns if column is not None)).hexdigest()
