"""Correcting a movie of dividing cells."""

import re

import pytest
from playwright.sync_api import expect

from tests.browser import driving
from tests.browser.checks import expect_accessible, expect_frame, standing_answers, wait_until_current
from tests.harness import ok, upload, wait_until
from tests.harness.colony import Colony, lineage_in, side_in
from unswap import Answer

COLONY = Colony()
TO = "\N{EN DASH}"
_MIDDLE_PIXEL = """stage => {
    const canvas = stage.querySelector("canvas");
    const pixel = canvas.getContext("2d").getImageData(canvas.width / 2, canvas.height / 2, 1, 1);
    return Math.max(...pixel.data.slice(0, 3));
}"""


def exported(api, video):
    return lineage_in(api.get(f"/videos/{video['id']}/tracks").text)


def sides_of(api, video):
    lineage = exported(api, video)
    return [side_in(COLONY, trio, *lineage) for trio in COLONY.trios]


def attach(api, video, movie):
    ok(api.put(f"/videos/{video['id']}/media", files={"media": ("cells.tif", movie.read_bytes())}))
    wait_until(lambda: ok(api.get(f"/videos/{video['id']}/media"))["status"] == "ready")


@pytest.fixture
def movie(page, api, project, tmp_path):
    """A tracked video, and the truth of its pictures, in which each of the tracker's two guesses is wrong."""
    video = upload(api, COLONY.csv(), project_id=project, name="Colony")
    page.goto(f"/#/videos/{video['id']}")
    expect(page.get_by_text("look as if they divide")).to_be_visible()
    page.get_by_role("button", name="Turn on divisions").click()
    expect(page.get_by_role("region", name="Summary").get_by_text("Divisions", exact=True)).to_be_visible()
    expect(page.get_by_text("look as if they divide")).to_have_count(0)
    sides = [1 - side for side in sides_of(api, video)]
    attach(api, video, COLONY.write_stack(tmp_path / "cells.tif", sides))
    return video, sides


def review(page, video, *rows):
    picks = ",".join(f"{row}@{COLONY.frame[row]}" for row in rows)
    page.goto(f"/#/videos/{video['id']}/review/{picks}")
    expect(page.get_by_role("region", name="Picked detections")).to_contain_text("Track")


def expect_mother(page, tracks, daughter, mother):
    """In the tree, given their cells."""
    branch = page.locator(f'.tree [data-track="{tracks[COLONY.first(daughter)]}"]')
    expect(branch).to_have_attribute("data-parent", str(tracks[COLONY.last(mother)] if mother else 0))


def expect_lit(stage, lit):
    wait_until(lambda: (stage.evaluate(_MIDDLE_PIXEL) > 120) == lit)


def look_through_the_stack(page):
    close_up, slices = page.get_by_role("img", name="A, close up"), page.get_by_test_id("slices")
    driving.answerable_pair(page)
    expect_lit(close_up, True)
    around = slices.inner_text()
    assert re.fullmatch(rf"Slices \d+{TO}\d+", around)
    for _ in range(4):
        page.keyboard.press("]")
    expect_lit(close_up, False)
    page.keyboard.press("z")
    expect(slices).to_have_text(around)
    expect_lit(close_up, True)
    page.keyboard.press("o")
    page.reload()
    expect(page.get_by_label("Channel")).to_have_value("0")


