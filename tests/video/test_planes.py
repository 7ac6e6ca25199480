"""One channel of a stack, and the slices around a cell."""

import io
import json
import zipfile

import numpy as np
import pytest
import tifffile
from PIL import Image

from tests.harness import new_project, ok, upload, wait_until
from tests.harness.colony import SPACING, Colony
from unswap import Detections, InputError
from unswap.video import Planes, Video, VideoIndex, index_video
from unswap.video.depth import guess_z_scale


def stack():
    """(T, Z, C, Y, X), with a spot at x = 10 z + 4 and y = 10 c + 4."""
    values = np.full((3, 5, 2, 20, 50), 300, np.uint16)
    for z, channel in np.ndindex(5, 2):
        values[:, z, channel, 10 * channel + 2 : 10 * channel + 7, 10 * z + 2 : 10 * z + 7] = 3000
    return values


def imagej(path):
    tifffile.imwrite(path, stack(), imagej=True, resolution=(4, 4), metadata={"axes": "TZCYX", "spacing": 1.5})


def ome(path):
    sizes = {"PhysicalSizeX": 250, "PhysicalSizeXUnit": "nm", "PhysicalSizeZ": 1.5}
    tifffile.imwrite(path, stack(), ome=True, metadata={"axes": "TZCYX", **sizes})


def zipped(path):
    with zipfile.ZipFile(path, "w") as archive:
        for number, frame in enumerate(stack()):
            file = io.BytesIO()
            tifffile.imwrite(file, frame, imagej=True, resolution=(4, 4), metadata={"axes": "ZCYX", "spacing": 1.5})
            archive.writestr(f"t{number:03}.tif", file.getvalue())


def lit(video, planes):
    """The (channel, slice) of each spot in the picture."""
    return {tuple(at) for at in np.argwhere(video.pixels(1, planes=planes).max(axis=2)[4::10, 4::10] > 128).tolist()}


@pytest.mark.parametrize("write", [imagej, ome, zipped])
def test_only_the_chosen_planes_are_shown(write, tmp_path):
    write(tmp_path / "stack")
    with Video(tmp_path / "stack") as video:
        index = video.index
        assert (index.frame_count, index.channels, index.slices) == (3, 2, 5)
        assert index.slice_spacing == pytest.approx(6)
        assert lit(video, Planes()) == set(np.ndindex(2, 5))
        assert lit(video, Planes(1, (2, 3))) == {(1, 2), (1, 3)}
        assert lit(video, Planes(slices=(4, 4))) == {(0, 4), (1, 4)}
        assert not np.ptp(video.pixels(0, planes=Planes(0)), axis=2).any()  # grey
        for planes in (Planes(2), Planes(-1), Planes(slices=(3, 5)), Planes(slices=(3, 2))):
            with pytest.raises(InputError, match="from 0 to"):
                video.pixels(0, planes=planes)


def test_a_thumbnail_in_a_zipped_tiff_is_no_slice(tmp_path):
    with tifffile.TiffWriter(tmp_path / "a.tif") as file:
        file.write(stack()[0, 0, 0], metadata=None)
        file.write(stack()[0, 0, 0, ::2, ::2], metadata=None)
    with zipfile.ZipFile(tmp_path / "a.zip", "w") as archive:
        archive.write(tmp_path / "a.tif", "a.tif")
    with Video(tmp_path / "a.zip") as video:
        assert (video.index.slices, video.pixels(0)[4, 4, 0]) == (1, 255)


def test_an_index_from_before_there_were_planes_still_opens(tmp_path):
    imagej(tmp_path / "stack")
    header = {"version": 1, "frame_count": 3, "width": 50, "height": 20, "fps": None, "notes": []}
    header["levels"] = index_video(tmp_path / "stack").levels
    np.savez(tmp_path / "index.npz", header=json.dumps(header), steps=np.zeros(0, int), keyframes=np.zeros((0, 5), int))
    with Video(tmp_path / "stack", VideoIndex.load(tmp_path / "index.npz")) as video:
        assert lit(video, Planes()) == set(np.ndindex(2, 5))


@pytest.mark.parametrize(
    ("deepest", "spacing", "scale", "calibrated", "expected"),
    [
        (70, 4, 1, False, 0.25),  # pixels
        (18, 4, 1, False, 1),  # slices
        (9, 2, 4, False, 2),  # microns, with slices half a micron apart
        (15, 8, 4, True, 0.5),  # microns, and cells only in the top of the stack
        (190, None, 1, False, 0.1),  # unknown
    ],
)
def test_the_unit_of_z_is_guessed(deepest, spacing, scale, calibrated, expected):
    detections = Detections(frame=[0, 0], position=[[0, 0, 1], [0, 0, deepest]])
    index = VideoIndex(frame_count=1, width=1, height=1, slices=20, slice_spacing=spacing)
    assert guess_z_scale(detections, index, scale, calibrated) == pytest.approx(expected)


def test_a_question_shows_the_slices_around_its_cells(service, tmp_path):
    api, colony = service.client(), Colony()
    movie = colony.write_stack(tmp_path / "cells.tif", (0, 0))
    video = upload(api, colony.csv(), media=movie, project_id=new_project(api), start=False)
    root = f"/videos/{video['id']}"
    media = wait_until(lambda: (found := ok(api.get(f"{root}/media")))["status"] == "ready" and found)
    assert [media[name] for name in ("channels", "slices", "z_scale", "warnings")] == [2, 12, 1 / SPACING, []]
    marked, plain = (colony.last(cell) for cell in colony.trios[0].before)
    later = colony.last(colony.trios[0].after[1])

    def brightness(row, **view):
        clip = ok(api.get(f"{root}/clip", params={"a": row, "b": later, **view}))
        picture = np.asarray(Image.open(io.BytesIO(api.get(service.url + clip["a"]["crop_url"]).content)).convert("L"))
        assert clip["fps"] == ok(api.get(root))["time_lapse_fps"] == 6
        return picture[len(picture) // 2, len(picture) // 2]

    assert min(brightness(marked, channel=0), brightness(plain, channel=0), brightness(marked, channel=1)) > 150
    assert max(brightness(plain, channel=1), brightness(marked, channel=0, depth=4)) < 40

    ok(api.patch(f"{root}/media", json={"z_scale": 1}))
    assert "outside the stack" in ok(api.get(f"{root}/media"))["warnings"][0]
    for wrong in ({"channel": 2}, {"slices": "3,12"}, {"slices": "3"}):
        assert api.get(f"{root}/frames/0", params=wrong).status_code == 422
    ok(api.patch(f"{root}/settings", json={"fps": 100}))
    assert ok(api.get(root))["time_lapse_fps"] is None
