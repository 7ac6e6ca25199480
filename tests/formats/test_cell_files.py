"""Label images, the Cell Tracking Challenge's folders, GEFF and napari's graph."""

import io
import json
import os
import pickle
import zipfile
from dataclasses import replace

import numpy as np
import pytest
import tifffile
from PIL import Image

from tests.formats import cell_samples, samples
from tests.formats.cell_samples import tiff
from tests.formats.samples import export, read, unzipped, zipped
from tests.formats.test_bad_files import MakesFolder
from tests.formats.test_lineage import MOTHERS, SCENE, as_pairs, families, result, saved
from unswap import InputError, formats
from unswap.formats import OptionNeeded, limits
from unswap_client import find_recordings
from unswap_client.packing import as_file


def boxes():
    """(frames, slices, height, width), with a box of 2 x 3 x 4 voxels that moves in x, and a still one."""
    movie = np.zeros((3, 6, 20, 30), np.uint16)
    for t in range(3):
        movie[t, 1:3, 2:5, 4 + t : 8 + t], movie[t, 5, 10:12, 20:22] = 1, 2
    return movie


def png(image):
    Image.fromarray(image).save(file := io.BytesIO(), "PNG")
    return file.getvalue()


@pytest.mark.parametrize(
    "save",
    [
        tiff,
        lambda movie: tiff(movie.astype(np.float32), imagej=True, metadata={"axes": "TZYX"}),
        lambda movie: tiff(movie, imagej=True),
        lambda movie: tiff(movie.astype(np.uint32), ome=True, metadata={"axes": "TZYX"}),
        lambda movie: zipped({"movie.tif": tiff(movie.astype(np.int64) * 10**6)}),
        lambda movie: zipped({f"m/mask{t}.tif": tiff(volume) for t, volume in enumerate(movie)}),
        lambda movie: tiff((movie > 0).astype(np.uint8) * 255),
    ],
    ids=["plain", "imagej-float", "imagej-unnamed-axes", "ome", "zipped-large-labels", "files", "binary"],
)
def test_label_images_are_detections_with_sizes(save):
    source = read(data := save(boxes()))
    found = source.detections
    assert found.frame.tolist() == [0, 0, 1, 1, 2, 2]
    assert found.position.tolist() == [place for t in range(3) for place in ([5.5 + t, 3, 1.5], [20.5, 10.5, 5])]
    assert (found.area.tolist(), source.report.image_size) == ([24, 4] * 3, (30, 20))
    again = read(export("original", source, [7, 9] * 3, data), identities="use")
    assert again.detections.identity_number.tolist() == [7, 9] * 3
    np.testing.assert_array_equal(again.detections.position, found.position)


def test_a_stack_keeps_its_calibration_and_every_mask_but_those_removed():
    about = {"axes": "TZYX", "unit": "um", "spacing": 2.5, "finterval": 300.0}
    source = read(data := tiff(boxes(), imagej=True, resolution=(4, 4), metadata=about))
    back = export("original", source, [5, 6, 5, 0, 5, 6], data, removed=np.arange(6) == 5)
    with tifffile.TiffFile(io.BytesIO(back)) as file:
        assert (file.series[0].axes, file.pages.first.resolution) == ("TZYX", (4, 4))
        assert [file.imagej_metadata[key] for key in ("unit", "spacing", "finterval")] == ["um", 2.5, 300]
        labels = [[0, 5, 6], [0, 5, 7], [0, 5, 0]]
        np.testing.assert_array_equal(file.asarray(), [np.take(*pair) for pair in zip(labels, boxes(), strict=True)])