def test_wrong_divisions_are_corrected_by_an_edit_and_by_a_question(page, api, movie):
    (video, sides), (edited, asked) = movie, COLONY.trios
    news, middle, mother = page.get_by_test_id("last-change"), edited.after[1], edited.before[sides[0]]
    wrong, tracks = edited.before[1 - sides[0]], exported(api, video)[0]

    review(page, video, COLONY.last(wrong))
    page.locator(f'.tree .doubtful[data-mother="{tracks[COLONY.last(wrong)]}"] circle').click(force=True)
    expect_frame(page, edited.frame)
    expect(page.get_by_role("list", name="Daughters").get_by_role("listitem")).to_have_count(2)
    expect_accessible(page)

    review(page, video, COLONY.last(mother), COLONY.first(middle))
    expect_mother(page, tracks, middle, wrong)
    page.get_by_role("button", name=re.compile("^Daughter")).click()
    expect(news).to_contain_text("Attached")
    expect_mother(page, tracks, middle, mother)
    assert sides_of(api, video)[0] == sides[0]
    page.keyboard.press("u")
    expect_mother(page, tracks, middle, wrong)
    assert sides_of(api, video)[0] != sides[0]

    # The long way round: no division, and then the right one.
    review(page, video, COLONY.first(middle))
    page.get_by_role("button", name=re.compile("^Detach it")).click()
    expect_mother(page, tracks, middle, None)
    review(page, video, COLONY.first(middle), COLONY.last(mother))
    expect(page.get_by_role("button", name=re.compile("^Daughter"))).to_be_visible()
    page.keyboard.press("y")
    expect_mother(page, tracks, middle, mother)
    wait_until_current(api, video)
    assert sides_of(api, video) == [sides[0], 1 - sides[1]]

    truth = COLONY.truth(sides)

    def verdict(a, b):
        return next(word for word in ("same", "descendant", "different") if Answer(a, b, word).holds_in(*truth))

    page.goto(f"/#/videos/{video['id']}/answer")
    look_through_the_stack(page)
    expect(page.get_by_role("button", name="Descendant")).to_be_enabled()
    expect_accessible(page)
    for count in range(1, 9):
        a, b = driving.give(page, verdict)
        assert standing_answers(api, video, count)[-1][:2] == (a, b)
        wait_until_current(api, video)
        if is_about_it := COLONY.cell[a] in asked.before and COLONY.cell[b] in asked.after:
            break
    assert is_about_it
    assert sides_of(api, video) == sides
    review(page, video, COLONY.first(asked.after[1]))
    expect_mother(page, exported(api, video)[0], asked.after[1], asked.before[sides[1]])


def test_two_daughters_are_moved_to_another_mother_and_an_answer_is_changed(page, api, project):
    video = upload(api, COLONY.csv((0, 0)), project_id=project)
    trio, tracks = COLONY.trios[0], exported(api, video)[0]
    (old, new), (outer, middle, last) = trio.before, trio.after
    ok(
        api.post(
            f"/videos/{video['id']}/edits",
            json={"kind": "end", "track": int(tracks[COLONY.last(new)]), "last_frame": trio.frame},
        )
    )

    review(page, video, COLONY.last(new), COLONY.first(middle))
    page.get_by_role("button", name=re.compile("^Daughter")).click()
    sisters = page.get_by_role("dialog").get_by_role("button", name=re.compile("From frame"))
    expect(sisters.first).to_contain_text(f"now a daughter of Track {tracks[COLONY.last(old)]}")
    expect_accessible(page)
    sisters.first.click()
    expect_mother(page, tracks, outer, new)
    assert list(exported(api, video)[1][[COLONY.first(cell) for cell in (outer, middle, last)]]) == [
        tracks[COLONY.last(new)]
    ] * 2 + [0]

    review(page, video, COLONY.last(middle), COLONY.first(new))
    page.get_by_role("button", name=re.compile("^Descendant")).click()
    assert standing_answers(api, video, 1)[0][:2] == (COLONY.first(new), COLONY.last(middle))
    page.keyboard.press("h")
    choice = page.get_by_role("dialog").get_by_label(re.compile("^Answer for"))
    expect(choice).to_have_value("descendant")
    expect(page.get_by_role("dialog")).to_contain_text(f"Attached track {tracks[COLONY.first(middle)]} to")
    choice.select_option("unsure")
    wait_until(lambda: standing_answers(api, video, 1)[0][2] == "unsure")
