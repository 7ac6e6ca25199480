"""The scene of `samples`, as the tools that are described as data, or that annotate by hand, save it."""

import csv
import io
import json
from datetime import UTC, datetime

import h5py
import numpy as np

from tests.formats.samples import (
    ANIMALS,
    CENTRE,
    FRAME,
    FRAMES,
    IMAGE,
    LABEL,
    NODES,
    POSES,
    ROWS,
    SIZE,
    saved,
    text,
    zipped,
)

W, H = SIZE.tolist()
FPS = 25
TRACKS = [[row for row in ROWS if row[1] == label] for label in range(ANIMALS)]


def by_slot(values):
    slots = np.full((FRAMES, ANIMALS, *values.shape[1:]), np.nan)
    slots[FRAME, LABEL] = values
    return slots


def kitti():
    box = [-1.5, 1.6, 0.8, 1.2, -10.4, 1.6, 22.4]
    rows = [[t, k, "Car", 0, 0, -1.4, x - W / 2, y - H / 2, x + W / 2, y + H / 2, *box] for t, k, x, y, _ in ROWS]
    return text([*rows, [7, -1, "DontCare", -1, -1, -10, 5, 5, 50, 50, *[-1000] * 3, -10, -1, -1, -1]], " ")


def stanford_drone():
    rows = [
        [k, x - W / 2, y - H / 2, x + W / 2, y + H / 2, t, 0, 0, t % 2, '"Biker"']
        for track in TRACKS
        for t, k, x, y, _ in track
    ]
    return text([*rows, [2, 0, 0, 20, 10, 8, 1, 0, 1, '"Biker"']], " ")


def visdrone():
    rows = [[t + 1, k + 1, x - W / 2, y - H / 2, W, H, 1, 4, 0, t % 2] for t, k, x, y, _ in ROWS]
    return text([*rows, *([t, 0, 600, 300, 150, 80, 0, 0, 0, 0] for t in (1, 2))])


def yolo_with_ids(first=0, step=1):
    files = {}
    for t, k, x, y, _ in ROWS:
        line = f"0 {first + step * k} {x / IMAGE[0]} {y / IMAGE[1]} {W / IMAGE[0]} {H / IMAGE[1]}\n"
        files[f"labels_with_ids/{t + 1:06}.txt"] = files.get(f"labels_with_ids/{t + 1:06}.txt", "") + line
    return zipped(files)


def manual_tracking():
    header = [" ", "Track n°", "Slice n°", "X", "Y", "Distance", "Velocity", "Pixel Value"]
    points = [row for track in TRACKS for row in track]
    return text([header, *([n + 1, k + 1, t + 1, x, y, -1, -1, 200] for n, (t, k, x, y, _) in enumerate(points))])


def mtrackj_points():
    header = ["Nr", "TID", "PID", "x [micron]", "y [micron]", "t [sec]", "I [val]", "Len [micron]", "v [micron/sec]"]
    points = [(p + 1, *row) for track in TRACKS for p, row in enumerate(track)]
    return text(
        [header, *([n + 1, k + 1, p, x, y, t * 30.0, 90, 0.0, "NA"] for n, (p, t, k, x, y, _) in enumerate(points))]
    )


def mtrackj():
    lines = ["MTrackJ 1.5.1 Data File", "Displaying true true", "Assembly 1 FF0000", "Cluster 1 FF0000"]
    for k, track in enumerate(TRACKS):
        lines += [f"Track {k + 1} FFFF00 true"]
        lines += [f"Point {p + 1} {x} {y} 1.0 {t + 1}.0 1.0" for p, (t, _, x, y, _) in enumerate(track)]
    return "\n".join([*lines, "End of MTrackJ Data File", ""]).encode()


def mosaic():
    header = [" ", "Trajectory", "Frame", "x", "y", "z", "m0", "m1", "m2", "m3", "m4", "NPscore"]
    return text([header, *([n + 1, k + 1, t, x, y, 0, 3.1, 1, 2, 4, 9, 0.2] for n, (t, k, x, y, _) in enumerate(ROWS))])


def imagej_results():
    header = [" ", "Area", "X", "Y", "BX", "BY", "Width", "Height", "Slice", "Track"]
    rows = [[n + 1, 150, x + 1, y, x - W / 2, y - H / 2, W, H, t + 1, k + 1] for n, (t, k, x, y, _) in enumerate(ROWS)]
    return text([header, *rows])


def mtrack2():
    """With room for two tracks in a row, where the plug-in has 75."""
    rows, places = [["Frame", "X1", "Y1", "Flag1", "X2", "Y2", "Flag2"]], by_slot(CENTRE)
    for first, last in ((1, 2), (3, 3)):
        rows.append([f"Tracks {first} to {last}"])
        for t in range(FRAMES):
            cells = [
                [" "] * 3 if np.isnan(x) else [x, y, " *"[t == 4]] for x, y in places[t, first - 1 : last].tolist()
            ]
            rows.append([t + 1, *(cell for three in cells for cell in three)])
    return text([*rows, [], ["Track ", "Length", "Distance traveled", "Nr of Frames"], [1, 30.5, 28.1, 8]], "\t")


