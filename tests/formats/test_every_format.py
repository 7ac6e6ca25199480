"""What holds for every format: it is recognised, read exactly, stored, and given back corrected."""

import dataclasses
import io
import json
import re
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

from tests.formats import samples
from tests.formats.samples import ANIMAL, SAMPLES, animals_of, assert_is_the_scene, export, read
from unswap import InputError, formats

every_sample = pytest.mark.parametrize("name", SAMPLES)


def test_every_format_has_a_sample():
    assert {sample.format for sample in SAMPLES.values()} == set(formats.FORMATS)


@every_sample
def test_is_recognised_and_read(name):
    source, sample = samples.source(name), SAMPLES[name]
    order = assert_is_the_scene(source)
    report = source.report
    assert (report.format, report.geometry, report.first_frame) == (sample.format, sample.geometry, sample.first_frame)
    assert (report.detections, report.frames, report.identities) == (23, 8, 3)
    assert report.detections + sum(item.count for item in report.left_out) == report.rows
    if sample.geometry == "boxes":
        np.testing.assert_allclose(source.detections.size, np.tile(samples.SIZE, (23, 1)))
    if sample.geometry == "poses":
        nodes = [source.keypoint_names.index(node) for node in samples.NODES]
        np.testing.assert_array_equal(source.detections.keypoints[order][:, nodes], samples.POSES)


@every_sample
def test_survives_storage(name):
    source, file = samples.source(name), io.BytesIO()
    source.save(file)
    file.seek(0)
    stored = formats.Source.load(file)
    for field in dataclasses.fields(source):
        old, new = getattr(source, field.name), getattr(stored, field.name)
        np.testing.assert_equal(*((vars(old), vars(new)) if field.name == "detections" else (old, new)))
    json.dumps(dataclasses.asdict(stored.report), allow_nan=False)


@every_sample
def test_the_original_comes_back_with_the_swap_undone(name):
    source = samples.source(name)
    corrected = export("original", source, animals_of(source) + 5, samples.data(name))
    again = read(corrected, **samples.options(name))
    assert_is_the_scene(again, ANIMAL)
    assert (again.report.format, again.suffix) == (source.report.format, source.suffix)
    assert set(again.identity_names) == set(source.identity_names)


@every_sample
def test_the_original_takes_more_tracks_and_awkward_names(name):
    source = samples.source(name)
    frame = source.detections.frame - source.report.first_frame
    tracks = np.where((animals_of(source) == 2) & (frame > 3), 9, animals_of(source) + 1)
    names = {1: '=1+1, "Zoë" <b>;\x00', 2: "same", 3: "same", 9: "ninth"}
    again = read(export("original", source, tracks, samples.data(name), names=names), **samples.options(name))
    assert samples.paths(again, again.detections.identity) == samples.paths(source, tracks)


@pytest.mark.parametrize("name", ["csv", "mot", "sleap-csv"])
@pytest.mark.parametrize(
    "key", [key for key, e in formats.EXPORTERS.items() if e.needs in (None, "confidence") and not e.is_of_lineage]
)
def test_exports_are_read_again(name, key):
    source = samples.source(name)
    if not formats.EXPORTERS[key].suits(source):
        with pytest.raises(InputError, match="does not suit"):
            export(key, source, ANIMAL + 1)
        return
    again = read(export(key, source, animals_of(source) + 1, confidence=np.ones(23)))
    if name == "sleap-csv" and again.report.geometry == "boxes":  # the box around a pose is off its centre
        again.detections.position[:, 0] -= 1.5
    assert_is_the_scene(again, ANIMAL)


def test_another_file_is_not_corrected():
    with pytest.raises(InputError, match="not the file that these detections were read from"):
        export("original", samples.source("mot"), ANIMAL + 1, samples.mot().split(b"\n", 1)[1])


def test_disagreement_is_where_the_file_swapped():
    source = samples.source("sleap-csv")
    tracks = np.where(samples.FRAME == 7, samples.LABEL, ANIMAL) + 1
    np.testing.assert_array_equal(source.disagrees(tracks), (ANIMAL < 2) & np.isin(samples.FRAME, (4, 5, 6)))
    assert source.track_names(tracks) == {1: "fly_a", 2: "fly_b", 3: "fly_c"}


@pytest.mark.parametrize("stored", [b"", b"PK\x03\x04 not a zip", b"\x80\x04N."])
def test_unusable_storage_is_an_input_error(stored):
    with pytest.raises(InputError, match="cannot be loaded"):
        formats.Source.load(io.BytesIO(stored))


def test_importing_loads_no_file_library():
    code = (
        "import sys, unswap.formats; print([m for m in ('pyarrow', 'h5py', 'openpyxl', 'pandas') if m in sys.modules])"
    )
    assert subprocess.run([sys.executable, "-c", code], capture_output=True, text=True).stdout.strip() == "[]"


def test_the_docs_name_every_format_export_and_option():
    page = "".join((Path(__file__).parents[2] / "docs" / name).read_text() for name in ("formats.md", "tools.md"))
    assert {*formats.FORMATS, *formats.EXPORTERS, *formats.OPTION_HELP} <= set(re.findall(r"`([\w-]+)`", page))
