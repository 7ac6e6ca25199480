"""One method for each thing that a script does with the server."""

import json
import os
import time
import uuid
from collections.abc import Callable, Iterator, Mapping
from contextlib import ExitStack
from pathlib import Path
from typing import Any, Self, TypeVar
from urllib.parse import quote

import httpx

from unswap_client.connection import Connection
from unswap_client.errors import ClientError, JobFailed
from unswap_client.models import Answer, Export, Job, JobStatus, Project, Question, Record, Verdict, Video

DEFAULT_URL = "http://127.0.0.1:8000"
_PAGE_SIZE = 500
_LONG_WAIT_SECONDS = 30.0
_PROGRESS_SECONDS = 0.5

AnyPath = str | os.PathLike[str]
R = TypeVar("R", bound=Record)


class Client:
    """A connection to a server, by default the one that ``UNSWAP_URL`` and ``UNSWAP_TOKEN`` name.

    A request that meets a restart, a lost connection or a busy server is repeated for up to `retry_seconds`. Uploads
    and answers carry an idempotency key, so a repeat is never recorded twice. Threads may share a client.
    """

    def __init__(self, url: str | None = None, token: str | None = None, *, retry_seconds: float = 60) -> None:
        token = (token or os.environ.get("UNSWAP_TOKEN", "")).strip()
        if not token:
            raise ClientError("A token is needed. Make one in the app and set UNSWAP_TOKEN to it.")
        self._connection = Connection(url or os.environ.get("UNSWAP_URL") or DEFAULT_URL, token, retry_seconds)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()

    def close(self) -> None:
        self._connection.close()

    def upload(
        self,
        detections: AnyPath,
        media: AnyPath | None = None,
        *,
        name: str | None = None,
        objects: int | None = None,
        first_frame: int | None = None,
        project_id: str | None = None,
        options: Mapping[str, Any] | None = None,
        key: str | None = None,
    ) -> Video:
        """Upload a detections file, with its video if there is one, and start tracking it.

        `options` are the reader's, such as ``{"anchor": "corner"}``. Give a `key` of your own to make the upload
        safe to repeat from another run of your script.
        """
        given = _given(name=name, objects=objects, first_frame=first_frame, project_id=project_id)
        fields = {field: str(value) for field, value in given.items()}  # httpx refuses NumPy's numbers
        if options:
            fields["options"] = json.dumps(dict(options))
        with ExitStack() as stack:
            paths = _given(detections=detections, media=media)
            files = {field: stack.enter_context(open(path, "rb")) for field, path in paths.items()}
            reply = self._connection.json("POST", "/videos", key=key or _new_key(), data=fields, files=files)
        return Video.model_validate(reply)

    def video(self, video_id: str) -> Video:
        return Video.model_validate(self.request("GET", _path("videos", video_id)))

    def videos(self, project_id: str | None = None) -> Iterator[Video]:
        """Every video that you can see, newest first."""
        return self._pages(Video, "/videos", project_id=project_id)

    def projects(self) -> Iterator[Project]:
        return self._pages(Project, "/projects")

    def job(self, job_id: str) -> Job:
        return Job.model_validate(self.request("GET", _path("jobs", job_id)))

    def jobs(self, video_id: str | None = None, status: JobStatus | None = None) -> Iterator[Job]:
        return self._pages(Job, "/jobs", video_id=video_id, status=status)

    def wait(
        self, job_id: str | None, *, timeout: float | None = None, progress: Callable[[Job], object] | None = None
    ) -> None:
        """Wait until a job has succeeded, calling `progress` twice a second. None, for no job, returns at once.

        Raises `JobFailed` if it fails or is cancelled, and `TimeoutError` after `timeout` seconds.
        """
        deadline = time.monotonic() + (float("inf") if timeout is None else timeout)
        while job_id is not None:
            seconds = min(_PROGRESS_SECONDS if progress else _LONG_WAIT_SECONDS, max(deadline - time.monotonic(), 0))
            job = Job.model_validate(self.request("GET", _path("jobs", job_id), params={"wait": round(seconds, 3)}))
            if progress:
                progress(job)
            if job.status == "succeeded":
                return
            if job.ended:
                raise JobFailed(job)
            if time.monotonic() >= deadline:
                raise TimeoutError(f"Job {job.id} is still {job.status}, and the time to wait is up.")

    def cancel(self, job_id: str) -> Job:
        return Job.model_validate(self.request("POST", _path("jobs", job_id, "cancel")))

    def retry(self, job_id: str) -> Job:
        """Queue the work of a failed or cancelled job again, and return the new job."""
        return Job.model_validate(self.request("POST", _path("jobs", job_id, "retry")))

    def questions(self, video_id: str, limit: int = 10) -> list[Question]:
        """The best questions as of the newest result, best first. Empty until the first fit ends."""
        reply = self.request("GET", _path("videos", video_id, "questions"), params={"limit": limit})
        return [Question.model_validate(item) for item in reply["items"]]

    def answer(self, video_id: str, a: int, b: int, answer: Verdict, *, key: str | None = None) -> Answer:
        """Say whether the detections with ids `a` and `b` are one object. Wait on its `job_id` for new tracks."""
        body = {"a": int(a), "b": int(b), "answer": answer}
        reply = self._connection.json("POST", _path("videos", video_id, "answers"), key=key or _new_key(), json=body)
        return Answer.model_validate(reply)

    def answers(self, video_id: str) -> Iterator[Answer]:
        """Everyone's answers, newest first, withdrawn ones included."""
        return self._pages(Answer, _path("videos", video_id, "answers"))

    def withdraw(self, video_id: str, answer_id: str) -> str | None:
        """Withdraw an answer, and return the id of the job that will take that in."""
        job_id: str | None = self.request("DELETE", _path("videos", video_id, "answers", answer_id))["job_id"]
        return job_id

    def import_answers(self, video_id: str, path: AnyPath) -> str | None:
        """Add the answers in a CSV file, and return the id of the job that will take them in."""
        with open(path, "rb") as file:
            reply = self.request("POST", _path("videos", video_id, "answers", "import"), files={"answers": file})
        job_id: str | None = reply["job_id"]
        return job_id

    def exports(self, video_id: str) -> list[Export]:
        """The formats that suit this video."""
        reply = self.request("GET", _path("videos", video_id, "exports"))
        return [Export.model_validate(item) for item in reply["items"]]

    def export(self, video_id: str, path: AnyPath, format: str = "csv") -> None:
        """Download the newest tracks to `path`, which is replaced only once the whole file has arrived."""
        route = _path("videos", video_id, "tracks")
        self._connection.send("GET", route, lambda response: _save(response, Path(path)), params={"format": format})

    def request(self, method: str, path: str, **request: Any) -> Any:
        """Call any route under ``/api/v1`` with httpx's `params`, `json`, `data` or `files`, and return its JSON."""
        return self._connection.json(method.upper(), path, **request)

    def _pages(self, model: type[R], path: str, **filters: str | None) -> Iterator[R]:
        offset, seen = 0, set()
        while True:
            page = self.request("GET", path, params=_given(limit=_PAGE_SIZE, offset=offset, **filters))
            for item in page["items"]:
                if item["id"] not in seen:  # an item added meanwhile pushes earlier ones onto the next page
                    seen.add(item["id"])
                    yield model.model_validate(item)
            offset += len(page["items"])
            if not page["items"] or offset >= page["total"]:
                return


def _path(*segments: str) -> str:
    if any(segment in ("", ".", "..") for segment in segments):
        raise ClientError("An id cannot be empty or only dots.")
    return "".join(f"/{quote(segment, safe='')}" for segment in segments)


def _given(**values: Any) -> dict[str, Any]:
    return {name: value for name, value in values.items() if value is not None}


def _new_key() -> str:
    return uuid.uuid4().hex


def _save(response: httpx.Response, path: Path) -> None:
    if path.exists() and not path.is_file():  # a pipe or a device, which must not be replaced
        with path.open("wb") as file:
            file.writelines(response.iter_bytes())
        return
    path = path.resolve()
    if not path.parent.is_dir():
        raise FileNotFoundError(f"There is no folder {path.parent}.")
    partial = path.with_name(f".{_new_key()}.partial")
    try:
        with partial.open("xb") as file:
            file.writelines(response.iter_bytes())
        partial.replace(path)
    finally:
        partial.unlink(missing_ok=True)
