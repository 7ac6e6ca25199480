import re
from pathlib import Path

from unswap_server.app import create_app


def test_the_api_page_lists_exactly_the_routes_that_exist():
    page = (Path(__file__).parents[2] / "docs" / "api.md").read_text(encoding="utf-8")
    paths = create_app().openapi()["paths"]
    routes = {(method.upper(), path.removeprefix("/api/v1")) for path in paths for method in paths[path]}
    assert set(re.findall(r"`(GET|POST|PUT|PATCH|DELETE) (/\S+)`", page)) == routes
