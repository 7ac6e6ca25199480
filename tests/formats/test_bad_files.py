"""No file runs code, reads another file, or passes a limit; and a damaged one gives a clear error."""

import gzip
import io
import json
import os
import pickle
import random
import zipfile

import h5py
import numpy as np
import pytest

from tests.formats import samples
from tests.formats.samples import SAMPLES, edited_hdf5, export, read, zipped
from unswap import InputError, formats
from unswap.formats import limits

HDF5 = [
    name for name, sample in SAMPLES.items() if formats.FORMATS[sample.format].suffix in (".slp", ".h5", ".nc", ".nwb")
]
SCRAPS = [b'"', b",", b"\n", b"-", b"e999", b"nan", b"\x00", b"\xff", b"<", b"[", b"9" * 30, b" ", b";", b"null", b"."]


class MakesFolder:
    def __init__(self, path):
        self.path = str(path)

    def __reduce__(self):
        return os.mkdir, (self.path,)


def test_pickles_are_never_loaded(tmp_path):
    payload, array = MakesFolder(tmp_path / "ran"), io.BytesIO()
    np.save(array, np.array([payload]))

    def plant(file):
        file["df_with_missing/table"].attrs["values_block_0_kind"] = np.bytes_(pickle.dumps(payload, 0))

    for data in (pickle.dumps(payload), array.getvalue(), edited_hdf5(samples.data("deeplabcut-table"), plant)):
        with pytest.raises(InputError, match=r"pickle.*refused"):
            read(data)
    assert not (tmp_path / "ran").exists()


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16"])
def test_xml_entities_are_refused(tmp_path, encoding):
    (tmp_path / "other.txt").write_text("other")
    for entity in (f'SYSTEM "{(tmp_path / "other.txt").as_uri()}"', '"ha"'):
        with pytest.raises(InputError, match="entities is refused"):
            read(f"<!DOCTYPE annotations [<!ENTITY e {entity}>]><annotations>&e;</annotations>".encode(encoding))


@pytest.mark.parametrize("way", ["link", "storage", "virtual"])
def test_hdf5_that_refers_to_another_file_is_refused(tmp_path, way):
    other = tmp_path / "other.h5"
    other.write_bytes(samples.data("idtrackerai-h5"))

    def refer(file):
        if way == "link":
            file["deep/down"] = h5py.ExternalLink(str(other), "trajectories")
            file["trajectories"] = h5py.SoftLink("/deep/down")
        elif way == "storage":
            file.create_dataset("trajectories", (8, 3, 2), "f8", external=[(str(other), 0, 384)])
        else:
            layout = h5py.VirtualLayout((8, 3, 2), "f8")
            layout[:] = h5py.VirtualSource(str(other), "trajectories", (8, 3, 2))
            file.create_virtual_dataset("trajectories", layout)

    with pytest.raises(InputError, match="other files is refused"):
        read(edited_hdf5(b"", refer))


@pytest.mark.parametrize("path", ["../det.txt", "/det.txt", "a\\..\\..\\det.txt", "C:det.txt"])
def test_a_zip_path_that_leads_outside_is_refused(path):
    with pytest.raises(InputError, match="leads outside"):
        read(zipped({path: samples.mot()}))