def npz(**arrays):
    file = io.BytesIO()
    np.savez(file, **arrays)
    return file.getvalue()


def numpy_columns():
    return npz(frame=FRAME, x=CENTRE[:, 0], y=CENTRE[:, 1], track=LABEL, fps=np.array([25.0]))


def numpy_trajectories():
    return npz(positions=by_slot(CENTRE))


def trex_columns(animal):
    x, y = np.nan_to_num(by_slot(CENTRE)[:, animal], nan=np.inf).T
    columns = {"frame": np.arange(FRAMES), "X (cm)": x + 5, "X#wcentroid (cm)": x, "Y (cm)": y, "Y#wcentroid (cm)": y}
    return columns | {"num_pixels": x * 0.5, "missing": np.isinf(x) * 1, "time": np.arange(FRAMES) / FPS}


def trex_csv():
    tables = {k: trex_columns(k) for k in range(ANIMALS)}
    return zipped({f"data/tank_id{k}.csv": text([t, *zip(*t.values(), strict=True)]) for k, t in tables.items()})


def trex_npz():
    files = {"data/tank_posture_fish0.npz": npz(frames=np.arange(3))}
    for k in range(ANIMALS):
        arrays = {name.removesuffix(" (cm)"): values.astype("f4") for name, values in trex_columns(k).items()}
        about = {"cm_per_pixel": [0.5], "frame_rate": [FPS], "video_size": list(IMAGE), "id": [k]}
        files[f"data/tank_fish{k}.npz"] = npz(**arrays, **about)
    return zipped(files)


def trex_joined():
    tables = [trex_columns(k) | {"id": np.full(FRAMES, k)} for k in range(ANIMALS)]
    return text([tables[0], *(row for table in tables for row in zip(*table.values(), strict=True))])


def pose_table():
    header = ["fnum", "track", *(f"{node}_{field}" for node in NODES for field in ("x", "y", "score"))]
    poses = np.concatenate([POSES, np.full((len(POSES), len(NODES), 1), 0.9)], axis=2).reshape(len(POSES), -1)
    return text([header, *([t, k, *pose] for t, k, pose in zip(FRAME, LABEL, poses.tolist(), strict=True))])


def isbi():
    spot = '<detection t="{0}" x="{2}" y="{3}" z="0"/>'.format
    particles = "".join(f"<particle>{''.join(spot(*row) for row in track)}</particle>" for track in TRACKS)
    return f'<root><TrackContestISBI2012 SNR="4" scenario="VIRUS">{particles}</TrackContestISBI2012></root>'.encode()


def icy(links=""):
    spot = '<detection classname="plugins.nchenouard.spot.Detection" t="{0}" x="{2}" y="{3}" z="0" type="{5}"/>'.format
    tracks = [[(*row, 1) for row in track] for track in TRACKS]
    tracks[2].insert(3, (3, 2, 413.75, 216.5, 0, 2))
    body = "".join(
        f'<track id="{900 + k}">{"".join(spot(*row) for row in rows)}</track>' for k, rows in enumerate(tracks)
    )
    group = f'<trackgroup description="spots">{body}</trackgroup>'
    return f'<root><trackfile version="1"/>{group}<linklist>{links}</linklist></root>'.encode()


def label_studio_region(name, boxes, frames=FRAMES):
    """From each keyframe's frame, centre, and whether the box goes on from it."""
    across, down = 100 / IMAGE[0], 100 / IMAGE[1]
    size = {"width": W * across, "height": H * down, "rotation": 0}
    sequence = [
        {"frame": t, "enabled": on, "x": (x - W / 2) * across, "y": (y - H / 2) * down, "time": t / FPS} | size
        for t, x, y, on in boxes
    ]
    value = {"framesCount": frames, "duration": frames / FPS, "sequence": sequence, "labels": ["Fly"]}
    return {"id": name, "type": "videorectangle", "from_name": "box", "to_name": "video", "value": value}


def label_studio_task(results):
    return json.dumps(
        [{"id": 1, "data": {"video": "/upload/1/tank.mp4"}, "annotations": [{"result": results}]}]
    ).encode()


def label_studio():
    """Keyframes only where the motion changes."""
    keys = [(0, 3, 4, 7), (0, 3, 4, 7), (0, 2, 4, 7)]
    boxes = [[(t + 1, x, y, (t, k) != (2, 2)) for t, k, x, y, _ in track if t in keys[k]] for track in TRACKS]
    regions = [label_studio_region(f"r{k}", keyframes) for k, keyframes in enumerate(boxes)]
    return label_studio_task([region | {"origin": "prediction"} for region in regions])


def _via_regions(frame):
    for t, k, x, y, _ in ROWS:
        if t == frame:
            yield {"name": "rect", "x": x - W / 2, "y": y - H / 2, "width": W, "height": H}, {"track": str(k + 1)}


