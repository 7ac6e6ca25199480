"""Pictures over REST, from a real server and its workers."""

import io
import struct

import numpy as np
import pytest
from PIL import Image

from tests.harness import answer, invite, new_project, ok, upload, wait_for_job, wait_until
from tests.video import numbered
from tests.video.numbered import DAMAGED, FORMS, FRAMES, HEIGHT, WIDTH, number_in
from unswap_client import Client


def two_objects(frames=range(1, FRAMES + 1), unit=1):
    """Detection 2k is the left object in the k-th frame, and 2k + 1 the right."""
    rows = [
        f"{frame},{(x + frame % 3) * unit},{70 * unit},{12 * unit},{12 * unit}" for frame in frames for x in (30, 130)
    ]
    return "\n".join(["frame,x,y,w,h", *rows]).encode()


@pytest.fixture
def api(service):
    return service.client()


def draft(api, media, detections=None, **fields):
    """Upload without tracking, and return the path of the video's routes and its media once that has been read."""
    path = f"/videos/{upload(api, detections or two_objects(), media=media, start=False, **fields)['id']}"
    return path, settled(api, path)


def settled(api, path):
    return wait_until(lambda: (media := ok(api.get(f"{path}/media")))["status"] != "indexing" and media)


def unpack(response):
    assert response.status_code == 200, response.text
    frames, file = {}, io.BytesIO(response.content)
    while header := file.read(12):
        frame, length = struct.unpack("<dI", header)
        frames[int(frame)] = file.read(length)
    return frames


def jobs(api, path, kind):
    return ok(api.get("/jobs", params={"video_id": path.split("/")[-1], "kind": kind}))["items"]


@pytest.mark.parametrize(
    "form", ["b-frames", "variable rate", "late start ts", "turned 90", "hevc", "mjpeg avi", "greyscale", "zip"]
)
def test_the_served_image_is_the_frame_asked_for(api, form, tmp_path):
    path, media = draft(api, FORMS[form](tmp_path))
    assert (media["status"], media["warnings"], media["extent"]) == ("ready", [], [WIDTH, HEIGHT])
    assert (media["first_frame"], media["last_frame"]) == (1, FRAMES)
    for frame in np.random.default_rng(0).integers(1, FRAMES + 1, 12).tolist():
        assert number_in(api.get(f"{path}/frames/{frame}").content) == frame - 1
    pack = unpack(api.get(f"{path}/frames", params={"first": -4, "last": 60, "step": 7, "include": [11], "width": 120}))
    assert list(pack) == [3, 10, 11, 17, 24, 31, 38, 45, 52, 59, 60]
    assert [number_in(image) + 1 for image in pack.values()] == list(pack)


def test_a_damaged_tail_is_reported_and_the_rest_is_served(api, tmp_path):
    path, media = draft(api, numbered.cut_short(DAMAGED["mp4"](tmp_path)))
    damage, length = media["warnings"]
    assert "cut short" in damage
    assert "have no picture" in length
    last = media["last_frame"]
    assert number_in(api.get(f"{path}/frames/{last}").content) == last - 1
    assert api.get(f"{path}/frames/{last + 1}").status_code == 404
    clip = ok(api.get(f"{path}/clip", params={"a": 0, "b": 2 * FRAMES - 1}))
    assert (bool(clip["a"]["crop_url"]), clip["b"]["crop_url"], clip["url"]) == (True, None, None)


def test_a_preview_shows_a_wrong_offset_and_scale_which_can_be_put_right(api, tmp_path):
    path, media = draft(api, FORMS["b-frames"](tmp_path), two_objects(unit=2), first_frame=5)
    assert ["no picture" in media["warnings"][0], "outside the picture" in media["warnings"][1]] == [True, True]
    frame = media["preview_frames"][0]
    shown = ok(api.get(f"{path}/detections", params={"first": frame, "last": frame}))
    assert (shown["frame"], shown["track"]) == ([frame, frame], None)
    before = api.get(f"{path}/frames/20", params={"v": media["version"]})
    assert (number_in(before.content), "immutable" in before.headers["cache-control"]) == (15, True)

    fixed = ok(api.patch(f"{path}/media", json={"first_frame": 1, "scale": 0.5}))
    assert (fixed["warnings"], fixed["extent"]) == ([], [2 * WIDTH, 2 * HEIGHT])
    after = api.get(f"{path}/frames/20", params={"v": media["version"], "region": f"0,0,{2 * WIDTH},{2 * HEIGHT}"})
    assert (number_in(after.content), after.headers["cache-control"]) == (19, "no-store")


def test_a_clip_leads_from_one_detection_to_the_other(api, service, tmp_path):
    path, _ = draft(api, numbered.write(tmp_path / "long.mp4", frames=400), two_objects(range(1, 401)))
    clip = ok(api.get(f"{path}/clip", params={"a": 2 * 19, "b": 2 * 349 + 1}))
    assert clip["first_frame"] < clip["a"]["frame"] == 20 < 350 == clip["b"]["frame"] < clip["last_frame"]
    outline = unpack(api.get(service.url + clip["url"]))
    assert {20, 350} < set(outline)
    assert len(outline) < 135
    assert [number_in(image) + 1 for image in outline.values()] == list(outline)
    detail = [frame for pack in clip["detail_urls"] for frame in unpack(api.get(service.url + pack["url"]))]
    assert detail == list(range(clip["first_frame"], clip["last_frame"] + 1))
    poster = Image.open(io.BytesIO(api.get(service.url + clip["poster_url"]).content))
    assert number_in(poster) == 19

    side = clip["a"]
    assert number_in(api.get(service.url + side["frame_url"]).content) == 19
    crop = np.asarray(Image.open(io.BytesIO(api.get(service.url + side["crop_url"]).content)), float)
    left, top, right, bottom = map(int, side["region"])
    assert [(left + right) / 2, (top + bottom) / 2] == side["position"]
    assert crop.shape == (bottom - top, right - left, 3)
    assert np.abs(crop[: HEIGHT - top] - numbered.picture(19)[top:, left:right]).mean() < 5