@pytest.mark.parametrize(
    ("limit", "value", "make", "message"),
    [
        ("MAX_BYTES", 100, samples.mot, "100 bytes"),
        ("MAX_BYTES", 5000, lambda: zipped({"det.txt": samples.mot() * 100}), "5,000 bytes, unpacked"),
        ("MAX_BYTES", 5000, lambda: gzip.compress(samples.mot() * 100), "5,000 bytes, unpacked"),
        ("MAX_MEMBERS", 5, samples.yolo, "5 files"),
        ("MAX_ROWS", 20, samples.mot, "20 rows"),
        ("MAX_ROWS", 20, lambda: samples.data("parquet"), "20 rows"),
        ("MAX_ROWS", 20, samples.cvat, "20 XML elements"),
        ("MAX_ROWS", 20, lambda: samples.data("coco-video"), "20 JSON lists"),
        ("MAX_COLUMNS", 5, samples.mot, "5 columns"),
        ("MAX_SHEET_CELLS", 50, lambda: samples.data("xlsx"), "50 cells"),
    ],
)
def test_limits(monkeypatch, limit, value, make, message):
    monkeypatch.setattr(limits, limit, value)
    with pytest.raises(InputError, match=f"over the limit of {message}"):
        read(make(), image_size=samples.IMAGE)


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: b"<a>" * 100_000, "64 levels of nesting"),
        (lambda: b"[" * 100_000, "64 levels of nesting"),
        (
            lambda: edited_hdf5(b"", lambda f: f.create_dataset("trajectories", (10**12, 8, 2), "f8", chunks=True)),
            "bytes, unpacked",
        ),
        (lambda: b"frame,x,y" + b",c" * 40_000 + b"\n1" * 100_000, "far shorter"),
        (lambda: zipped({"a.csv": zipped({"b.csv": samples.mot()})}), "archive inside an archive"),
        (lambda: zipped({"a.csv": samples.mot(), "b.csv": samples.mot()}), "option video to one of a.csv, b.csv"),
        (lambda: b"0 0.5 0.25 0.2 5.1e-05\n", "Zip the whole folder"),
        (lambda: b" \n", "it is empty"),
        (lambda: b"\0\0\0\x20ftypisom", "a video or an image"),
        (lambda: random.Random(0).randbytes(5000), "neither text nor"),
        (lambda: b"<html></html>", "XML, but none of the kinds"),
        (lambda: json.dumps({"frames": []}).encode(), "JSON, but none of the kinds"),
        (lambda: edited_hdf5(b"", lambda f: f.create_group("other")), "HDF5, but none of the kinds"),
    ],
)
def test_refusals_name_the_cause(make, message):
    with pytest.raises(InputError, match=message):
        read(make())


def test_damage_that_makes_the_hdf5_library_loop(monkeypatch):
    monkeypatch.setattr(limits, "HDF5_SECONDS", 2)
    data = samples.data("idtrackerai-h5")
    first_string = data.index(b"GCOL") + 16
    with pytest.raises(InputError, match="HDF5 file is damaged"):
        read(data[:first_string] + bytes(16) + data[first_string + 16 :])


def test_a_missing_file_is_named(tmp_path):
    with pytest.raises(InputError, match=r"gone\.csv: it cannot be opened"):
        formats.read(tmp_path / "gone.csv")


def damage(data, rng):
    """Cut the file short, or overwrite, insert, drop or repeat some of it."""
    data = bytearray(data)
    if rng.random() < 0.15:
        return bytes(data[: rng.randrange(len(data))])
    in_place = data.startswith((b"\x89HDF", b"PK", b"PAR1"))
    for _ in range(rng.choice([1, 1, 2, 8])):
        at, length = rng.randrange(len(data)), rng.choice([1, 1, 4, 30])
        piece = data[at : at + length]
        changes = [rng.randbytes(len(piece)), b"\xff" * len(piece)]
        data[at : at + length] = rng.choice(
            changes if in_place else [changes[0], b"", piece * 2, *rng.sample(SCRAPS, 4)]
        )
    return bytes(data)


def damage_member(data, rng):
    """Inside a zip, where the checksums would otherwise catch it first."""
    archive = zipfile.ZipFile(io.BytesIO(data))
    members = {name: archive.read(name) for name in archive.namelist()}
    name = rng.choice([name for name, content in members.items() if len(content) > 300] or list(members)[:8])
    return zipped(members | {name: damage(members[name], rng)})


def check_damaged(name, seed):
    """The file is refused by name; or it is read, accounts for every entry, and can be exported or says why not."""
    rng, data = random.Random(seed), samples.data(name)
    data = damage_member(data, rng) if data.startswith(b"PK") and seed % 2 else damage(data, rng)
    try:
        source = read(data, "damaged", **samples.options(name))
    except InputError as error:
        assert str(error).startswith("damaged: ") and len(str(error).encode()) < 5000, seed
        return False
    report = source.report
    assert report.detections + sum(item.count for item in report.left_out) == report.rows, seed
    json.dumps(report.lines(), ensure_ascii=False).encode()
    exporter = rng.choice([e for e in formats.exporters_for(source) if e.needs is None])
    for key in ("original", exporter.key):
        try:
            assert export(key, source, np.arange(report.detections) + 1, data), seed
        except InputError as error:
            assert str(error), seed
    return True


@pytest.mark.filterwarnings("error::RuntimeWarning")
@pytest.mark.parametrize("name", SAMPLES)
def test_damaged_files_give_a_clear_error(name, monkeypatch):
    monkeypatch.setattr(limits, "HDF5_SECONDS", 5)
    monkeypatch.setattr(limits, "MAX_CELLS", 10**6)
    outcomes = [check_damaged(name, seed) for seed in range(6 if name in HDF5 else 60)]
    assert not all(outcomes)
