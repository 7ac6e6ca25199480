"""One method for each thing that a script does with the server."""

import json
import operator
import os
import time
from collections.abc import Callable, Iterator, Mapping
from contextlib import ExitStack, suppress
from itertools import islice
from pathlib import Path
from typing import Any, Self

from unswap_client.calling import PAGE_SIZE, given, new_key, path_of
from unswap_client.connection import Connection
from unswap_client.downloads import Exported, check_folder, save
from unswap_client.editing import Editing
from unswap_client.errors import ClientError, JobFailed
from unswap_client.local import local_token
from unswap_client.models import Answer, Change, Export, Job, JobStatus, Project, Question, Verdict, Video
from unswap_client.suffixes import format_for

DEFAULT_URL = "http://127.0.0.1:8000"
_LONG_WAIT_SECONDS = 30.0
_PROGRESS_SECONDS = 0.5

AnyPath = str | os.PathLike[str]


class Client(Editing):
    """A connection to a server, by default the one that ``UNSWAP_URL`` and ``UNSWAP_TOKEN`` name.

    A server on this machine needs no token: the one that `unswap serve` keeps in its data folder is used.

    A request that meets a restart, a lost connection or a busy server is repeated for up to `retry_seconds`. Uploads,
    answers and edits carry an idempotency key, so a repeat is never recorded twice. Threads may share a client.
    """

    def __init__(self, url: str | None = None, token: str | None = None, *, retry_seconds: float = 60) -> None:
        url = url or os.environ.get("UNSWAP_URL") or DEFAULT_URL
        token = (token or os.environ.get("UNSWAP_TOKEN") or local_token(url) or "").strip()
        if not token:
            raise ClientError("A token is needed. Make one in the app and set UNSWAP_TOKEN to it.")
        self._connection = Connection(url, token, retry_seconds)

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
        objects: int | Mapping[str, int] | None = None,
        returns: bool = True,
        first_frame: int | None = None,
        project_id: str | None = None,
        options: Mapping[str, Any] | None = None,
        key: str | None = None,
    ) -> Video:
        """Upload a detections file, with its video if there is one, and start tracking it.

        `objects` may be by class, as in ``{"sheep": 3}``. `options` are the reader's, such as ``{"anchor": "corner"}``.
        Give a `key` of your own to make the upload safe to repeat from another run of your script.
        """
        chosen = given(name=name, first_frame=first_frame, project_id=project_id, returns=None if returns else "false")
        if isinstance(objects, Mapping):
            chosen["objects_by_class"] = json.dumps(dict(objects), default=operator.index)
        elif objects is not None:
            chosen["objects"] = objects
        fields = {field: str(value) for field, value in chosen.items()}  # httpx refuses NumPy's numbers
        if options:
            fields["options"] = json.dumps(dict(options))
        with ExitStack() as stack:
            paths = given(detections=detections, media=media)
            files = {field: stack.enter_context(open(path, "rb")) for field, path in paths.items()}
            reply = self._connection.json("POST", "/videos", key=key or new_key(), data=fields, files=files)
        return Video.model_validate(reply)

    def video(self, video_id: str) -> Video:
        return Video.model_validate(self.request("GET", path_of("videos", video_id)))

    def videos(self, project_id: str | None = None) -> Iterator[Video]:
        """Every video that you can see, newest first."""
        return self._pages(Video, "/videos", project_id=project_id)

    def projects(self) -> Iterator[Project]:
        return self._pages(Project, "/projects")

    def job(self, job_id: str) -> Job:
        return Job.model_validate(self.request("GET", path_of("jobs", job_id)))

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
            job = Job.model_validate(self.request("GET", path_of("jobs", job_id), params={"wait": round(seconds, 3)}))
            if progress:
                progress(job)
            if job.status == "succeeded":
                return
            if job.ended:
                raise JobFailed(job)
            if time.monotonic() >= deadline:
                raise TimeoutError(f"Job {job.id} is still {job.status}, and the time to wait is up.")

    def cancel(self, job_id: str) -> Job:
        return Job.model_validate(self.request("POST", path_of("jobs", job_id, "cancel")))

    def retry(self, job_id: str) -> Job:
        """Queue the work of a failed or cancelled job again, and return the new job."""
        return Job.model_validate(self.request("POST", path_of("jobs", job_id, "retry")))

    def questions(self, video_id: str, limit: int = 10) -> list[Question]:
        """The best questions as of the newest result, best first. Empty until the first fit ends."""
        reply = self.request("GET", path_of("videos", video_id, "questions"), params={"limit": limit})
        return [Question.model_validate(item) for item in reply["items"]]

    def answer(self, video_id: str, a: int, b: int, answer: Verdict, *, key: str | None = None) -> Answer:
        """Say whether the detections with ids `a` and `b` are one object. Wait on its `job_id` for new tracks."""
        body = {"a": int(a), "b": int(b), "answer": answer}
        reply = self._connection.json("POST", path_of("videos", video_id, "answers"), key=key or new_key(), json=body)
        return Answer.model_validate(reply)

    def answers(self, video_id: str) -> Iterator[Answer]:
        """Everyone's answers, newest first, withdrawn ones included."""
        return self._pages(Answer, path_of("videos", video_id, "answers"))

    def withdraw(self, video_id: str, answer_id: str) -> str | None:
        """Withdraw an answer, and return the id of the job that will take that in."""
        job_id: str | None = self.request("DELETE", path_of("videos", video_id, "answers", answer_id))["job_id"]
        return job_id

    def import_answers(self, video_id: str, path: AnyPath) -> str | None:
        """Add the answers in a CSV file, and return the id of the job that will take them in."""
        with open(path, "rb") as file:
            reply = self.request("POST", path_of("videos", video_id, "answers", "import"), files={"answers": file})
        job_id: str | None = reply["job_id"]
        return job_id

    def changes(self, video_id: str) -> list[Change]:
        """Every way in which the newest tracks differ from the identities in the uploaded file, by frame."""
        items: list[Change] = []
        revision = None
        while True:
            window = {"limit": PAGE_SIZE, "offset": len(items)}
            page = self.request("GET", path_of("videos", video_id, "changes"), params=window)
            if items and page["revision"] != revision:  # the pages must be of one result
                items = []
                continue
            revision = page["revision"]
            items += map(Change.model_validate, page["items"])
            if not page["items"] or len(items) >= page["total"]:
                return items

    def exports(self, video_id: str) -> list[Export]:
        """The formats that suit this video."""
        reply = self.request("GET", path_of("videos", video_id, "exports"))
        return [Export.model_validate(item) for item in reply["items"]]

    def export(
        self,
        video_id: str,
        path: AnyPath,
        format: str | None = None,
        *,
        wait: bool = True,
        timeout: float | None = None,
        fill_gaps: int = 0,
    ) -> Exported:
        """Download the tracks to `path`, which is replaced only once the whole file has arrived.

        Unless `format` is given, the suffix chooses it. With `wait`, the tracks reflect every answer given before the
        call: it raises `JobFailed` if they cannot be taken in, and `TimeoutError` after `timeout` seconds.
        `fill_gaps` fills gaps of up to that many frames, in a format that `fills_gaps`.
        """
        video, path = self.video(video_id), Path(path)
        asked = video.revision
        chosen = format or format_for(
            path, video.filename, {each.format: each.suffix for each in self.exports(video_id)}
        )
        if wait and chosen not in ("answers", "edits"):
            video = self._catch_up(video, timeout)
        route, params = path_of("videos", video_id, "tracks"), {"format": chosen, "wait": 0, "fill_gaps": fill_gaps}
        revision = self._connection.send("GET", route, lambda response: save(response, path), params=params)
        if chosen in ("answers", "edits"):
            return Exported(chosen, revision, stale=False, outdated=False)
        stale = not _reflects(video, asked) if revision is None else revision < asked
        return Exported(chosen, revision, stale, video.outdated)

    def draw(
        self,
        video_id: str,
        path: AnyPath,
        *,
        first_frame: int | None = None,
        last_frame: int | None = None,
        wait: bool = True,
        progress: Callable[[Job], object] | None = None,
    ) -> Exported:
        """Have the tracks and names drawn on the footage, and download that as an MP4. `wait` is as for `export`."""
        video, path = self.video(video_id), Path(path)
        asked, frames = video.revision, given(first_frame=first_frame, last_frame=last_frame)
        check_folder(path)
        if wait:
            video = self._catch_up(video, None)
        route = path_of("videos", video_id, "drawings")
        job_id = self.request("POST", route, json={name: int(frame) for name, frame in frames.items()})["id"]
        self.wait(job_id, progress=progress)
        revision = self._connection.send("GET", route + path_of(job_id), lambda response: save(response, path))
        stale = not _reflects(video, asked) if revision is None else revision < asked
        return Exported("mp4", revision, stale, video.outdated)

    def _catch_up(self, video: Video, timeout: float | None) -> Video:
        """Wait until the tracks reflect `video.revision`. Later answers are not waited for, as they may never stop."""
        deadline = time.monotonic() + (float("inf") if timeout is None else timeout)
        wanted = video.revision
        while not _reflects(video, wanted):
            tracking = (job for job in self.jobs(video.id) if job.kind in ("fit", "resample"))
            recent = list(islice(tracking, PAGE_SIZE // 2))
            coming = next((job for job in recent if not job.ended), None)
            if coming is not None:
                with suppress(JobFailed):  # another may yet do the work
                    self.wait(coming.id, timeout=deadline - time.monotonic())
            video = self.video(video.id)
            if coming is None and not _reflects(video, wanted):
                if video.result is None or not recent:
                    break  # the server says why there are no tracks
                stopped = [job for job in recent if job.status != "succeeded"]
                raise JobFailed(stopped[0]) if stopped else ClientError("No job is taking in the latest answers.")
        return video


def _reflects(video: Video, revision: int) -> bool:
    return video.result is not None and video.result.revision >= revision
