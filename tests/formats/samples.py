"""One small scene, saved as each tool saves it. Nothing here uses Unswap's writers."""

import io
import json
import tempfile
import zipfile
from dataclasses import dataclass
from functools import cache
from importlib import import_module
from itertools import pairwise
from pathlib import Path

import h5py
import numpy as np
import pandas as pd
import sleap_io

from unswap import formats

FRAMES, ANIMALS = 8, 3
IMAGE = (800, 400)
SIZE = np.array([20.0, 10.0])
NODES = ["head", "left", "right"]
SHAPE = np.array([[6.0, 0.0], [-3.0, 2.5], [-3.0, -2.5]])

# Animal 2 is missed in frame 3. From frame 4 on, the file has animals 0 and 1 swapped.
FRAME, ANIMAL = np.array([(t, k) for t in range(FRAMES) for k in range(ANIMALS) if (t, k) != (3, 2)]).T
CENTRE = np.column_stack([100.25 + 150 * ANIMAL + 4.5 * FRAME, 50.5 + 80 * ANIMAL + 2 * FRAME])
LABEL = np.where((FRAME >= 4) & (ANIMAL < 2), 1 - ANIMAL, ANIMAL)
SCORE = 0.5 + (np.arange(len(FRAME)) * 7 % 16) / 32
POSES = CENTRE[:, None] + SHAPE
ROWS = list(zip(FRAME.tolist(), LABEL.tolist(), *CENTRE.T.tolist(), SCORE.tolist(), strict=True))


def read(data, name=None, **options):
    return formats.read(io.BytesIO(data), name, formats.ReadOptions(**options))


def export(key, source, tracks, original=None, **result):
    file = io.BytesIO()
    formats.export(key, file, source, formats.Result(np.asarray(tracks), **result), original and io.BytesIO(original))
    return file.getvalue()


def animals_of(source):
    """The true animal of each detection, which its height gives away."""
    return (source.detections.position[:, 1] // 80).astype(int)


def mended(source):
    """The true tracks, numbered as the tracker would: each by the identity that its animal had first."""
    animals, by_frame = animals_of(source), np.argsort(source.detections.frame, kind="stable")
    first = by_frame[np.unique(animals[by_frame], return_index=True)[1]]
    return source.detections.identity_number[first][animals]


def groups(labels):
    return {frozenset(np.flatnonzero(labels == label).tolist()) for label in set(labels) - {0}}


def paths(source, labels):
    """The places of each track's detections, whatever their order."""
    places = np.round(source.detections.position, 4).tolist()
    return sorted(sorted(places[row] for row in group) for group in groups(labels))


def text(rows, delimiter=","):
    return "".join(delimiter.join(map(str, row)) + "\n" for row in rows).encode()


def zipped(members):
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, data in members.items():
            archive.writestr(zipfile.ZipInfo(name), data, zipfile.ZIP_DEFLATED)
    return file.getvalue()


def unzipped(data):
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        return {name: archive.read(name) for name in archive.namelist() if not name.startswith("__MACOSX")}


def saved(suffix, save):
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "sample" + suffix)
        save(str(path))
        return path.read_bytes()


def loaded(data, suffix, load):
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "sample" + suffix)
        path.write_bytes(data)
        return load(str(path))


def edited_hdf5(data, edit):
    buffer = io.BytesIO(data)
    with h5py.File(buffer, "r+" if data else "w") as file:
        edit(file)
    return buffer.getvalue()


def dense(values):
    slots = np.full((FRAMES, ANIMALS, *values.shape[1:]), np.nan)
    slots[FRAME, LABEL] = values
    return slots


def table_frame():
    columns = {"frame": FRAME, "x": CENTRE[:, 0], "y": CENTRE[:, 1], "score": SCORE, "track": LABEL + 1}
    return pd.DataFrame(columns | {"remark": [f"seen, {row}" for row in range(len(FRAME))]})


def mot():
    return text((t + 1, k + 1, x - 10, y - 5, 20, 10, s, -1, -1, -1) for t, k, x, y, s in ROWS)


def trackpy():
    columns = {"y": CENTRE[:, 1], "x": CENTRE[:, 0], "mass": 300.5, "ecc": 0.1, "frame": FRAME, "particle": LABEL * 1.0}
    return pd.DataFrame(columns).to_csv().encode()


def supervision():
    header = ["x_min", "y_min", "x_max", "y_max", "class_id", "confidence", "tracker_id", "class_name", "frame_index"]
    return text([header, *((x - 10, y - 5, x + 10, y + 5, 0, s, k + 1, "fish", t) for t, k, x, y, s in ROWS)])


