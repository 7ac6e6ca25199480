"""The client's methods for downloads."""

import time
from collections.abc import Callable, Iterable
from contextlib import suppress
from itertools import islice
from pathlib import Path

from unswap_client.calling import PAGE_SIZE, AnyPath, given, path_of
from unswap_client.downloads import Exported, check_folder, save
from unswap_client.errors import ClientError, JobFailed
from unswap_client.models import Bundle, Export, Job, Video
from unswap_client.suffixes import bundle_format_for, format_for
from unswap_client.watching import Watching


class Exporting(Watching):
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
        scale: float | None = None,
        unit: str | None = None,
        near: float | None = None,
    ) -> Exported:
        """Download the tracks to `path`, which is replaced only once the whole file has arrived.

        Unless `format` is given, the suffix chooses it. With `wait`, the tracks reflect every answer and setting given
        before the call: it raises `JobFailed` if answers cannot be taken in, and `TimeoutError` after `timeout`.
        `fill_gaps` fills gaps of up to that many frames, in a format that `fills_gaps`. For the format `statistics`,
        one of the file's units is `scale` of `unit`, and objects at most `near` apart, in that unit, are near.
        """
        video, path = self.video(video_id), Path(path)
        asked = video.revision
        chosen = format or format_for(
            path, video.filename, {each.format: each.suffix for each in self.exports(video_id)}
        )
        if wait and chosen not in ("answers", "edits"):
            video = self._catch_up(video, timeout)
        route, params = path_of("videos", video_id, "tracks"), {"format": chosen, "wait": 0, "fill_gaps": fill_gaps}
        params |= given(scale=scale, unit=unit, near=near)
        revision = self._connection.send("GET", route, lambda response: save(response, path), params=params)
        if chosen in ("answers", "edits"):
            return Exported(chosen, revision, stale=False, outdated=False)
        stale = not _reflects(video, asked) if revision is None else revision < asked
        return Exported(chosen, revision, stale, video.outdated)

    def export_all(
        self,
        project_id: str,
        path: AnyPath,
        format: str | None = None,
        *,
        video_ids: Iterable[str] | None = None,
        scale: float | None = None,
        unit: str | None = None,
        near: float | None = None,
        timeout: float | None = None,
        progress: Callable[[Job], object] | None = None,
    ) -> Bundle:
        """Download a project's videos as one ``.zip``, or their statistics alone as one ``.csv``.

        The zip has each video's tracks as CSV and in `format`, by default the uploaded file corrected. It waits for the
        tracking that is under way. Read the result's `notes`: a video that cannot be exported does not stop the others.
        """
        path, route = Path(path), path_of("projects", project_id, "bundles")
        check_folder(path)
        body = given(format=bundle_format_for(path, format), unit=unit)
        body |= {name: float(value) for name, value in given(scale=scale, near=near).items()}
        job_id = self.request("POST", route, json=body | ({} if video_ids is None else {"video_ids": [*video_ids]}))[
            "id"
        ]
        self.wait(job_id, timeout=timeout, progress=progress)
        bundle = Bundle.model_validate(self.request("GET", route + path_of(job_id)))
        self._connection.send("GET", route + path_of(job_id, "file"), lambda response: save(response, path))
        return bundle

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
        if video.outdated:  # new settings may be on their way
            with suppress(JobFailed):
                self.wait(video.job_id, timeout=deadline - time.monotonic())
            video = self.video(video.id)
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
