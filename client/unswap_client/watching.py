"""The client's methods for looking at videos and for waiting on their jobs."""

import time
from collections.abc import Callable, Iterator

from unswap_client.calling import Calling, path_of
from unswap_client.errors import JobFailed
from unswap_client.models import Job, JobStatus, Project, Video

_LONG_WAIT_SECONDS = 30.0
_PROGRESS_SECONDS = 0.5


class Watching(Calling):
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