def sleap_labels():
    skeleton = sleap_io.Skeleton(
        list(NODES), edges=[("head", "left"), ("head", "right")], symmetries=[("left", "right")]
    )
    tracks, video = [sleap_io.Track(f"fly_{k}") for k in "abc"], sleap_io.Video("clip.mp4", open_backend=False)
    frames = [sleap_io.LabeledFrame(video, t) for t in range(FRAMES)]
    for t, k, pose, score in zip(FRAME, LABEL, POSES, SCORE, strict=True):
        frames[t].instances.append(
            sleap_io.PredictedInstance.from_numpy(pose, skeleton, np.full(3, 0.75), score=score, track=tracks[k])
        )
    return sleap_io.Labels(frames, tracks=tracks, provenance={"lab": "kept"})


def as_slp(labels):
    return saved(".slp", lambda path: sleap_io.save_slp(labels, path, verbose=False))


def load_slp(data):
    return loaded(data, ".slp", lambda path: sleap_io.load_slp(path, open_videos=False))


def deeplabcut_frame():
    poses = dense(np.dstack([POSES, np.full((len(POSES), 3), 0.75)])).reshape(FRAMES, -1)
    coords = ("x", "y", "likelihood")
    columns = [("net", f"mouse{k}", node, coord) for k in range(ANIMALS) for node in NODES for coord in coords]
    columns += [("net", "single", "corner", coord) for coord in coords]
    header = pd.MultiIndex.from_tuples(columns, names=["scorer", "individuals", "bodyparts", "coords"])
    return pd.DataFrame(np.hstack([poses, np.tile([5.0, 6.0, 1.0], (FRAMES, 1))]), columns=header)


def keypoint_table():
    rows = [
        (t, f"bird_{'abc'[k]}", node, x + dx, y + dy, s)
        for t, k, x, y, s in ROWS
        for node, (dx, dy) in zip(NODES, SHAPE.tolist(), strict=True)
    ]
    return text([("frame", "individual", "node", "x", "y", "likelihood"), *rows])


def wide_table():
    header = ["frame", *(f"{name}_{axis}" for name in ("ball", "home_7", "away_7") for axis in "xy"), "half"]
    return text([header, *((t, *row, 1) for t, row in enumerate(dense(CENTRE).reshape(FRAMES, -1).tolist()))])


def idtrackerai():
    header = ["time", *(f"{axis}{k + 1}" for k in range(ANIMALS) for axis in "xy")]
    return text(
        [header, *((f"{t / 28:.3f}", *row) for t, row in enumerate(dense(CENTRE).reshape(FRAMES, -1).tolist()))]
    )


def idtrackerai_hdf5():
    def fill(file):
        file["trajectories"], file["id_probabilities"] = dense(CENTRE), dense(SCORE[:, None])
        file["areas/mean"] = [10.0, 20.0, 30.0]
        file.attrs.update(identities_labels=["1", "2", "3"], frames_per_second=28, version="6.0.0")

    return edited_hdf5(b"", fill)


def trackmate(links=None):
    if links is None:
        chains = [np.flatnonzero(k == LABEL).tolist() for k in range(ANIMALS)]
        links = [list(pairwise(rows)) for rows in chains]
    spots = [
        f'<Spot ID="{100 + row}" FRAME="{t}" POSITION_X="{x}" POSITION_Y="{y}" POSITION_Z="0.0" QUALITY="{s}" '
        f'VISIBILITY="1" AREA="{row}.5"/>'
        for row, (t, _, x, y, s) in enumerate(ROWS)
    ]
    frames = "".join(
        f'<SpotsInFrame frame="{t}">{"".join(spots[row] for row in np.flatnonzero(t == FRAME))}</SpotsInFrame>'
        for t in range(FRAMES)
    )
    tracks = "".join(
        f'<Track name="Track_{k}" TRACK_ID="{k}" TRACK_MEAN_SPEED="4.9">'
        + "".join(f'<Edge SPOT_SOURCE_ID="{100 + a}" SPOT_TARGET_ID="{100 + b}" SPEED="4.9"/>' for a, b in edges)
        + "</Track>"
        for k, edges in enumerate(links)
    )
    shown = "".join(f'<TrackID TRACK_ID="{k}"/>' for k in range(len(links)))
    return (
        f'<?xml version="1.0" encoding="UTF-8"?>\n<TrackMate version="7.11.1"><Model spatialunits="µm">'
        f"<AllSpots>{frames}</AllSpots><AllTracks>{tracks}</AllTracks><FilteredTracks>{shown}</FilteredTracks></Model>"
        '<Settings><ImageData width="1600" height="800" pixelwidth="0.5"/></Settings></TrackMate>'
    ).encode()


def trackmate_tracks():
    particles = (
        "".join(f'<detection t="{t}" x="{x}" y="{y}" z="0.0"/>' for t, label, x, y, _ in ROWS if label == k)
        for k in range(ANIMALS)
    )
    return f'<Tracks spaceUnits="pixel">{"".join(f"<particle>{p}</particle>" for p in particles)}</Tracks>'.encode()


