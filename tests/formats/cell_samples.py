"""Scenes as cell trackers save them. Nothing here uses Unswap's writers."""

import io
import json

import numpy as np
import pandas as pd
import tifffile
import zarr

from tests.formats import samples, scenes

SCENE = scenes.Scene(samples.FRAME, samples.ANIMAL, samples.LABEL, samples.CENTRE)
NO_MOTHERS = np.full(samples.ANIMALS, -1)
FIRST_LABEL = 11


def images(scene, labels=None):
    """Four pixels for each object, whose mean is its place to a quarter of a pixel."""
    width, height = scene.position.max(axis=0).astype(int) + 10
    movie = np.zeros((scene.frame.max() + 1, height, width), np.uint16)
    labels = scene.label + FIRST_LABEL if labels is None else labels
    for frame, label, (x, y) in zip(scene.frame, labels, np.round(scene.position * 4).astype(int), strict=True):
        rows = (y - 6) // 4 + np.arange(4) + (np.arange(4)[::-1] < (y - 6) % 4)
        movie[frame, rows, x // 4 + (np.arange(4) < x % 4)] = label
    return movie


def tiff(array, **options):
    tifffile.imwrite(file := io.BytesIO(), array, compression="zlib", photometric="minisblack", **options)
    return file.getvalue()


def label_stack(scene=SCENE):
    return tiff(images(scene), imagej=True, resolution=(4, 4), metadata={"axes": "TYX", "unit": "um"})


def label_files(scene=SCENE):
    return samples.zipped({f"well3_t{t}_cp2_masks.tif": tiff(image) for t, image in enumerate(images(scene))})


def ctc(scene=SCENE, mothers=NO_MOTHERS):
    """After a gap, a cell goes on under a new label, as an only child."""
    labels, lines, latest = np.zeros(len(scene.frame), int), {}, {}
    for row, (frame, cell) in enumerate(zip(scene.frame.tolist(), scene.label.tolist(), strict=True)):
        if cell not in latest:
            latest[cell] = cell + FIRST_LABEL
            lines[latest[cell]] = [frame, frame, latest.get(mothers[cell], 0)]
        elif lines[latest[cell]][1] < frame - 1:
            lines[100 + row], latest[cell] = [frame, frame, latest[cell]], 100 + row
        labels[row], lines[latest[cell]][1] = latest[cell], frame
    files = {f"01_GT/TRA/man_track{t:03}.tif": tiff(image) for t, image in enumerate(images(scene, labels))}
    text = "".join(f"{label} {a} {b} {parent}\n" for label, (a, b, parent) in lines.items())
    return samples.zipped(files | {"01_GT/TRA/man_track.txt": text})


def predecessors(scene, mothers):
    return scenes.parent_rows(scenes.Scene(scene.frame, scene.label, scene.label, scene.position), mothers)


def geff(scene=SCENE, mothers=NO_MOTHERS, version=2):
    files, before = {}, predecessors(scene, mothers)
    group = zarr.create_group(zarr.storage.MemoryStore(files), path="movie.zarr/tracks.geff", zarr_format=version)
    ends = np.column_stack([before, np.arange(len(before))])[before >= 0]
    nodes = {"t": scene.frame, "row": scene.position[:, 1], "col": scene.position[:, 0]}
    nodes |= {"cell": scene.label + FIRST_LABEL, "brightness": np.arange(len(before)) / 2}
    properties = {"nodes": nodes, "edges": {"cost": ends[:, 1] / 4}}
    group.create_array("nodes/ids", data=(500 + np.arange(len(before))).astype(np.uint32))
    group.create_array("edges/ids", data=(500 + ends).astype(np.uint32))
    about = {"geff_version": "1.0", "directed": True, "track_node_props": {"tracklet": "cell"}}
    about["axes"] = [{"name": "t", "type": "time"}, *({"name": name, "type": "space"} for name in ("row", "col"))]
    for kind, arrays in properties.items():
        about[f"{kind[:-1]}_props_metadata"] = {k: {"identifier": k, "dtype": v.dtype.name} for k, v in arrays.items()}
        for name, values in arrays.items():
            group.create_array(f"{kind}/props/{name}/values", data=values)
    group.attrs["geff"] = about
    return samples.zipped({name: buffer.to_bytes() for name, buffer in files.items()})


def napari(scene=SCENE, mothers=NO_MOTHERS):
    np.savetxt(file := io.BytesIO(), np.column_stack([scene.label + FIRST_LABEL, scene.frame, scene.position[:, ::-1]]))
    graph = {cell + FIRST_LABEL: [mother + FIRST_LABEL] for cell, mother in enumerate(mothers.tolist()) if mother >= 0}
    return samples.zipped({"data.txt": file.getvalue(), "graph.json": json.dumps(graph)})


def track_table(scene, mothers):
    return scene.table(track_id=scene.label + 1, parent_track_id=mothers[scene.label] + 1)


def node_table(scene, mothers):
    before = predecessors(scene, mothers)
    return scene.table(id=500 + np.arange(len(before)), parent_id=np.where(before < 0, -1, 500 + before))


def ultrack(scene, mothers):
    """Both kinds of parent, and the root of each tree."""
    table = pd.read_csv(io.BytesIO(node_table(scene, mothers)))
    mother = mothers[scene.label]
    root = np.where(mother < 0, scene.label, mother) + 1
    more = {"track_id": scene.label + 1, "parent_track_id": np.where(mother < 0, -1, mother + 1), "root": root}
    return table.assign(**more).to_csv(index=False).encode()


def tree_table(scene, mothers):
    """Nodes, whose track is their whole lineage."""
    root = np.where(mothers[scene.label] < 0, scene.label, mothers[scene.label])
    return pd.read_csv(io.BytesIO(node_table(scene, mothers))).assign(track=root + 1).to_csv(index=False).encode()


def trackmate(scene, mothers):
    return scenes.trackmate(scene, predecessors(scene, mothers))


def icy(scene, mothers):
    tracks = links = ""
    for cell in np.unique(scene.label).tolist():
        own = scene.where(scene.label == cell)
        spots = zip(own.frame, own.position, strict=True)
        body = "".join(f'<detection t="{t}" x="{x}" y="{y}" z="0" type="1"/>' for t, (x, y) in spots)
        tracks += f'<track id="{cell + 1}">{body}</track>'
        links += f'<link from="{mothers[cell] + 1}" to="{cell + 1}"/>' * int(mothers[cell] >= 0)
    return f"<root><trackgroup>{tracks}</trackgroup><linklist>{links}</linklist></root>".encode()