def test_a_bad_video_loses_neither_the_detections_nor_a_good_video(api, tmp_path):
    path = f"/videos/{upload(api, two_objects(), media=b'not a video', objects=2)['id']}"
    media = settled(api, path)
    assert (media["status"], "not a video" in media["error"]) == ("failed", True)
    assert api.get(f"{path}/frames/1").status_code == 409
    assert set(ok(api.get(f"{path}/detections"))["track"]) == {1, 2}

    good = FORMS["b-frames"](tmp_path).read_bytes()
    wait_for_job(api, ok(api.put(f"{path}/media", files={"media": ("C:\\films\\<b>.mp4", good)}))["job_id"])
    assert api.put(f"{path}/media", files={"media": ("a.mp4", b"#EXTM3U\n")}).status_code == 422
    assert ok(api.get(f"{path}/media"))["name"] == "<b>.mp4"
    assert number_in(api.get(f"{path}/frames/8").content) == 7


def test_appearance_is_added_later_and_follows_the_video(api, service, tmp_path):
    video = upload(api, two_objects(), objects=2)
    path = f"/videos/{video['id']}"
    folder = service.data_dir / "files" / "videos" / video["id"] / "media"
    assert ok(api.get(f"{path}/media"))["status"] == "none"
    assert ok(api.get(f"{path}/clip", params={"a": 0, "b": 9}))["url"] is None
    answer(api, video["id"], 0, 101, "different")
    tracks = ok(api.get(f"{path}/detections"))["track"]

    def described(times):
        wait_until(lambda: [job["status"] for job in jobs(api, path, "appearance")] == ["succeeded"] * times)
        wait_until(lambda: all(job["status"] == "succeeded" for job in jobs(api, path, "fit")))
        wait_until(lambda: len(list(folder.iterdir())) == 3)  # The video, its index and the descriptors.
        return len(jobs(api, path, "fit"))

    files = {"media": ("a.mp4", FORMS["b-frames"](tmp_path).read_bytes())}
    ok(api.put(f"{path}/media", files=files))
    assert described(1) == 2
    ok(api.patch(f"{path}/media", json={"first_frame": 0}))
    assert described(2) > 2
    ok(api.put(f"{path}/media", files=files))
    described(3)
    assert ok(api.get(f"{path}/detections"))["track"] == tracks
    gallery = ok(api.get(f"{path}/gallery"))
    assert [(item["track"], len(item["pictures"])) for item in gallery["items"]] == [(1, 6), (2, 6)]
    for item in gallery["items"]:
        assert {tracks[picture["detection"]] for picture in item["pictures"]} == {item["track"]}
        assert api.get(item["pictures"][0]["url"].removeprefix("/api/v1")).headers["content-type"] == "image/jpeg"
    with Client(service.url, service.token) as client:
        assert client.gallery(video["id"]).model_dump()["items"] == gallery["items"]

    ok(api.delete(f"{path}/media"))
    assert ok(api.get(f"{path}/gallery"))["items"] == []
    assert (list(folder.glob("*")), api.get(f"{path}/frames/1").status_code) == ([], 404)
    assert ok(api.get(path))["answers"] == 1


def test_tags_name_the_tracks(api):
    header, *rows = two_objects().decode().splitlines()
    reads = {0: "red", 10: "red", 20: "7", 5: "7", 15: "7", 25: "7"}
    table = "\n".join([f"{header},tag", *(f"{row},{reads.get(at, '')}" for at, row in enumerate(rows))])
    path = f"/videos/{upload(api, table.encode(), objects=2)['id']}"
    names = {each["track"]: each["name_in_file"] for each in ok(api.get(f"{path}/timeline"))["tracks"]}
    assert [names[track] for track in ok(api.get(f"{path}/detections"))["track"]] == ["red", "tag 7"] * FRAMES


def test_annotators_see_pictures_but_cannot_change_them(api, service, tmp_path):
    project = new_project(api)
    path, _ = draft(api, FORMS["zip"](tmp_path), project_id=project)
    annotator = invite(service, project)
    assert number_in(annotator.get(f"{path}/frames/3").content) == 2
    assert annotator.patch(f"{path}/media", json={"first_frame": 3}).status_code == 403
    assert annotator.delete(f"{path}/media").status_code == 403
    assert invite(service, new_project(api)).get(f"{path}/frames/3").status_code == 404


def test_requests_for_impossible_pictures_are_refused_or_blank(api, tmp_path):
    path, _ = draft(api, FORMS["zip"](tmp_path))
    for region in ("1,2,3", "a,b,c,d", "5,5,5,9", "9,9,1,1", "nan,0,9,9", "0,0,inf,9"):
        assert "region" in api.get(f"{path}/frames/1", params={"region": region}).json()["error"]["message"]
    for region in ("-1e14,-1e14,1e14,1e14", "1e9,1e9,1000000050,1000000050", "0,0,1,1e9", "0,0,1e5,0.5"):
        image = api.get(f"{path}/frames/1", params={"region": region, "width": 100}).content
        assert Image.open(io.BytesIO(image)).width <= 100
    for first, last in ((5, 4), (1, 257)):
        assert api.get(f"{path}/frames", params={"first": first, "last": last}).status_code == 422
    assert api.get(f"{path}/clip", params={"a": 0, "b": 2 * FRAMES}).status_code == 422