def trackmate_spots():
    header = [
        ["LABEL", "ID", "TRACK_ID", "QUALITY", "POSITION_X", "POSITION_Y", "POSITION_Z", "POSITION_T", "FRAME", "SNR"],
        ["Label", "Spot ID", "Track ID", "Quality", "X", "Y", "Z", "T", "Frame", "Signal/Noise"],
        ["Label", "Spot ID", "Track ID", "Quality", "X", "Y", "Z", "T", "Frame", "SNR"],
        ["", "", "", "(quality)", "(micron)", "(micron)", "(micron)", "(sec)", "", ""],
    ]
    rows = [(f"ID{row}", row, k, s, x, y, 0.0, t / 2, t, "Infinity") for row, (t, k, x, y, s) in enumerate(ROWS)]
    return text(header + rows)


def cvat(extra=""):
    def box(t, x, y, outside=0):
        return (
            f'<box frame="{t}" outside="{outside}" occluded="0" keyframe="1" xtl="{x - 10}" ytl="{y - 5}" '
            f'xbr="{x + 10}" ybr="{y + 5}"><attribute name="seen">{t}</attribute></box>'
        )

    tracks = ""
    for k in range(ANIMALS):
        boxes = [box(t, x, y) + box(3, x, y, 1) * ((t, k) == (2, 2)) for t, label, x, y, _ in ROWS if label == k]
        tracks += f'<track id="{k}" label="fish">{"".join(boxes)}</track>'
    size = "<original_size><width>800</width><height>400</height></original_size>"
    meta = f"<meta><task><stop_frame>{FRAMES - 1}</stop_frame>{size}</task></meta>"
    return f"<annotations><version>1.1</version>{meta}{tracks}{extra}</annotations>".encode()


def coco_results():
    return [
        {"image_id": t, "category_id": 1, "bbox": [x - 10, y - 5, 20, 10], "score": s, "track_id": k}
        for t, k, x, y, s in ROWS
    ]


def coco_video():
    return {
        "categories": [{"id": 1, "name": "fish"}],
        "videos": [{"id": 1, "name": "tank"}],
        "images": [{"id": 90 - t, "frame_id": t, "video_id": 1, "width": 800, "height": 400} for t in range(FRAMES)],
        "annotations": [
            {"id": row, "image_id": 90 - t, "category_id": 1, "bbox": [x - 10, y - 5, 20, 10], "instance_id": k}
            for row, (t, k, x, y, _) in enumerate(ROWS)
        ],
    }


def yolo():
    lines = [(t, (0, x / 800, y / 400, 20 / 800, 10 / 400, s, k + 1)) for t, k, x, y, s in ROWS]
    files = {f"labels/clip2_{t + 1}.txt": text((row for at, row in lines if at == t), " ") for t in range(FRAMES)}
    return zipped(files | {"labels/classes.txt": "fish\n", "__MACOSX/labels/._clip2_1.txt": b"\0\5"})


@dataclass(frozen=True)
class Sample:
    make: object
    format: str
    geometry: str
    first_frame: int = 0


def _pandas_hdf5(layout):
    return saved(".h5", lambda path: deeplabcut_frame().to_hdf(path, key="df_with_missing", format=layout))


def _analysis(preset):
    return saved(".h5", lambda path: sleap_io.save_analysis_h5(sleap_labels(), path, preset=preset))


def _more(name, module="more_samples", **arguments):
    return lambda: getattr(import_module(f"tests.formats.{module}"), name)(**arguments)


