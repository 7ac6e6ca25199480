"""Statistics over the draws, against a plain reference, and results in pandas, xarray and movement."""

import io
import itertools
import math
import subprocess
import sys
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
import sleap_io

import unswap
from tests.formats import samples
from tests.library import scenes
from unswap import Draws, InputError, Posterior, formats


def plain(detections, tracks, numbers, near):
    """By (statistic, track, other), in the detections' units and frames."""
    places = zip(tracks.tolist(), detections.frame.tolist(), detections.position.tolist(), strict=True)
    paths = {number: {} for number in numbers}
    for track, frame, position in places:
        paths.get(track, {})[frame] = position
    found = {}
    for number, path in paths.items():
        distance = sum(math.dist(path[a], path[b]) for a, b in itertools.pairwise(sorted(path)))
        found["distance", number, None], found["time_seen", number, None] = distance, len(path)
        found["speed", number, None] = distance / (max(path) - min(path)) if len(path) > 1 else np.nan
    for a, b in itertools.combinations(numbers, 2):
        found["time_near", a, b] = sum(math.dist(paths[a][t], paths[b][t]) <= near for t in paths[a].keys() & paths[b])
    return found


def shuffled_posterior(objects, dimensions, seed=0):
    """Identities are dealt again every 10 frames, among more numbers than are reported. Segments interleave."""
    rng = np.random.default_rng(seed)
    detections, who = scenes.observe(rng.normal(0, 2, (objects, 40, dimensions)).cumsum(axis=1), missed=0.2)
    period = detections.frame // 10
    part = period * 2 + (period == 1) * (detections.frame % 3 == 0)
    numbers = np.r_[0, np.arange(1, objects + 1) * 1000]
    labels = np.array([[rng.permutation(numbers)[:objects] for _ in range(8)] for _ in range(30)])
    draws = Draws(part * objects + who - 1, labels.reshape(2, 15, -1).astype(np.int32))
    # As after an edit that the draws have not taken in: a swap in the middle of a segment.
    tracks = numbers[np.where((detections.frame > 24) & (who < 3), 3 - who, who)] * (who < objects)
    detections = replace(detections, frame=detections.frame * 2 + 7)
    return Posterior(detections=detections, tracks=tracks, draws=draws, ids=np.arange(len(who)), fps=25)


@pytest.mark.parametrize(("objects", "dimensions"), [(4, 2), (3, 3), (24, 2)])
def test_statistics_equal_a_plain_reference(objects, dimensions):
    posterior = shuffled_posterior(objects, dimensions)
    numbers, detections = sorted(set(posterior.tracks.tolist()) - {0}), posterior.detections
    value = plain(detections, posterior.tracks, numbers, near=8)
    drawn = [plain(detections, z, numbers, near=8) for z in posterior.draws.to_array().reshape(-1, len(detections))]
    rows = {(r.statistic, r.track, r.other_track): r for r in posterior.statistics(scale=0.5, unit="cm", near=4)}
    assert rows.keys() == {key for key in value if objects < 20 or key[0] != "time_near" or value[key]}
    units = {"distance": (0.5, "cm"), "speed": (12.5, "cm/s"), "time_seen": (0.04, "s"), "time_near": (0.04, "s")}
    for key, row in rows.items():
        factor, unit = units[key[0]]
        low, high = np.nanquantile([draw[key] for draw in drawn], [0.025, 0.975])
        expected = np.array([value[key], min(low, value[key]), max(high, value[key])]) * factor
        assert ([row.value, row.low, row.high], row.unit) == (pytest.approx(expected), unit)


def test_the_table_of_known_tracks():
    source = samples.read(b"frame,x,y\n0,0,0\n1,3,4\n3,3,10\n0,0,2\n1,30,2\n3,99,99\n")
    tracks = np.array([1, 1, 1, 2, 2, 5])
    about = {"draws": Draws(tracks, np.arange(6)[None, None]), "names": {2: "=Nemo, the fish"}}
    data = samples.export("statistics", source, tracks, **about, measuring=formats.Measuring(near=2))
    assert data.decode().splitlines() == [
        "statistic,track,name,other_track,other_name,value,low,high,unit,within",
        "distance,1,1,,,11,11,11,units,",
        'distance,2,"\'=Nemo, the fish",,,30,30,30,units,',
        "distance,5,5,,,0,0,0,units,",
        "speed,1,1,,,3.66666667,3.66666667,3.66666667,units/frame,",
        'speed,2,"\'=Nemo, the fish",,,30,30,30,units/frame,',
        "time_seen,1,1,,,3,3,3,frames,",
        'time_seen,2,"\'=Nemo, the fish",,,2,2,2,frames,',
        "time_seen,5,5,,,1,1,1,frames,",
        'time_near,1,1,2,"\'=Nemo, the fish",1,1,1,frames,2',
        "time_near,1,1,5,5,0,0,0,frames,2",
        'time_near,2,"\'=Nemo, the fish",5,5,0,0,0,frames,2',
    ]
    assert samples.export("statistics", source, tracks * 0, **about).count(b"\n") == 1
    assert samples.export("statistics", source, np.minimum(tracks, 2) % 2, **about).count(b"\n") == 4


@pytest.mark.parametrize("given", [{"scale": 2}, {"unit": "cm"}, {"near": 0}, {"scale": math.nan, "unit": "cm"}])
def test_a_senseless_scale_is_refused(given):
    with pytest.raises(InputError, match=r"scale|near"):
        shuffled_posterior(3, 2).statistics(**given)


