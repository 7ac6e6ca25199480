"""An MP4 with the tracks drawn on it."""

import io

import numpy as np
import pytest
from PIL import Image, ImageColor

from tests.harness import ok, upload, wait_for_job, wait_until
from tests.harness.scenes import zipped
from unswap import Detections, InputError
from unswap.video import Video, draw_tracks
from unswap.video.overlay import COLOURS
from unswap_client import Client

FRAMES, SIZE = 12, (321, 241)


def footage():
    """Image k is all of the shade 10k."""
    pictures = {}
    for number in range(FRAMES):
        Image.new("RGB", SIZE, (10 * number,) * 3).save(picture := io.BytesIO(), "PNG")
        pictures[f"{number}.png"] = picture.getvalue()
    return zipped(pictures)


def frames_of(path):
    with Video(path) as video:
        return [video.pixels(number).astype(int) for number in range(video.index.frame_count)]


def in_colour(pixels, track):
    return np.abs(pixels - ImageColor.getrgb(COLOURS[(track - 1) % len(COLOURS)])).max(axis=2) < 45


@pytest.mark.parametrize("shape", ["points", "boxes", "poses"])
def test_each_track_is_drawn_in_its_place_on_its_frame(tmp_path, shape):
    (tmp_path / "in.zip").write_bytes(footage())
    frame = np.repeat(np.arange(1, FRAMES + 1), 3)
    position = np.column_stack([10.0 * frame, np.tile([30, 60, 90], FRAMES)])
    extent = {"boxes": {"size": np.full(position.shape, 10.0)}, "poses": {"keypoints": position[:, None] + [[-4], [4]]}}
    detections = Detections(frame=frame, position=position, **extent.get(shape, {}))
    tracks = np.tile([1, 0, 2_000_000_002], FRAMES)
    options = {"first_frame": 1, "scale": 2, "names": {1: "Ada"}}
    draw_tracks(detections, tracks, tmp_path / "in.zip", tmp_path / "out.mp4", start=4, end=7, **options)

    drawn = frames_of(tmp_path / "out.mp4")
    assert [round(np.median(pixels) / 10) for pixels in drawn] == [3, 4, 5, 6]
    for number, pixels in enumerate(drawn, 4):
        assert np.ptp(pixels[220:260], axis=2).max() < 30  # where the clutter is
        for track, y in ((1, 30), (2_000_000_002, 90)):
            rows, columns = np.nonzero(in_colour(pixels, track))
            assert abs(columns.min() - 40 * number) < 25 and abs(rows.max() - 4 * y) < 25
    with pytest.raises(InputError, match="from 1 to 12"):
        draw_tracks(detections, tracks, tmp_path / "in.zip", tmp_path / "out.mp4", start=13, **options)


def test_a_job_draws_it_and_the_last_three_are_kept(service, tmp_path):
    api, rows = service.client(), "".join(f"{frame},{50 + frame},100,1\n" for frame in range(FRAMES))
    detections = f"frame,x,y,track\n{rows}".encode()
    assert api.post(f"/videos/{upload(api, detections)['id']}/drawings").status_code == 422
    video = upload(api, detections, media=footage(), first_frame=0)
    url = f"/videos/{video['id']}"
    wait_until(lambda: ok(api.get(url))["media"]["status"] == "ready")
    assert api.post(f"{url}/drawings", json={"first_frame": 5, "last_frame": 4}).status_code == 422

    with Client(service.url, service.token) as client:
        assert not client.draw(video["id"], tmp_path / "out.mp4", first_frame=2).stale
    drawn = frames_of(tmp_path / "out.mp4")
    assert len(drawn) == FRAMES - 2 and all(in_colour(pixels, 1).any() for pixels in drawn)

    (oldest,) = ok(api.get(f"{url}/drawings"))["items"]
    for job in [ok(api.post(f"{url}/drawings", json={"last_frame": last})) for last in (0, 1, 2)]:
        wait_for_job(api, job["id"])
    assert [each["last_frame"] for each in ok(api.get(f"{url}/drawings"))["items"]] == [2, 1, 0]
    assert api.get(f"{url}/drawings/{oldest['job_id']}").status_code == 404
    assert len(list(service.data_dir.glob(f"**/{video['id']}/drawings/*.mp4"))) == 3
