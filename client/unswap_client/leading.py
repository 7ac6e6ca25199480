"""The client's methods for putting videos in a project, and for changing them there."""

import hashlib
import json
import operator
import os
from collections.abc import Mapping
from contextlib import ExitStack
from pathlib import Path
from typing import IO, Any

from unswap_client.calling import AnyPath, given, path_of
from unswap_client.errors import ApiError, ClientError
from unswap_client.models import Project, Video
from unswap_client.packing import as_file
from unswap_client.watching import Watching


class Leading(Watching):
    def project(self, name: str) -> Project:
        """Your project of that name, which is made if there is none."""
        found = [project for project in self.projects() if project.name == name.strip()]
        if len(found) > 1:
            raise ClientError(f"{len(found)} projects are called {name!r}. Choose one from projects().")
        return found[0] if found else Project.model_validate(self.request("POST", "/projects", json={"name": name}))

    def upload(
        self,
        detections: AnyPath | IO[Any] | Any,
        media: AnyPath | None = None,
        *,
        name: str | None = None,
        objects: int | Mapping[str, int] | None = None,
        returns: bool | None = None,
        divisions: bool | None = None,
        first_frame: int | None = None,
        project_id: str | None = None,
        options: Mapping[str, Any] | None = None,
        key: str | None = None,
        target: float | None = None,
        model: AnyPath | Mapping[str, Any] | None = None,
        schedule: str | None = None,
        strategy: str | None = None,
    ) -> Video:
        """Upload detections, with their video if there is one, and start tracking them.

        They may be a file, a folder that is one video's (as YOLO's labels are), an open file or a DataFrame.
        `objects` may be by class, as in ``{"sheep": 3}``. `options` are the reader's, such as ``{"anchor": "corner"}``.
        `target` is the accuracy at which the video is done, at first 0.95.
        `divisions` says whether the objects divide; by default, they do if they do in the file.
        `model` is the paper's: the path of a `model.json`, or what that holds.

        The same detections under the same name are not uploaded to a project twice. The video that is there comes back,
        with its answers, and takes any settings or footage given now. A `key` of your own replaces that rule: it is the
        request's idempotency key, so a new one makes a new video.
        """
        settings = _plain(given(objects=objects, returns=returns, divisions=divisions, target=target))
        settings |= _plain(given(model=model, schedule=schedule, strategy=strategy))
        reading = given(first_frame=first_frame, options=json.dumps(dict(options)) if options else None)
        with ExitStack() as stack:
            filename, file = stack.enter_context(as_file(detections))
            if key is None:
                content = hashlib.file_digest(file, "sha256").hexdigest()  # type: ignore[call-overload]
                home = project_id or self._first_project()
                # The first release's command made its keys before it knew the project.
                keys = [_key(each, name or Path(filename).stem, content) for each in dict.fromkeys([home, project_id])]
                if home and (earlier := self._uploaded(home, keys, reading)):
                    return self._bring_up_to_date(earlier, media, first_frame, settings)
                key = keys[0]
            fields = given(name=name, project_id=project_id) | reading
            fields |= {field: each if isinstance(each, str) else json.dumps(each) for field, each in settings.items()}
            files: dict[str, Any] = {"detections": (filename, file)}
            if media is not None:
                files["media"] = stack.enter_context(open(media, "rb"))
            data = {field: str(value) for field, value in fields.items()}  # httpx refuses NumPy's numbers
            return Video.model_validate(self._connection.json("POST", "/videos", key=key, data=data, files=files))

    def configure(self, video_id: str, **settings: Any) -> str | None:
        """Change these of a video's `settings`, and return the id of the job that applies them. Answers are kept.

        `objects` may be by class, and `model` a path. None clears a setting that can be empty.
        """
        reply = self.request("PATCH", path_of("videos", video_id, "settings"), json=_plain(settings))
        job_id: str | None = reply["job_id"]
        return job_id

    def attach(self, video_id: str, media: AnyPath) -> None:
        """Give a video its footage, or replace that."""
        with open(media, "rb") as file:
            self.request("PUT", path_of("videos", video_id, "media"), files={"media": file})

    def start(self, video_id: str) -> str:
        """Track a draft, or track again from the beginning, and return the job's id. Answers are kept."""
        job_id: str = self.request("POST", path_of("videos", video_id, "start"))["id"]
        return job_id

    def rename(self, video_id: str, name: str) -> Video:
        return Video.model_validate(self.request("PATCH", path_of("videos", video_id), json={"name": name}))

    def delete(self, video_id: str) -> None:
        """Delete a video for good, with its answers and its files."""
        self.request("DELETE", path_of("videos", video_id))

    def _first_project(self) -> str | None:
        """The one that the server takes when none is given. With none, it says why when it refuses the upload."""
        return next((project.id for project in self.projects() if project.role == "lead"), None)

    def _uploaded(self, project_id: str, keys: list[str], reading: dict[str, Any]) -> Video | None:
        for key in keys:
            try:
                route = path_of("projects", project_id, "uploads", key)
                return Video.model_validate(self.request("GET", route, params=reading))
            except ApiError as error:
                if error.status != 404:
                    raise
        return None

    def _bring_up_to_date(
        self, video: Video, media: AnyPath | None, first_frame: int | None, settings: dict[str, Any]
    ) -> Video:
        if settings:
            self.configure(video.id, **settings)
        if media is not None and (video.media is None or video.media.name != Path(media).name or video.media.error):
            self.attach(video.id, media)
        if video.media and first_frame is not None:
            route = path_of("videos", video.id, "media")
            if self.request("GET", route)["first_frame"] != first_frame:
                self.request("PATCH", route, json={"first_frame": int(first_frame)})
        return self.video(video.id)


def _key(project_id: str | None, name: str, content: str) -> str:
    return hashlib.sha256(json.dumps([project_id, name, content]).encode()).hexdigest()


def _plain(settings: dict[str, Any]) -> dict[str, Any]:
    """As the routes take them, and free of NumPy's numbers, which JSON refuses."""
    if isinstance(settings.get("objects"), Mapping):
        settings = settings | {"objects_by_class": dict(settings["objects"])}
        del settings["objects"]
    elif "objects" in settings and settings["objects"] is None:
        settings = {"objects_by_class": None} | settings
    if isinstance(settings.get("model"), str | os.PathLike):
        settings = settings | {"model": Path(settings["model"]).read_text(encoding="utf-8", errors="replace")}
    plain: dict[str, Any] = json.loads(json.dumps(settings, default=operator.methodcaller("tolist")))
    return plain
