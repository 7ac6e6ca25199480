"""`unswap jobs`, `wait`, `cancel` and `retry`."""

import time
from collections.abc import Sequence
from itertools import islice
from typing import TYPE_CHECKING, Annotated, Literal

import typer

from unswap_server.cli.remote.connecting import Url, connected, find_video
from unswap_server.cli.remote.printing import AsJson, print_records, progress_bar, warn

if TYPE_CHECKING:
    from unswap_client import Client, Job

JobId = Annotated[str, typer.Argument(metavar="JOB", help="A job's id.")]


def jobs(
    video: Annotated[str | None, typer.Option(help="Only this video's, by id or name.")] = None,
    status: Annotated[
        Literal["queued", "running", "succeeded", "failed", "cancelled"] | None, typer.Option(help="Only these.")
    ] = None,
    limit: Annotated[int, typer.Option(min=1, help="How many to list.")] = 50,
    as_json: AsJson = False,
    url: Url = None,
) -> None:
    """List jobs, newest first."""
    with connected(url) as client:
        print_records(
            islice(client.jobs(video and find_video(client, video), status), limit),
            {
                "id": lambda job: job.id,
                "video": lambda job: job.video_id,
                "kind": lambda job: job.kind,
                "status": lambda job: job.status,
                "progress": lambda job: f"{job.progress:.0%}",
                "error": lambda job: job.error,
            },
            as_json,
        )


def wait(
    job_ids: Annotated[
        list[str] | None, typer.Argument(metavar="[JOB]...", help="Job ids.", show_default="all that have not ended")
    ] = None,
    timeout: Annotated[float | None, typer.Option(min=0, help="Give up after this many seconds.")] = None,
    url: Url = None,
) -> None:
    """Wait for jobs, with a progress bar. Exits with 1 unless all succeed."""
    with connected(url) as client:
        if job_ids:
            wait_for_all(client, job_ids, timeout)
            return
        started = time.monotonic()
        # A job can queue others: reading a video leads to a second fit.
        while pending := [job.id for status in ("queued", "running") for job in client.jobs(status=status)]:
            wait_for_all(client, pending[::-1], timeout, started)


def cancel(job_id: JobId, url: Url = None) -> None:
    """Stop a job, and print its status. No answer is lost."""
    with connected(url) as client:
        print(client.cancel(job_id).status)


def retry(job_id: JobId, url: Url = None) -> None:
    """Queue a failed or cancelled job again, and print the new job's id."""
    with connected(url) as client:
        print(client.retry(job_id).id)


def wait_for_all(
    client: "Client", job_ids: Sequence[str], timeout: float | None = None, started: float | None = None
) -> None:
    """One job's failure is reported, and the rest are still waited for."""
    from unswap_client import JobFailed

    started = started or time.monotonic()
    ended = failures = 0
    with progress_bar() as bar:
        task = bar.add_task("Waiting", total=len(job_ids))

        def show(job: "Job") -> None:
            description = f"Job {ended + 1} of {len(job_ids)}: {job.kind}, {job.status}"
            bar.update(task, completed=ended + job.progress, description=description)

        for job_id in job_ids:
            try:
                client.wait(job_id, timeout=timeout and max(started + timeout - time.monotonic(), 0), progress=show)
            except JobFailed as error:
                warn(str(error))
                failures += 1
            ended += 1
    if failures:
        raise typer.Exit(1)
