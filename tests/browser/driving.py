"""Driving the app in Chromium: shared by the tests, the benchmark and the script that makes the docs' pictures."""

import os
import shutil
from contextlib import contextmanager
from pathlib import Path

from playwright.sync_api import expect, sync_playwright

FRONTEND = Path(__file__).parents[2] / "frontend"
LAPTOP = {"width": 1280, "height": 720}
PATIENCE_MS = 180_000
KEYS = {"same": "s", "different": "d", "descendant": "f", "unsure": "c", "a_not_object": "1", "b_not_object": "2"}

expect.set_options(timeout=PATIENCE_MS)


def find_chromium():
    names = ("chromium", "chromium-browser", "google-chrome")
    return os.environ.get("UNSWAP_CHROMIUM") or next(filter(None, map(shutil.which, names)), None)


@contextmanager
def chromium():
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=find_chromium())
        try:
            yield browser
        finally:
            browser.close()


def new_page(browser, service, **options):
    """A page in a browser profile of its own, with nobody signed in."""
    context = browser.new_context(**{"base_url": service.url, "viewport": LAPTOP, "locale": "en-GB"} | options)
    context.set_default_timeout(PATIENCE_MS)
    return context.new_page()


def sign_in(page, token):
    page.goto(f"/#/welcome?token={token}")
    expect(page.get_by_title("Account")).to_be_visible()
    page.wait_for_url("**/#/projects/*")


def shown_pair(page):
    """The detection ids of the question on screen, once there is one."""
    return tuple(page.get_by_test_id("question").evaluate("node => [+node.dataset.a, +node.dataset.b]"))


def expect_pair(page, pair):
    expect(_question(page, pair)).to_be_visible()


def answerable_pair(page):
    """The same, once it has been on screen long enough to take an answer."""
    expect(page.locator(".verdict.primary:enabled[aria-disabled=false]").first).to_be_visible()
    return shown_pair(page)


def give(page, verdict):
    """Answer the question on screen by its key, and return its pair. `verdict` may be a function of the pair."""
    pair = answerable_pair(page)
    page.keyboard.press(KEYS[verdict(*pair) if callable(verdict) else verdict])
    expect(_question(page, pair)).to_have_count(0)
    return pair


def _question(page, pair):
    return page.locator(f'[data-testid=question][data-a="{pair[0]}"][data-b="{pair[1]}"]')
