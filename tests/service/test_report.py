"""The quality report."""

from html.parser import HTMLParser
from importlib.metadata import version

from tests.harness import answer, invite, ok, upload
from tests.service.test_results import SWAP, two_lanes
from unswap_client import Client

MARKUP = "<img src=x>"


class Page(HTMLParser):
    """Its tags, and each row's cells by the first."""

    def __init__(self, html):
        super().__init__()
        self.tags, self.text, self._rows = set(), "", []
        self.feed(html)
        self.rows = {name: cells for name, *cells in self._rows}

    def handle_starttag(self, tag, attrs):
        self.tags.add(tag)
        self._rows += [[]] * (tag == "tr")

    def handle_data(self, data):
        self.text += data
        if self.lasttag in ("th", "td") and data.strip():
            self._rows[-1].append(data)


def test_it_tells_the_input_the_changes_and_whose_work_stands(any_service, api, project, tmp_path):
    video = upload(api, two_lanes(MARKUP, "Bo"), objects=2, project_id=project, name=MARKUP)
    url, annotator = f"/videos/{video['id']}", invite(any_service, project, name=f"Ann {MARKUP}")
    assert "nobody has checked" in api.get(f"{url}/tracks?format=report").text
    answer(annotator, video["id"], 2 * SWAP - 2, 2 * SWAP, "same", seconds=84, wait=False)
    answer(annotator, video["id"], 0, 2, "same", seconds=6, wait=False)
    ok(api.delete(f"{url}/answers/{answer(annotator, video['id'], 0, 4, 'same', seconds=600, wait=False)['id']}"))
    ok(api.post(f"{url}/answers/import", files={"answers": b"a,b,answer\n1,3,same\n"}))
    ok(api.post(f"{url}/edits", json={"kind": "lock", "track": 1, "last_frame": 5}))

    with Client(any_service.url, any_service.token) as client:
        assert client.export(video["id"], tmp_path / "quality.html").format == "report"
    page, result = Page((tmp_path / "quality.html").read_text()), ok(api.get(url))["result"]
    assert not page.tags & {"img", "script", "link"} and f"Quality report: {MARKUP}" in page.text
    assert page.rows[f"Ann {MARKUP}"] == ["2", "1.5", "0"]
    assert page.rows[ok(api.get("/me"))["name"]] == ["0", "not timed", "1"]
    assert page.rows["Imported from a file"] == ["1", "not timed", "0"]
    assert page.rows[f"Frames {SWAP - 1} to {SWAP}"] == [f"Swapped {MARKUP} and Bo"]
    assert "1 swap: 1 by answers." in page.text and "not in these figures" not in page.text
    assert page.rows["Verdict"] == ["{label}. {text}".format(**result["advice"])]
    assert (page.rows["Written by"], page.rows["Seed"]) == ([f"Unswap {version('unswap')}"], ["0"])
    assert (page.rows["File"], page.rows["Number of objects"]) == (["detections.csv"], ["2"])


def test_it_gives_no_estimate_of_tracks_that_look_wrong(api):
    video = upload(api, two_lanes("", "", column="note"), objects=1)
    page = Page(api.get(f"/videos/{video['id']}/tracks?format=report").text)
    assert "too few" in page.rows["Verdict"][0] and "estimate)" not in page.text
