"""Unswap's GEFF files, through the package geff: `pip install geff && pytest benchmarks/geff_check.py`.

It is apart from the tests because geff needs an older numcodecs than Unswap is pinned to.
"""

import io

import geff
import networkx as nx
import numpy as np
import pytest
from geff.validate.data import ValidationConfig

from tests.formats import cell_samples, samples
from tests.formats.samples import export, read
from tests.formats.test_lineage import MOTHERS, SCENE, result
from tests.formats.test_lineage_tools import GAPPED, unpacked
from unswap import Division, formats


def validated(folder):
    geff.validate_structure(folder)
    return geff.read(folder, data_validation=ValidationConfig(graph=True, lineage=True, tracklet=True))[0]


def test_geff_validates_the_export(tmp_path):
    source = read(GAPPED.table(area=np.where(GAPPED.frame, 20.0, np.nan)))
    given = result(source, MOTHERS, GAPPED)
    given["tracks"][GAPPED.animal == 2] = 0
    divisions = [Division(1, (4, 5), 3, 0, (0, 0), 0.75), Division(2, (6, 7), 7, 0, (0, 0), 0.5)]
    graph = validated(unpacked(export("geff", source, divisions=divisions, **given), tmp_path))
    assert sorted(graph) == np.flatnonzero(GAPPED.animal != 2).tolist()
    chances = nx.get_edge_attributes(graph, "division_probability")
    found = {tuple(GAPPED.animal[list(edge)]): chance for edge, chance in chances.items()}
    assert found == {(0, 3): 0.75, (0, 4): 0.75, (1, 5): 0.5, (1, 6): 0.5}
    assert [graph.nodes[0][name] for name in "txy"] == [0, *GAPPED.position[0]]


@pytest.mark.parametrize("version", [2, 3])
def test_a_graph_that_geff_wrote_comes_back_valid_with_its_properties(version, tmp_path):
    graph, before = nx.DiGraph(), cell_samples.predecessors(SCENE, MOTHERS).tolist()
    for row, (t, cell, (x, y)) in enumerate(zip(SCENE.frame, SCENE.animal, SCENE.position, strict=True)):
        tree = cell if MOTHERS[cell] < 0 else MOTHERS[cell]
        outline = np.full((3 + row % 2, 2), float(row))
        graph.add_node(row, t=t * 5.0, x=x, y=y, cell=cell, tree=tree, note=f"n{row}", outline=outline)
    graph.add_edges_from((a, b, {"cost": b / 2}) for b, a in enumerate(before) if a >= 0)
    about = geff.GeffMetadata(
        directed=True,
        node_props_metadata={},
        edge_props_metadata={},
        track_node_props={"tracklet": "cell", "lineage": "tree"},
    )
    axes = {"axis_names": list("tyx"), "axis_types": ["time", "space", "space"], "axis_units": ["minute", None, None]}
    geff.write(graph, tmp_path / "in.geff", about, zarr_format=version, **axes)
    source = formats.read(tmp_path / "in.geff")
    assert (source.report.frame_range, round(1 / source.report.fps)) == ((0, 11), 300)
    removed = (SCENE.animal == 2) & (SCENE.frame == 5)
    changed = formats.Result(**result(source, [-1, -1, -1, -1, -1, 0, 0]), removed=removed)
    formats.export("original", file := io.BytesIO(), source, changed, tmp_path / "in.geff")
    back, kept = validated(unpacked(file.getvalue(), tmp_path / "out.geff")), np.flatnonzero(~removed).tolist()
    assert {row: (back.nodes[row]["note"], back.nodes[row]["outline"][0, 0]) for row in back} == {
        row: (f"n{row}", row) for row in kept
    }
    made = {tuple(SCENE.animal[list(edge)]) for edge in back.edges - graph.edges}
    assert made == {(0, 5), (0, 6), (2, 2)}
    assert nx.get_edge_attributes(back, "cost") == {edge: edge[1] / 2 for edge in back.edges & graph.edges}
    assert samples.groups(np.array([back.nodes[row]["cell"] + 1 for row in kept])) == samples.groups(
        SCENE.animal[kept] + 1
    )
