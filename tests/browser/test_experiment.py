"""Many videos: one drop, answering at the project's level, and one zip."""

import base64
import re
import zipfile

import pandas as pd
import pytest
from playwright.sync_api import expect

from tests.browser import driving
from tests.browser.checks import MARKUP, expect_accessible, tracks_in
from tests.harness import crossing_scene, ok, upload, wait_until
from tests.video import numbered

_DROP = """(zone, files) => {
    const dataTransfer = new DataTransfer();
    for (const [name, text] of Object.entries(files))
        dataTransfer.items.add(new File([Uint8Array.from(atob(text), letter => letter.charCodeAt(0))], name));
    zone.dispatchEvent(new DragEvent("drop", {dataTransfer, bubbles: true, cancelable: true}));
}"""


def drop(page, files):
    page.get_by_role("link", name="Upload").click()
    page.locator(".drop").first.evaluate(_DROP, {name: base64.b64encode(data).decode() for name, data in files.items()})


def videos_of(api, project):
    return {video["name"]: video for video in ok(api.get("/videos", params={"project_id": project}))["items"]}


def test_five_videos_go_from_one_drop_to_one_zip(page, api, project, tmp_path):
    scenes = {f"tank-{k}": crossing_scene(k, meetings=2, objects=3 if k == 5 else 2) for k in range(1, 6)}
    film = numbered.write(tmp_path / "video.mp4", options=numbered.B_FRAMES, frames=60).read_bytes()
    files = {f"{name}.csv": scene.csv for name, scene in scenes.items()} | {f"{name}.mp4": film for name in scenes}
    drop(page, files | {"notes.docx": b"x"})
    for name in scenes:
        expect(page.get_by_label(f"Video of {name}.csv")).to_have_value(f"{name}.mp4")
    expect(page.get_by_text("neither detections nor video: notes.docx")).to_be_visible()
    page.get_by_label("Number of objects").fill("2")
    page.get_by_label("Objects in tank-5.csv").fill("3")
    expect_accessible(page)
    page.get_by_role("button", name="Upload and track 5").click()

    page.get_by_role("button", name="Settings").click()
    page.get_by_label("Setting", exact=True).select_option("use_appearance")
    page.get_by_label("Use how objects look in the video", exact=True).select_option(label="No")
    page.get_by_role("button", name="Save and re-run").click()
    expect(page.get_by_role("dialog")).to_have_count(0)
    page.get_by_role("button", name="Settings").click()
    page.get_by_label("Setting", exact=True).select_option("target")
    page.get_by_label("Target accuracy (%)", exact=True).fill("70")  # so short a video has too little to audit for more
    page.get_by_role("button", name="Save and re-run").click()
    expect(page.get_by_role("dialog")).to_have_count(0)
    wait_until(lambda: not any(ok(api.get("/jobs", params={"status": s}))["total"] for s in ("queued", "running")))
    videos = videos_of(api, project)
    held = {
        n: (v["settings"]["objects"], v["settings"]["use_appearance"], v["media"]["name"]) for n, v in videos.items()
    }
    assert held == {name: (scene.truth.max(), False, f"{name}.mp4") for name, scene in scenes.items()}

    expect(page.get_by_text(re.compile(r"0 of 5 videos done · ~\d+ min of answering left"))).to_be_visible()
    page.get_by_role("navigation").get_by_role("link", name="Answer").click()
    given = {name: [] for name in scenes}
    while not all(given.values()):
        driving.answerable_pair(page)
        name = re.search(r"tank-\d", page.locator("main").inner_text())[0]
        given[name].append(driving.give(page, scenes[name].verdict))
    wait_until(lambda: all(video["answers"] == len(given[name]) for name, video in videos_of(api, project).items()))

    page.get_by_role("navigation").get_by_role("link", name="Videos").click()
    page.get_by_role("button", name="Export").click()
    page.get_by_label("One pixel or unit is").fill("0.1")
    page.get_by_label("Of this unit").fill("cm")
    expect_accessible(page)
    page.get_by_role("button", name="Make the file").click()
    with page.expect_download() as download:
        page.get_by_role("link", name="Download the zip").click()
    expect_accessible(page)
    with zipfile.ZipFile(download.value.path()) as archive:
        for name, scene in scenes.items():
            tracks = tracks_in(archive.read(f"{name}/tracks.csv").decode())
            assert all((tracks[a] == tracks[b]) == (scene.verdict(a, b) == "same") for a, b in given[name])
            assert name in archive.read(f"{name}/report.html").decode()
        distances = pd.read_csv(archive.open("statistics.csv")).query("statistic == 'distance' and unit == 'cm'")
    assert distances.groupby("video").size().tolist() == [2, 2, 2, 2, 3]

    page.get_by_role("link", name="tank-5").click()
    panel = page.get_by_role("region", name="Statistics")
    panel.get_by_label("One pixel or unit is").fill("0.1")
    panel.get_by_label("Of this unit").fill("cm")
    panel.get_by_role("button", name="Measure").click()
    expect(panel.get_by_role("columnheader", name="Distance (cm)")).to_be_visible()
    expect(panel.get_by_role("cell").nth(1)).to_contain_text(f"{distances.value.iloc[-3]:.3g}")
    with page.expect_download() as download:
        panel.get_by_role("button", name="Save as CSV").click()
    assert pd.read_csv(download.value.path()).value[:3].tolist() == distances.value[-3:].tolist()


@pytest.mark.usefixtures("failing_requests")
def test_a_bad_file_stops_no_other_and_a_second_drop_adds_no_copy(page, api, project, video, scene):
    upload(api, scene.csv, name="zebra draft", project_id=project, start=False)
    drop(page, {"Crossings.csv": scene.csv, "bad.csv": b"frame,x,y\n1,2,3\n2,oops,4\n", f"new {MARKUP}.csv": scene.csv})
    expect(page.get_by_role("row").filter(has_text="Crossings.csv")).to_contain_text("Already here")
    page.get_by_role("button", name="Upload and track 2").click()
    expect(page.get_by_role("alert")).to_contain_text("line 3")
    expect(page.get_by_role("row").last).to_contain_text("Uploaded")
    assert set(videos_of(api, project)) == {"Crossings", "zebra draft", f"new {MARKUP}"}

    page.get_by_role("navigation").get_by_role("link", name="Videos").click()
    names = page.locator("tbody .title")
    expect(names.first).to_have_text("zebra draft")
    page.get_by_label("Order").select_option("name")
    expect(names).to_have_text(["Crossings", f"new {MARKUP}", "zebra draft"])
    page.get_by_label("Select this page").check()
    page.get_by_label("Select Crossings").uncheck()
    page.get_by_role("button", name="Delete").click()
    page.get_by_role("button", name="Delete for good").click()
    expect(names).to_have_text(["Crossings"])
