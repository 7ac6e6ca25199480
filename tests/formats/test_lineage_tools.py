"""What the field's own tools make of the lineages that are written."""

import io
import zipfile

import numpy as np
import pytest
import zarr

from tests.formats import cell_samples
from tests.formats.samples import export, read
from tests.formats.test_lineage import MOTHERS, SCENE, result

pytestmark = pytest.mark.slow

GAPPED = SCENE.where((SCENE.frame != 6) | (SCENE.animal == 2))


def unpacked(data, folder):
    zipfile.ZipFile(io.BytesIO(data)).extractall(folder)
    return folder


@pytest.mark.parametrize("key", ["ctc", "original"])
def test_traccuracy_agrees_on_the_divisions(key, tmp_path):
    from traccuracy.loaders import load_ctc_data

    source = read(data := cell_samples.ctc(GAPPED, np.full(7, -1)) if key == "original" else GAPPED.table())
    folder = unpacked(export(key, source, original=data, **result(source, MOTHERS, GAPPED)), tmp_path)
    loaded = load_ctc_data(str(next(folder.rglob("*_track.txt")).parent))

    def cell(node):
        about = loaded.graph.nodes[node]
        apart = np.linalg.norm(GAPPED.position - (about["x"], about["y"]), axis=1)
        return GAPPED.animal[np.flatnonzero((apart < 0.75) & (GAPPED.frame == about["t"]))].item()

    found = {cell(node): sorted(map(cell, loaded.graph.successors(node))) for node in loaded.get_divisions()}
    assert found == {0: [3, 4], 1: [5, 6]}
    assert (len(loaded.graph), len(loaded.graph.edges)) == (len(GAPPED.frame), len(GAPPED.frame) - 3)


@pytest.mark.parametrize("key", ["geff", "original"])
def test_a_graph_is_described_as_geffs_specification_asks(key, tmp_path):
    """`benchmarks/geff_check.py` runs the whole of geff's validation."""
    from geff_spec import GeffMetadata

    source = read(data := cell_samples.geff(GAPPED, np.full(7, -1), version=3))
    folder = unpacked(export(key, source, original=data, divisions=[], **result(source, MOTHERS, GAPPED)), tmp_path)
    root = next(folder.rglob("nodes")).parent
    about, group = GeffMetadata.read(root), zarr.open_group(root, mode="r")
    for kind, described in (("nodes", about.node_props_metadata), ("edges", about.edge_props_metadata)):
        stored = {name: each["values"] for name, each in group[f"{kind}/props"].groups()}
        assert {name: (each.dtype, len(group[f"{kind}/ids"][...])) for name, each in described.items()} == {
            name: (values.dtype.name, values.shape[0]) for name, values in stored.items()
        }
    assert (np.unique(group["edges/ids"][:, 0], return_counts=True)[1] == 2).sum() == 2
