"""Serving the built browser app."""

import mimetypes
from pathlib import Path

from starlette.exceptions import HTTPException
from starlette.responses import PlainTextResponse, Response
from starlette.staticfiles import StaticFiles
from starlette.types import Scope

BUILD = Path(__file__).parent / "static"
# On Windows, Python takes these from the registry, where `.js` is often text/plain, and browsers then refuse to run it.
_MEDIA_TYPES = {".css": "text/css", ".html": "text/html", ".js": "text/javascript", ".svg": "image/svg+xml"}


class Frontend(StaticFiles):
    """Answers whatever no route does. Any page address gives the app, which does its own routing."""

    def __init__(self) -> None:
        super().__init__(directory=BUILD, check_dir=False)
        self.config_checked = True  # the API works without a build
        for suffix, media_type in _MEDIA_TYPES.items():
            mimetypes.add_type(media_type, suffix)

    async def get_response(self, path: str, scope: Scope) -> Response:
        if scope["path"].startswith("/api/") or "\0" in path:
            raise HTTPException(404, "There is no such route.")
        hashed = scope["path"].startswith("/assets/")
        try:
            response = await super().get_response(path, scope)
        except HTTPException as error:
            if error.status_code != 404 or hashed or Path(path).suffix:
                raise
            if not (BUILD / "index.html").exists():
                return PlainTextResponse("The browser app has not been built: run scripts/run in the clone.", 503)
            response = await super().get_response("index.html", scope)
        response.headers["Cache-Control"] = "public, max-age=31536000, immutable" if hashed else "no-cache"
        return response