SAMPLES = {
    "csv": Sample(lambda: table_frame().to_csv(index=False).encode(), "table", "points"),
    "xlsx": Sample(lambda: saved(".xlsx", lambda path: table_frame().to_excel(path, index=False)), "table", "points"),
    "parquet": Sample(lambda: table_frame().to_parquet(), "table", "points"),
    "mot": Sample(mot, "mot", "boxes", 1),
    "mot-zip": Sample(lambda: zipped({"det/det.txt": mot(), "seqinfo.ini": "[Sequence]"}), "mot", "boxes", 1),
    "keypoint-table": Sample(keypoint_table, "keypoint-table", "poses"),
    "wide-table": Sample(wide_table, "wide-table", "points"),
    "trackpy": Sample(trackpy, "trackpy", "points"),
    "supervision": Sample(supervision, "supervision", "boxes"),
    "slp": Sample(lambda: as_slp(sleap_labels()), "sleap", "poses"),
    "analysis-matlab": Sample(lambda: _analysis("matlab"), "sleap-analysis", "poses"),
    "analysis-standard": Sample(lambda: _analysis("standard"), "sleap-analysis", "poses"),
    "sleap-csv": Sample(lambda: saved(".csv", lambda p: sleap_io.save_csv(sleap_labels(), p)), "sleap-csv", "poses"),
    "deeplabcut": Sample(lambda: deeplabcut_frame().to_csv().encode(), "deeplabcut", "poses"),
    "deeplabcut-table": Sample(lambda: _pandas_hdf5("table"), "deeplabcut-h5", "poses"),
    "deeplabcut-fixed": Sample(lambda: _pandas_hdf5("fixed"), "deeplabcut-h5", "poses"),
    "idtrackerai": Sample(idtrackerai, "idtrackerai", "points"),
    "idtrackerai-h5": Sample(idtrackerai_hdf5, "idtrackerai-h5", "points"),
    "trackmate": Sample(trackmate, "trackmate", "points"),
    "trackmate-tracks": Sample(trackmate_tracks, "trackmate-tracks", "points"),
    "trackmate-csv": Sample(trackmate_spots, "trackmate-csv", "points"),
    "cvat": Sample(cvat, "cvat", "boxes"),
    "coco-results": Sample(lambda: json.dumps(coco_results()).encode(), "coco", "boxes"),
    "coco-video": Sample(lambda: json.dumps(coco_video()).encode(), "coco", "boxes"),
    "yolo": Sample(yolo, "yolo", "boxes", 1),
    "yolo-id-second": Sample(_more("yolo_with_ids"), "yolo", "boxes", 1),
    "kitti": Sample(_more("kitti"), "kitti", "boxes"),
    "stanford-drone": Sample(_more("stanford_drone"), "stanford-drone", "boxes"),
    "visdrone": Sample(_more("visdrone"), "visdrone", "boxes", 1),
    "manual-tracking": Sample(_more("manual_tracking"), "manual-tracking", "points", 1),
    "mtrackj-points": Sample(_more("mtrackj_points"), "mtrackj-points", "points"),
    "mtrackj": Sample(_more("mtrackj"), "mtrackj", "points", 1),
    "mosaic": Sample(_more("mosaic"), "mosaic", "points"),
    "imagej": Sample(_more("imagej_results"), "imagej", "boxes", 1),
    "mtrack2": Sample(_more("mtrack2"), "mtrack2", "points", 1),
    "npz-columns": Sample(_more("numpy_columns"), "table", "points"),
    "npz-trajectories": Sample(_more("numpy_trajectories"), "numpy", "points"),
    "trex-csv": Sample(_more("trex_csv"), "trex", "points"),
    "trex-npz": Sample(_more("trex_npz"), "trex", "points"),
    "trex-table": Sample(_more("trex_joined"), "trex-table", "points"),
    "pose-table": Sample(_more("pose_table"), "pose-table", "poses"),
    "isbi": Sample(_more("isbi"), "isbi", "points"),
    "icy": Sample(_more("icy"), "icy", "points"),
    "label-studio": Sample(_more("label_studio"), "label-studio", "boxes", 1),
    "via-csv": Sample(_more("via_csv"), "via-csv", "boxes"),
    "via-json": Sample(_more("via_json"), "via-json", "boxes"),
    "via-project": Sample(_more("via_project"), "via-project", "boxes"),
    "datumaro": Sample(_more("datumaro"), "datumaro", "boxes"),
    "movement": Sample(_more("movement"), "movement", "poses"),
    "nwb": Sample(_more("nwb"), "nwb", "poses"),
    "ctc": Sample(_more("ctc", "cell_samples"), "ctc", "points"),
    "labels": Sample(_more("label_files", "cell_samples"), "labels", "points"),
    "label-stack": Sample(_more("label_stack", "cell_samples"), "label-stack", "points"),
    "geff": Sample(_more("geff", "cell_samples"), "geff", "points"),
    "napari": Sample(_more("napari", "cell_samples"), "napari", "points"),
}


@cache
def data(name):
    return SAMPLES[name].make()


def options(name):
    needed = {"yolo": {"image_size": IMAGE}, "label-studio": {"image_size": IMAGE}, "via-project": {"fps": 25}}
    needed |= {key: {"identities": "use"} for key in ("labels", "label-stack")}  # however a test scrambles them
    return needed.get(SAMPLES[name].format, {})


@cache
def source(name):
    return read(data(name), **options(name))


def assert_is_the_scene(source, labels=LABEL):
    """Every detection is there, in its frame and place, and grouped as `labels` has them."""
    detections = source.detections
    frame = detections.frame - source.report.first_frame
    order = np.lexsort((animals_of(source), frame))
    np.testing.assert_array_equal(frame[order], FRAME)
    np.testing.assert_allclose(detections.position[order], CENTRE, atol=1e-6)
    assert groups(detections.identity[order]) == groups(labels + 1)
    return order