def test_labels_that_count_each_frame_are_not_identities_and_the_masks_gain_a_lineage():
    counted = np.zeros(len(SCENE.frame), int)
    order = np.lexsort((SCENE.position[:, 0], SCENE.frame))
    counted[order] = 1 + np.arange(len(order)) - np.searchsorted(SCENE.frame[order], SCENE.frame[order])
    movie = cell_samples.images(SCENE, counted)
    files = {f"t{t + 1}_cp_masks.png": png(image) for t, image in enumerate(movie)}
    data = zipped(files | {f"t{t + 1}.tif": b"the microscope's own" for t in range(len(movie))})
    source = read(data)
    assert (source.detections.identity, source.report.frame_range) == (None, (1, 12))
    back = export("original", source, original=data, **result(source, MOTHERS))
    assert families(read(back)) == as_pairs(MOTHERS)
    folder = unzipped(export("ctc", source, original=data, **result(source, MOTHERS)))
    masks = [tifffile.imread(io.BytesIO(folder[f"mask{t:03}.tif"])) for t in range(len(movie))]
    np.testing.assert_array_equal(masks, cell_samples.images(SCENE, SCENE.animal + 1))
    assert folder["res_track.txt"].decode().splitlines()[::3] == ["1 0 3 0", "4 4 11 1", "7 8 11 2"]


@pytest.mark.parametrize("name", ["labels", "label-stack"])
def test_labels_that_follow_the_objects_are_identities(name):
    samples.assert_is_the_scene(read(samples.data(name)))


def camera():
    return np.random.default_rng(0).poisson(100, (6, 40, 40)).astype(np.uint16)


def ctc_with(text):
    return zipped(unzipped(samples.data("ctc")) | {"01_GT/TRA/man_track.txt": text})


def geff_with(path, **changes):
    files, name = unzipped(samples.data("geff")), f"movie.zarr/tracks.geff/{path}"
    return zipped(files | {name: json.dumps(json.loads(files[name]) | changes)})


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: tiff(camera()), "frame 0 is not a label image.*given as the video"),
        (lambda: tiff(np.where(camera() > 110, camera(), 0)), "not a label image"),
        (lambda: tiff(camera() / 7), "fractions"),
        (lambda: tiff(boxes()[:, :2], imagej=True, metadata={"axes": "TCYX"}), "2 channels"),
        (lambda: zipped({f"{t}.png": png(np.ones((9, 9, 3), np.uint8)) for t in range(2)}), "0.png: it is in colour"),
        (lambda: tiff(boxes() * 0), "every image is empty"),
        (lambda: b"II*\0" + bytes(40), "damaged"),
        (lambda: zipped({"m0.tif": tiff(boxes()[0]), "m1.tif": tiff(boxes()[1, 1:])}), "m1.tif has another size"),
        (lambda: zipped({"m0.tif": tiff(boxes()[0]), "m1.tif": tiff(boxes()[1])[:-400]}), "m1.tif"),
        (lambda: zipped({f"t{t}_z{z}.tif": b"" for t in range(2) for z in range(2)}), "do not each give one frame"),
        (lambda: ctc_with("11 0 7 0\n12 0 7\n"), "line 2: expected four whole numbers"),
        (lambda: ctc_with("11 0 7 0\n11 0 7 0\n"), "line 2: the label 11 is listed twice"),
        (lambda: geff_with("nodes/ids/.zarray", shape=[10**12]), "over the limit"),
        (lambda: geff_with("nodes/ids/.zarray", chunks=[10**12]), "over the limit"),
        (lambda: geff_with(".zattrs", geff={"directed": True}), "no property of the nodes is their x.*columns="),
        (lambda: zipped(unzipped(samples.data("napari")) | {"graph.json": '{"11": [4]}'}), "names the track 4"),
    ],
)
def test_what_cannot_be_read_says_why(make, message):
    with pytest.raises(InputError, match=message):
        read(make())


def test_label_images_have_limits(monkeypatch):
    for limit in ("MAX_VOXELS", "MAX_FRAME_VOXELS"):
        monkeypatch.setattr(limits, limit, 3000)
        with pytest.raises(InputError, match="3,000 voxels" + " in a frame" * (limit == "MAX_FRAME_VOXELS")):
            read(tiff(boxes()))


def test_zarr_never_unpickles(tmp_path):
    files = unzipped(geff_with("nodes/ids/.zarray", compressor={"id": "pickle"}))
    files["movie.zarr/tracks.geff/nodes/ids/0"] = pickle.dumps(MakesFolder(tmp_path / "ran"))
    with pytest.raises(InputError, match="the codec 'pickle'"):
        read(zipped(files))
    assert not os.path.exists(tmp_path / "ran")