def test_any_function_is_summarised_and_labels_are_matched():
    posterior = shuffled_posterior(3, 2)
    counts = (posterior.draws.to_array() == 2000).sum(axis=2).ravel()
    number = posterior.summarise(lambda tracks: (tracks == 2000).sum(), level=0.5)
    assert (number.value, number.low) == ((posterior.tracks == 2000).sum(), np.quantile(counts, 0.25))
    assert number.draws.tolist() == counts.tolist()
    by_name = posterior.summarise(lambda tracks: posterior.to_dataframe(tracks)["name"].value_counts(), level=0.5)
    assert (by_name.value["2000"], by_name.high["2000"]) == (number.value, number.high)
    with pytest.raises(InputError, match="dict by track"):
        posterior.summarise(np.unique)


def test_answers_narrow_an_interval_onto_the_truth():
    detections, truth = scenes.observe(scenes.meetings())
    tracker, first = unswap.Tracker(detections, objects=2), scenes.row_of(detections, truth, 1, 0)

    def mean_height(tracks):
        return detections.position[tracks == tracks[first], 1].mean()

    before = tracker.summarise(mean_height)
    scenes.answer_from_truth(tracker, truth, 6)
    after = tracker.summarise(mean_height)
    assert before.low < mean_height(truth) < before.high
    assert after.high - after.low < (before.high - before.low) / 5
    assert after.value == pytest.approx(mean_height(truth), abs=0.5)


def downloaded(source):
    tracks = samples.animals_of(source) + 1
    about = {"draws": Draws(tracks, np.array([[[0, 1, 2, 3], [0, 2, 1, 0]]])), "confidence": tracks / 4}
    return samples.export("draws", source, tracks, names={1: "Zoë"}, **about)


def test_exported_draws_stand_alone():
    source = samples.read(b"frame,x,y\n0,10,5\n1,,\n2,30,90\n")
    archive = np.load(io.BytesIO(data := downloaded(source)))
    assert archive["z"].tolist() == [[[1, 0, 2], [2, 0, 1]]]
    np.testing.assert_array_equal(archive["position"], [[10, 5], [np.nan, np.nan], [30, 90]])
    assert (archive["frame"][archive["kept"]].tolist(), archive["track_names"].tolist()) == ([0, 2], ["Zoë", "2"])
    expected = {"detection": [0, 2], "frame": [0, 2], "track": [1, 2], "name": ["Zoë", "2"]}
    expected |= {"x": [10.0, 30.0], "y": [5.0, 90.0], "confidence": [0.25, 0.5]}
    pd.testing.assert_frame_equal(Posterior.load(io.BytesIO(data)).to_dataframe(), pd.DataFrame(expected))
    np.savez(bare := io.BytesIO(), z=archive["z"])
    for bad in (bare.getvalue(), data[:200], b"", b"frame,x,y\n"):
        with pytest.raises(InputError, match="cannot be loaded"):
            Posterior.load(io.BytesIO(bad))


def test_a_result_needs_neither_pandas_nor_the_sampler(tmp_path):
    (tmp_path / "draws.npz").write_bytes(downloaded(samples.source("csv")))
    code = """import sys; sys.modules.update(pandas=None, xarray=None, numba=None); import unswap
result = unswap.Posterior.load("draws.npz"); print(len(result.statistics())); result.to_xarray()"""
    done = subprocess.run([sys.executable, "-c", code], cwd=tmp_path, capture_output=True, text=True)
    assert done.stdout == "12\n" and done.stderr.endswith("pip install xarray\n")


def poses_at(fps):
    source = samples.source("sleap-csv")
    return replace(source, report=replace(source.report, fps=fps), skeleton=((0, 1), (0, 2)))


@pytest.mark.slow
def test_movement_takes_the_dataset_and_the_analysis_file(tmp_path):
    from movement.io import load_poses
    from movement.kinematics import compute_path_length
    from movement.validators.datasets import ValidPosesInputs

    source = poses_at(25.0)
    posterior = Posterior.load(io.BytesIO(downloaded(source)))
    dataset = posterior.to_xarray()
    ValidPosesInputs.validate(dataset)
    *_, keypoint, individual = dataset.position.dims
    assert (dataset[individual].values[0], dataset.time.values[-1]) == ("Zoë", 7 / 25)
    distances = [row.value for row in posterior.statistics() if row.statistic == "distance"]
    assert compute_path_length(dataset.position.mean(keypoint)).values == pytest.approx(distances)

    formats.export("sleap-analysis", tmp_path / "a.h5", source, formats.Result(posterior.tracks, names={1: "Zoë"}))
    assert load_poses.from_sleap_file(tmp_path / "a.h5", fps=25).equals(dataset.astype(np.float32))


@pytest.mark.parametrize(("key", "load"), [("sleap-analysis", sleap_io.load_analysis_h5), ("nwb", sleap_io.load_nwb)])
def test_sleap_io_loads_the_poses(key, load, tmp_path):
    source = poses_at(25.0)
    formats.export(key, tmp_path / "out", source, formats.Result(samples.animals_of(source) + 1))
    labels = load(str(tmp_path / "out"))
    assert (labels.skeleton.node_names, labels.skeleton.edge_inds) == (samples.NODES, [(0, 1), (0, 2)])
    instances = [instance for frame in labels for instance in frame]
    assert [labels.tracks.index(instance.track) for instance in instances] == samples.ANIMAL.tolist()
    np.testing.assert_allclose([instance.numpy() for instance in instances], samples.POSES)
