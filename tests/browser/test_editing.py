"""Proofreading to the end in Review."""

import re

import pytest
from playwright.sync_api import expect

from tests.browser import arena
from tests.browser.checks import MARKUP, expect_accessible, expect_frame, wait_until_current
from tests.harness import ok, upload, wait_for_job, wait_until

TO = "\N{EN DASH}"
KEYS = {"Swap": "x", "Join": "f", "Split": "c", "End": "q", "Give": "v", "Remove": "Delete", "Restore": "r"}
KEYS |= {"Lock": "l", "Name": "a", "Range": "i", "All": "w"}


class Keyboard:
    def __init__(self, page):
        self.page, self.card = page, page.get_by_role("region", name="Picked detections")

    def go(self, frame):
        self._seek(frame)
        expect_frame(self.page, frame)
        expect(self.page.get_by_test_id("frame")).to_have_attribute("aria-busy", "false")
        self.frame = frame

    def pick(self, coat):
        """Of two in one frame, the later in the file must be picked first, since `K` passes over a pick."""
        for _ in range(1 + list(arena.animals(self.frame)).index(coat)):
            self.page.keyboard.press("k")
        self.page.keyboard.press("j")

    def button(self, action):
        return self.card.get_by_role("button", name=re.compile(f"^{action}"))

    def press(self, action):
        expect(self.button(action)).to_be_visible()
        self.page.keyboard.press(KEYS[action])

    def edit(self, action, news):
        self.press(action)
        self.expect_news(news)

    def expect_news(self, news):
        expect(self.page.get_by_test_id("last-change")).to_contain_text(news)

    def activate(self, control):
        control.press("Enter")

    def type(self, text):
        expect(self.page.get_by_role("dialog").get_by_role("textbox")).to_be_focused()
        self.page.keyboard.type(text)
        self.page.keyboard.press("Enter")
        expect(self.page.get_by_role("dialog")).to_have_count(0)

    def _seek(self, frame):
        self.page.keyboard.press("g")
        self.type(str(frame))


class Mouse(Keyboard):
    def pick(self, coat):
        stage = self.page.get_by_role("img", name="The video with its tracks")
        box, ((x, y), _) = stage.bounding_box(), arena.animals(self.frame)[coat]
        scale = min(box["width"] / arena.WIDTH, box["height"] / arena.HEIGHT)
        x, y = (x - arena.WIDTH / 2) * scale, (y - arena.HEIGHT / 2) * scale
        stage.click(position={"x": box["width"] / 2 + x, "y": box["height"] / 2 + y})

    def press(self, action):
        self.button(action).click()

    def activate(self, control):
        control.click()

    def _seek(self, frame):
        timeline = self.page.get_by_role("img", name="Timeline of tracks and doubts")
        timeline.click(position={"x": timeline.bounding_box()["width"] * (frame + 0.5) / arena.FRAMES, "y": 8})


@pytest.fixture(scope="module")
def files(tmp_path_factory):
    return arena.project(), arena.film(tmp_path_factory.mktemp("arena") / "arena.mp4")


@pytest.fixture
def mice(page, api, project, files):
    """Tracked without appearance, and open in Review."""
    video = upload(api, files[0], filename="arena.slp", media=files[1], project_id=project, start=False)
    root = f"/videos/{video['id']}"
    wait_until(lambda: ok(api.get(f"{root}/media"))["status"] == "ready")
    ok(api.patch(f"{root}/settings", json={"use_appearance": False}))
    wait_for_job(api, ok(api.post(f"{root}/start"))["id"])
    assert exported(api, video) == arena.tracks_by_coat(files[0]), "the model has left nothing to do"
    page.goto(f"/#{root}/review")
    expect_frame(page, 0)
    return video


def exported(api, video):
    return arena.tracks_by_coat(api.get(f"/videos/{video['id']}/tracks?format=original").raise_for_status().content)


@pytest.mark.parametrize("hands", [Keyboard, Mouse])
def test_a_sleap_file_with_every_kind_of_fault_is_taken_to_a_perfect_export(page, api, mice, files, hands):
    person = hands(page)
    for frame in (arena.TOUCH, arena.GAP.stop):
        person.go(frame)
        person.pick("brown")
        person.pick("white")
        expect_accessible(page)
        person.edit("Swap", f"in frames {frame}{TO}149.")
    person.go(30)
    person.pick("reflection")
    person.press("All")
    expect_accessible(page)
    person.edit("Remove", "Removed. 60 detections")
    for frame in (arena.BREAK.start - 1, arena.BREAK.stop):
        person.go(frame)
        person.pick("grey")
    expect_accessible(page)
    person.edit("Join", "Joined.")

    wait_until_current(api, mice)
    person.activate(page.get_by_role("link", name="Overview"))
    with page.expect_download() as download:
        person.activate(page.get_by_role("button", name="Download").first)
    before, meant = arena.tracks_by_coat(files[0]), {"white": "ada", "brown": "bo", "grey": "cy"}
    perfect = {coat: dict.fromkeys(before[coat], name) for coat, name in meant.items()}
    assert arena.tracks_by_coat(download.value.path().read_bytes()) == perfect


