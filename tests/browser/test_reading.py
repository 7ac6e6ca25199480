"""The form for how a file is read, and what goes with the file."""

import pytest
from playwright.sync_api import expect

from tests.browser.checks import choose_file, expect_accessible
from tests.harness import ok, upload


def table(header, row):
    return "\n".join([header, *(row(frame, person) for frame in range(10) for person in (1, 2))]).encode()


def send(page, content):
    page.get_by_role("link", name="Upload").click()
    choose_file(page, "Detections", "table.csv", content)
    page.get_by_role("button", name="Upload", exact=True).click()


def choose(page, **columns):
    for role, column in columns.items():
        page.get_by_label(role, exact=True).select_option(label=column)


def chosen(page, role):
    return page.get_by_label(role, exact=True).locator("option:checked")


def read_again(page):
    page.get_by_role("button", name="Read again").click()
    expect(page.get_by_role("dialog")).to_have_count(0)


@pytest.mark.usefixtures("failing_requests")
def test_reading_again_starts_from_the_earlier_options(page):
    send(
        page,
        table("when,along,across,score", lambda frame, person: f"{frame / 25},{frame},{50 * person},0.{4 * person}"),
    )
    choose(page, **{"Time in seconds": "when", "x": "along", "y": "along"})
    page.get_by_role("button", name="Upload", exact=True).click()
    expect(page.get_by_text("cannot be both x and y")).to_be_visible()
    choose(page, y="across")
    page.get_by_text("Reading options").click()
    page.get_by_label("Lowest score").fill("0.5")
    page.get_by_role("button", name="Upload", exact=True).click()
    expect(page.get_by_text("10 points")).to_be_visible()

    page.get_by_role("button", name="Read it differently").click()
    expect(page.get_by_label("Lowest score")).to_have_value("0.5")
    expect(chosen(page, "Time in seconds")).to_have_text("when")
    page.get_by_label("Frames per second").fill("fast")
    page.get_by_role("button", name="Read again").click()
    expect(page.get_by_role("alert")).to_contain_text("“Frames per second” cannot be 'fast'")
    page.get_by_label("Frames per second").fill("50")
    read_again(page)
    expect(page.get_by_text("0 to 18, 10 with detections")).to_be_visible()
    expect(page.get_by_text("10 points")).to_be_visible()


def test_columns_are_mapped_and_left_out_after_a_file_was_recognised(page, api, project):
    def report():
        return ok(api.get("/videos", params={"project_id": project}))["items"][0]["report"]

    send(
        page,
        table("frame,Person,x,y,Breite,Hoehe", lambda frame, person: f"{frame},{person},{frame},{50 * person},8,9"),
    )
    expect(page.get_by_text("Columns that were not used")).to_contain_text("Breite")
    page.get_by_role("button", name="Read it differently").click()
    expect(chosen(page, "Frame")).to_have_text("frame")
    choose(page, Identity="Person", Width="Breite", Height="Hoehe")
    page.get_by_label("x and y are").select_option("centre")
    expect_accessible(page)
    read_again(page)
    expect(page.get_by_text("20 boxes")).to_be_visible()
    assert report()["identities"] == 2

    page.get_by_role("button", name="Read it differently").click()
    choose(page, Identity="\N{EN DASH}")
    read_again(page)
    assert (report()["identities"], report()["geometry"]) == (0, "boxes")


def test_replacing_the_video_keeps_its_first_frame_and_scale(page, api, project, scene, recording):
    video = upload(api, scene.csv, media=recording, project_id=project, start=False)
    url = f"/videos/{video['id']}"
    ok(api.patch(f"{url}/media", json={"first_frame": 3, "scale": 0.25}))
    page.goto(f"/#{url}")
    page.get_by_role("button", name="Replace the video").click()
    choose_file(page.get_by_role("dialog"), "Video", "other.mp4", recording.read_bytes())
    page.get_by_role("button", name="Upload", exact=True).click()
    expect(page.get_by_text("other.mp4 · 160")).to_be_visible()
    assert page.get_by_label("first frame").input_value() == "3"
    assert page.get_by_label("Video pixels per unit").input_value() == "0.25"


def test_an_export_that_cannot_carry_names_says_so(page, api, project):
    rows = (f"{frame},{person},{frame},{50 * person},8,9,1,-1,-1,-1\n" for frame in range(1, 11) for person in (1, 2))
    video = upload(api, "".join(rows).encode(), filename="mot.txt", project_id=project)
    page.goto(f"/#/videos/{video['id']}")
    expect(page.get_by_label("Format")).to_have_value("original")
    expect(page.get_by_label("Format")).to_have_accessible_description("Carries no names or confidence.")
