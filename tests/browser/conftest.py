"""Every page is watched: an error in its console fails the test."""

import pytest

from tests.browser import driving
from tests.harness import crossing_scene, new_project, ok, upload, wait_for_job, wait_until
from tests.video import numbered


@pytest.fixture(scope="module")
def browser():
    # Not for the whole session: Playwright keeps an event loop running, which would break other tests' asyncio.
    if driving.find_chromium() is None:
        pytest.skip("needs the system package chromium")
    with driving.chromium() as running:
        yield running


@pytest.fixture
def open_page(browser, service, request):
    """Opens pages. A test that makes requests fail on purpose asks for the fixture `failing_requests` too."""
    pages, errors = [], []

    def on_console(message):
        expected = "failing_requests" in request.fixturenames and message.text.startswith("Failed to load resource")
        if message.type == "error" and not expected:
            errors.append(f"{message.text} {message.location['url']}")

    def open_one(token=None, server=service, **options):
        page = driving.new_page(browser, server, **options)
        page.on("console", on_console)
        page.on("pageerror", lambda error: errors.append(str(error)))
        pages.append(page)
        if token:
            driving.sign_in(page, token)
        return page

    yield open_one
    for page in pages:
        page.context.close()
    assert not errors


@pytest.fixture
def failing_requests():
    """Lets Chromium's own note of a failed request pass."""


@pytest.fixture
def api(service):
    return service.client()


@pytest.fixture
def project(api):
    return new_project(api)


@pytest.fixture
def page(open_page, service, project):
    """Signed in as the first lead, on the list of a new project's videos."""
    page = open_page(service.token)
    page.goto(f"/#/projects/{project}")
    return page


@pytest.fixture(scope="session")
def scene():
    return crossing_scene(meetings=6)


@pytest.fixture
def video(api, project, scene):
    """Tracked, with no recording."""
    return upload(api, scene.csv, objects=2, project_id=project, name="Crossings")


@pytest.fixture(scope="session")
def recording(tmp_path_factory):
    """Each frame shows its own number. At a quarter of a pixel per unit, it covers `scene`."""
    return numbered.write(tmp_path_factory.mktemp("recording") / "video.mp4", options=numbered.B_FRAMES, frames=180)


@pytest.fixture
def filmed(api, project, scene, recording):
    """Tracked, with `recording`."""
    video = upload(api, scene.csv, media=recording, objects=2, project_id=project, first_frame=0, start=False)
    root = f"/videos/{video['id']}"
    wait_until(lambda: ok(api.get(f"{root}/media"))["status"] == "ready")
    ok(api.patch(f"{root}/media", json={"scale": 0.25}))
    ok(api.patch(f"{root}/settings", json={"use_appearance": False}))
    wait_for_job(api, ok(api.post(f"{root}/start"))["id"])
    return video