@pytest.mark.usefixtures("failing_requests")
def test_each_other_fix_does_what_it_says_and_all_are_undone(page, api, mice, files):
    def grey(*frames):
        tracks = exported(api, mice)["grey"]
        return [tracks.get(frame, "removed") for frame in frames]

    def in_range(first, last, coat):
        person.go(first)
        person.pick(coat)
        person.press("Range")
        person.go(last)

    person = Keyboard(page)
    in_range(10, 19, "grey")
    person.edit("Remove", f"10 detections from cy in frames 10{TO}19.")
    in_range(15, 19, "grey")
    expect(person.card).to_contain_text("Removed from cy")
    expect_accessible(page)
    person.edit("Restore", "Restored. 5 detections")
    assert grey(9, 10, 14, 15) == ["cy", "removed", "removed", "cy"]

    in_range(60, 5, "white")
    person.edit("Lock", f"Locked. bo in frames 5{TO}60.")
    expect(page.get_by_text("% locked")).to_be_visible()

    person.go(120)
    person.pick("grey")
    person.press("Give")
    expect_accessible(page)
    person.type("cy")
    person.expect_news(f"Given. stray to cy in frames 120{TO}149.")
    assert grey(119, 120) == ["stray", "cy"]
    person.pick("grey")
    person.edit("End", "Ended. cy at frame 120, with the rest as track 6.")
    person.go(0)
    person.pick("grey")
    person.edit("Split", "Nothing changed. Track 3 has no detections on both sides of that frame.")
    person.pick("grey")
    person.go(30)
    person.edit("Split", "Split. cy at frame 30, where track 7 now starts.")

    page.keyboard.press("h")
    rows = page.get_by_role("dialog", name="History").get_by_role("listitem")
    expect(rows).to_have_count(6)
    expect(rows.first.get_by_role("img")).to_have_count(2)
    expect_accessible(page)
    rows.filter(has_text="Locked").get_by_role("button", name="Withdraw").click()
    expect(rows.filter(has_text="Withdrawn")).to_have_count(1)
    for undone in range(1, 8):
        page.keyboard.press("u")
        expect(rows.filter(has_text="Undone")).to_have_count(undone)
    assert exported(api, mice) == arena.tracks_by_coat(files[0])


@pytest.mark.usefixtures("failing_requests")
def test_a_swap_shows_before_the_server_replies_and_goes_again_if_it_is_declined(page, mice):
    def white_is(name):
        page.keyboard.press("Escape")
        person.pick("white")
        expect(person.card.locator(".clip-text").first).to_have_text(name)

    person, held = Keyboard(page), []
    person.go(10)
    person.pick("brown")
    person.pick("white")
    page.route("**/edits?*", lambda route: held.append(route))
    person.press("Swap")
    white_is("bo")
    while not held:
        page.wait_for_timeout(50)
    held[0].continue_(post_data=held[0].request.post_data_json | {"other": 99})
    person.expect_news("Nothing changed.")
    white_is("ada")


def test_a_name_stays_with_the_animal_shown_and_another_tab_is_told_when_two_meet(page, open_page, service, api, mice):
    other_tab = open_page(service.token)
    other_tab.goto(page.url)
    person = Keyboard(page)
    for frame, coat, name in ((10, "white", "Snow"), (90, "white", MARKUP)):
        person.go(frame)
        person.pick(coat)
        person.press("Name")
        person.type(name)
        person.expect_news(f"This is {name}.")
    page.keyboard.press("g")
    expect_accessible(page)
    person.type("1.6s")
    expect_frame(page, arena.TOUCH)
    person.go(arena.TOUCH)
    person.pick("brown")
    person.pick("white")
    person.edit("Swap", "Swapped.")

    expect(other_tab.get_by_role("alert")).to_contain_text(f"Snow and {MARKUP} are on one track")
    expect_accessible(page)
    page.get_by_role("alert").get_by_role("button", name="Snow").click()
    expect(other_tab.get_by_role("alert")).to_have_count(0)
    assert {exported(api, mice)["white"][frame] for frame in (10, 90)} == {"Snow"}

    page.get_by_role("button", name="Your file").click()
    change = page.get_by_role("list", name="Changes to your file").get_by_role("button")
    expect(change).to_contain_text("By an edit")
    person.go(0)
    change.click()
    expect_frame(page, arena.TOUCH)
    expect(person.card).to_contain_text(f"Frame {arena.TOUCH - 1}")
    expect_accessible(page)
