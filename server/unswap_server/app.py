"""Putting the API together."""

import json
from functools import cache, partial
from typing import Any

from fastapi import APIRouter, Depends, FastAPI
from fastapi.security import HTTPBearer
from fastapi_offline import FastAPIOffline
from starlette.middleware.gzip import DEFAULT_EXCLUDED_CONTENT_TYPES, GZipMiddleware

from unswap_server import VERSION, errors, gate, media, review
from unswap_server.accounts import endpoints as accounts
from unswap_server.accounts import resets
from unswap_server.answers import endpoints as answers
from unswap_server.changes import endpoints as changes
from unswap_server.demos import endpoints as demos
from unswap_server.edits import endpoints as edits
from unswap_server.exports import bundles, drawings
from unswap_server.exports import endpoints as exports
from unswap_server.frontend import Frontend
from unswap_server.history import endpoints as history
from unswap_server.jobs import endpoints as jobs
from unswap_server.monitoring import endpoints as monitoring
from unswap_server.monitoring.observer import Observer
from unswap_server.names import endpoints as names
from unswap_server.projects import endpoints as projects
from unswap_server.projects import invitations, members, table
from unswap_server.questions import endpoints as questions
from unswap_server.videos import endpoints as videos
from unswap_store import Store

DESCRIPTION = """\
Upload a video's detections, answer same-or-different questions, and download tracks with the identities fixed.

1. `POST /videos`, then wait on its job with `GET /jobs/{job_id}?wait=30`.
2. `GET /videos/{video_id}/questions`, answer the first with `POST /videos/{video_id}/answers`, and wait on that job.
3. Repeat, then `GET /videos/{video_id}/tracks`.
"""
FEATURES = (
    videos,
    jobs,
    questions,
    answers,
    edits,
    history,
    exports,
    drawings,
    bundles,
    names,
    media,
    review,
    changes,
    demos,
    projects,
    table,
    members,
    invitations,
    accounts,
    resets,
)


def create_app(store: Store | None = None, owner_token: str = "") -> FastAPI:
    """Without a store, the app is good only for its schema."""
    app = FastAPIOffline(
        title="Unswap",
        version=VERSION,
        description=DESCRIPTION,
        redoc_url=None,
        redirect_slashes=False,
        generate_unique_id_function=lambda route: route.name,
    )
    app.state.store, app.state.owner_token, app.state.stopping = store, owner_token, False

    # The gate does the checking. This only tells the schema, and so gives the docs page its Authorize button.
    api = APIRouter(dependencies=[Depends(HTTPBearer(auto_error=False))], responses=errors.RESPONSES)
    for feature in (*FEATURES, monitoring):
        api.include_router(feature.router)
    app.include_router(api, prefix=gate.PREFIX)
    app.router.default = Frontend()
    app.openapi = cache(partial(_published_schema, app))  # type: ignore[method-assign]

    errors.install(app)
    app.add_middleware(gate.Gate)
    already_compressed = (*DEFAULT_EXCLUDED_CONTENT_TYPES, "application/octet-stream")
    app.add_middleware(GZipMiddleware, minimum_size=4096, compresslevel=1, exclude_content_types=already_compressed)
    app.add_middleware(Observer)
    return app


def _published_schema(app: FastAPI) -> dict[str, Any]:
    schema: dict[str, Any] = json.loads(json.dumps(FastAPI.openapi(app)), object_hook=_tuple_as_array)
    for method, path in gate.PUBLIC:
        schema["paths"][gate.PREFIX + path][method.lower()]["security"] = []
    return schema


def _tuple_as_array(schema: dict[str, Any]) -> dict[str, Any]:
    """Some tools, Schemathesis among them, fail on `prefixItems`. The tuple's length is still given."""
    if members := schema.pop("prefixItems", None):
        kinds = [member for place, member in enumerate(members) if member not in members[:place]]
        schema["items"] = kinds[0] if len(kinds) == 1 else {"anyOf": kinds}
    return schema
