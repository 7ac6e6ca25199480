import re
from urllib.parse import parse_qs, urlsplit

from playwright.sync_api import expect

from tests.browser.checks import (
    MARKUP,
    current_tracks,
    expect_accessible,
    expect_frame,
    label_and_picture,
    standing_answers,
)
from tests.harness import crossing_scene, ok, upload, wait_until


def start(page, video):
    page.goto(f"/#/videos/{video['id']}/review")
    expect_loaded(page, 0)


def expect_loaded(page, frame):
    expect_frame(page, frame)
    expect(page.get_by_test_id("frame")).to_have_attribute("aria-busy", "false")


def step_tens(page, start, tens):
    for _ in range(tens):
        page.keyboard.press("Shift+ArrowRight")
    expect_loaded(page, start + 10 * tens)


def click_detection(page, scene, detection):
    """On a `filmed` video, whose picture spans 640 by 384 units."""
    _, x, y = map(float, scene.csv.split()[detection + 1].split(b","))
    stage = page.get_by_role("img", name="The video with its tracks")
    box = stage.bounding_box()
    scale = min(box["width"] / 640, box["height"] / 384)
    stage.click(position={"x": box["width"] / 2 + (x - 320) * scale, "y": box["height"] / 2 + (y - 192) * scale})


def test_the_picture_is_always_the_frame_that_is_named(page, filmed):
    start(page, filmed)
    step_tens(page, 0, 4)
    page.keyboard.press("ArrowLeft")
    expect_loaded(page, 39)
    assert label_and_picture(page) == (39, 39)

    page.keyboard.press("ArrowUp")
    page.keyboard.press("Space")
    seen = set()
    wait_until(lambda: seen.add(label_and_picture(page)) or (179, 179) in seen)
    assert all(label == picture for label, picture in seen)


def test_two_picked_detections_become_an_answer(page, api, filmed, scene):
    a, b = scene.detection(1, 0), scene.detection(2, 30)
    start(page, filmed)
    click_detection(page, scene, a)
    step_tens(page, 0, 3)
    click_detection(page, scene, b)
    expect_accessible(page)
    page.keyboard.press("s")
    assert standing_answers(api, filmed, 1) == [(a, b, "same")]
    expect(page.get_by_test_id("last-change")).to_contain_text(re.compile("Moved|already agreed"))
    page.keyboard.press("u")
    standing_answers(api, filmed, 0)


def test_a_swap_is_fixed_from_the_keyboard(page, api, video, scene):
    before = current_tracks(api, video)
    start(page, video)
    step_tens(page, 0, 3)
    for key in "kjk":
        page.keyboard.press(key)
    expect(page.get_by_role("button", name="Swap tracks from frame 30 on")).to_be_visible()
    page.keyboard.press("x")
    expect(page.get_by_test_id("last-change")).to_contain_text("Swapped.")
    assert current_tracks(api, video) == {
        at: 3 - track if track and scene.frame[at] >= 30 else track for at, track in before.items()
    }
    page.keyboard.press("h")  # with no recording, positions stand in for close-ups
    expect(page.get_by_role("dialog").get_by_text(re.compile(r"x 1\d\d\s+y \d+"))).to_have_count(2)
    expect_accessible(page)
    page.keyboard.press("u")
    expect(page.get_by_test_id("last-change")).to_contain_text("Undone.")
    assert current_tracks(api, video) == before


def test_a_doubt_shows_its_outcomes_and_can_be_settled(page, api, video):
    doubt = ok(api.get(f"/videos/{video['id']}/doubts"))["items"][0]
    start(page, video)
    page.keyboard.press("n")
    expect_frame(page, doubt["first_frame"])
    outcomes = page.get_by_role("list", name="Outcomes").get_by_role("listitem")
    expect(outcomes).to_have_count(len(doubt["outcomes"]))
    expect(outcomes.first).to_contain_text("%")

    page.get_by_role("button", name="Trajectories").click()
    expect(page.get_by_role("img", name="y against frame")).to_be_visible()
    expect_accessible(page)

    origin, spots = doubt["origin"], [outcome["spot"] for outcome in doubt["outcomes"]]
    other = next(at for at, spot in enumerate(spots) if spot and spot["track"] != origin["track"])
    outcomes.nth(other).get_by_role("button", name="This one").click()
    expect(page.get_by_test_id("last-change")).to_contain_text("Swapped.")
    tracks = current_tracks(api, video)
    assert tracks[origin["detection"]] == tracks[spots[other]["detection"]] == origin["track"]


def test_a_tracks_name_stays_text_and_is_exported(page, api, video):
    start(page, video)
    page.get_by_role("button", name="Tracks", exact=True).click()
    page.get_by_role("button", name="Name track 1").click()
    page.keyboard.type(MARKUP)  # holds keys that are shortcuts elsewhere
    page.keyboard.press("Enter")
    expect(page.get_by_role("button", name=MARKUP)).to_be_visible()
    expect(page.locator("img[src=x]")).to_have_count(0)
    expect_accessible(page)
    assert MARKUP in api.get(f"/videos/{video['id']}/tracks", params={"format": "csv-confidence"}).text


def test_only_the_window_in_view_is_loaded(page, api, project):
    video = upload(api, crossing_scene(meetings=30).csv, objects=2, project_id=project)
    windows = []
    page.on("request", lambda request: "/detections?" in request.url and windows.append(urlsplit(request.url).query))
    start(page, video)
    page.get_by_role("img", name="Timeline of tracks and doubts").click(position={"x": 1200, "y": 8})
    expect(page.get_by_test_id("frame")).to_have_text(re.compile(r"Frame 8\d\d"))
    expect(page.get_by_test_id("frame")).to_have_attribute("aria-busy", "false")
    spans = {(int(query["first"][0]), int(query["last"][0])) for query in map(parse_qs, windows)}
    assert 0 < sum(last - first + 1 for first, last in spans) < 200