def test_a_list_of_tracks_reads_however_it_was_saved():
    text = unzipped(saved("ctc"))["01_GT/TRA/man_track.txt"].decode()
    for other in (text.replace(" ", "\t").replace("\n", "\r\n\r\n").encode("utf-16"), text.replace(" ", ".0 ")):
        assert families(read(zipped(unzipped(saved("ctc")) | {"01_GT/TRA/man_track.txt": other}))) == as_pairs(MOTHERS)


def test_one_movie_of_a_data_set_is_chosen():
    second = {name.replace("01", "02", 1): data for name, data in unzipped(saved("ctc")).items()}
    data = zipped(unzipped(samples.data("ctc")) | second | {"02/t000.tif": tiff(camera()[0])})
    with pytest.raises(OptionNeeded) as needed:
        read(data)
    assert [len(read(data, video=name).ids) for name in needed.value.choices] == [23, len(SCENE.frame)]


@pytest.mark.parametrize("name", ["ctc", "geff", "labels", "napari"])
def test_a_folder_reads_as_its_zip_does_and_the_client_sends_it_whole(name, tmp_path):
    zipfile.ZipFile(io.BytesIO(samples.data(name))).extractall(tmp_path)
    (tmp_path / ".DS_Store").write_bytes(b"\0")
    np.testing.assert_array_equal(formats.read(tmp_path).detections.position, samples.source(name).detections.position)
    with as_file(tmp_path) as (_, file):
        assert unzipped(samples.data(name)).keys() - unzipped(file.read()).keys() <= {
            *(f"{group}{part}" for group in ("", "movie.zarr/") for part in (".zgroup", ".zattrs"))
        }


@pytest.mark.parametrize(("scale", "shift"), [(1e-3, 0), (1, -500), (1e4, 0)])
def test_markers_fit_any_coordinates(scale, shift):
    scene = replace(SCENE, position=SCENE.position * scale + shift)
    source = read(scene.table(z=scene.position[:, 0] / 100))
    data = export("ctc", source, scene.animal + 1, parents=MOTHERS[scene.animal] + 1)
    grid, again = json.loads(unzipped(data)["grid.json"]), read(data)
    order = np.lexsort((scene.animal, scene.frame))
    assert again.detections.identity_number.tolist() == (scene.animal[order] + 1).tolist()
    found = again.detections.position * grid["voxel"] + grid["origin"]
    np.testing.assert_allclose(found, source.detections.position[order], atol=grid["voxel"] * 1.01)


def test_two_detections_in_one_pixel_both_get_a_marker():
    source = read(b"frame,x,y\n0,50,50\n0,50.1,50\n0,50,50.1\n")
    assert read(export("ctc", source, [1, 2, 3], parents=np.zeros(3, int))).identity_names == ("1", "2", "3")


def test_a_stack_of_masks_in_a_folder_goes_with_its_movie(tmp_path):
    for name in ("a.tif", "a_cp_masks.tif", "b.tif", "b.csv"):
        (tmp_path / name).touch()
    pairs = [(each.detections.name, each.media.name) for each in find_recordings(tmp_path)]
    assert pairs == [("a_cp_masks.tif", "a.tif"), ("b.csv", "b.tif")]


@pytest.mark.parametrize(("interval", "unit", "fps"), [(5, "min", 1 / 300), (1, "sec", None), (5, "frame", None)])
def test_a_time_lapse_gives_its_interval(interval, unit, fps):
    model = saved("trackmate").replace(b"<Model>", f'<Model timeunits="{unit}">'.encode())
    xml = model.replace(b"</Model>", f'</Model><Settings><ImageData timeinterval="{interval}"/></Settings>'.encode())
    stack = tiff(boxes(), imagej=True, metadata={"axes": "TZYX", "finterval": interval, "tunit": unit})
    graph = export("geff", read(xml), SCENE.animal + 1)
    assert [read(data).report.fps for data in (xml, stack, graph)] == [fps] * 3