def via_csv():
    file = io.StringIO()
    writer = csv.writer(file, lineterminator="\n")
    names = "filename file_size file_attributes region_count region_id region_shape_attributes region_attributes"
    writer.writerow(names.split())
    for t in range(FRAMES):
        regions = list(_via_regions(t))
        for n, parts in enumerate(regions):
            writer.writerow([f"tank2_{t:05}.png", 5000, "{}", len(regions), n, *map(json.dumps, parts)])
    return file.getvalue().encode()


def via_json():
    images = {
        f"{t}.png5000": {
            "filename": f"{t}.png",
            "regions": [{"shape_attributes": shape, "region_attributes": about} for shape, about in _via_regions(t)],
        }
        for t in range(FRAMES)
    }
    return json.dumps({"_via_settings": {}, "_via_img_metadata": images}).encode()


def via_project():
    options = {"0": "Ann", "1": "Bob", "2": "Cy"}
    regions = {
        f"1_{n}": {"vid": "1", "z": [t / FPS], "xy": [2, x - W / 2, y - H / 2, W, H], "av": {"4": str(k)}}
        for n, (t, k, x, y, _) in enumerate(ROWS)
    }
    project = {
        "project": {"data_format_version": "3.1.1", "vid_list": ["1"]},
        "attribute": {"4": {"aname": "Individual", "anchor_id": "FILE1_Z1_XY1", "type": 4, "options": options}},
        "file": {"1": {"fid": "1", "fname": "tank.mp4", "type": 4}},
        "view": {"1": {"fid_list": ["1"]}},
        "metadata": regions | {"1_bout": {"vid": "1", "z": [0.0, 0.2], "xy": [], "av": {}}},
    }
    return json.dumps(project).encode()


def datumaro():
    def box(t, k, x, y, score):
        attributes = {"occluded": False, "track_id": k, "keyframe": t in (0, 7)}
        return {"id": 0, "type": "bbox", "attributes": attributes, "label_id": 0, "bbox": [x - W / 2, y - H / 2, W, H]}

    items = [
        {
            "id": f"frame_{t:06}",
            "annotations": [box(*row) for row in ROWS if row[0] == t],
            "attr": {"frame": t},
            "image": {"path": "", "size": IMAGE[::-1]},
        }
        for t in range(FRAMES)
    ]
    categories = {"label": {"labels": [{"name": "fly", "parent": "", "attributes": []}], "attributes": []}}
    return json.dumps({"info": {}, "categories": categories, "items": items}).encode()


def movement(order="tski", boxes=False):
    """As xarray saves netCDF-4, which is HDF5 with dimension scales."""
    axes = {"t": "time", "i": "individuals", "k": "keypoints", "s": "space"}
    variables = {"position": (by_slot(POSES), "tiks"), "confidence": (by_slot(np.full(POSES.shape[:2], 0.9)), "tik")}
    if boxes:
        variables = {"position": (by_slot(CENTRE), "tis"), "shape": (by_slot(CENTRE * 0 + SIZE), "tis")}
    buffer = io.BytesIO()
    with h5py.File(buffer, "w") as file:
        file.attrs.update(ds_type="bboxes" if boxes else "poses", time_unit="seconds", fps=[FPS])
        file.update(time=np.arange(FRAMES) / FPS, individuals=["a", "b", "c"], keypoints=NODES, space=["x", "y"])
        for name, (values, has) in variables.items():
            stored = [axis for axis in order if axis in has]
            file[name] = np.einsum(f"{has}->{''.join(stored)}", values)
            file[name].attrs["_FillValue"] = [np.nan]
            for dimension, axis in zip(file[name].dims, stored, strict=True):
                file[axes[axis]].make_scale(axes[axis])
                dimension.attach_scale(file[axes[axis]])
    return buffer.getvalue()


def nwb(sparse=False, labels=LABEL):
    """With a rate and NaN where an animal is missing; or with only the times that it was seen, shared by links."""
    import ndx_pose
    import pynwb

    file = pynwb.NWBFile("A tank", "tank", datetime(2024, 1, 1, tzinfo=UTC))
    skeleton = ndx_pose.Skeleton(name="fly", nodes=NODES, edges=np.array([[0, 1], [0, 2]], np.uint8))
    module = file.create_processing_module("behavior", "Poses")
    module.add(ndx_pose.Skeletons(skeletons=[skeleton]))
    for k in range(ANIMALS):
        poses, series = POSES[labels == k] if sparse else by_slot(POSES)[:, k], []
        for node, name in enumerate(NODES):
            timing = (
                {"timestamps": series[0] if series else FRAME[labels == k] / FPS} if sparse else {"rate": 1.0 * FPS}
            )
            about = {"name": name, "reference_frame": "top left", "confidence": np.full(len(poses), 0.9)}
            series.append(ndx_pose.PoseEstimationSeries(data=poses[:, node], **about, **timing))
        module.add(ndx_pose.PoseEstimation(name=f"fly{k}", pose_estimation_series=series, skeleton=skeleton))

    def save(path):
        with pynwb.NWBHDF5IO(path, "w") as output:
            output.write(file, cache_spec=False)

    return saved(".nwb", save)
