"""`unswap export`."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from unswap.errors import InputError
from unswap_server.cli import outputs
from unswap_server.cli.remote.connecting import ProjectName, Url, connected, find_project, find_video
from unswap_server.cli.remote.printing import progress_bar, warn, warn_if_wrong

if TYPE_CHECKING:
    from unswap_client import Client


def export(
    output: Annotated[Path, typer.Option("--output", "-o", dir_okay=False, help="The file to write.")],
    video: Annotated[str | None, typer.Argument(metavar="[VIDEO]", help="A video's id or name.")] = None,
    project: ProjectName = None,
    format_key: outputs.Format = None,
    no_wait: Annotated[bool, typer.Option("--no-wait", help="Do not wait for answers to be taken in.")] = False,
    url: Url = None,
    fill_gaps: outputs.FillGaps = 0,
    scale: Annotated[float | None, typer.Option(help="For statistics: one of the file's units, in --unit.")] = None,
    unit: Annotated[str | None, typer.Option(help="The unit that --scale gives, such as cm.")] = None,
    near: Annotated[float | None, typer.Option(help="For statistics: the distance that is near, in it.")] = None,
) -> None:
    """Download a video's tracks once they reflect the answers given; or a project's, as a .zip or a .csv table."""
    if (video is None) == (project is None):
        raise InputError("give either a video or --project")
    if project is not None and (no_wait or fill_gaps):
        raise InputError("--no-wait and --fill-gaps go with one video")
    measuring: dict[str, Any] = {"scale": scale, "unit": unit, "near": near}
    with connected(url) as client:
        if video is None:
            _export_all(client, str(find_project(client, project)), output, format_key, measuring)
            return
        video_id = find_video(client, video)
        exported = client.export(video_id, output, format_key, wait=not no_wait, fill_gaps=fill_gaps, **measuring)
        warn_if_wrong(now := client.video(video_id))
    warn(f"wrote {output} as {exported.format}, at revision {exported.revision}")
    if exported.format == "statistics" and now.result and now.result.advice and now.result.advice.tone != "good":
        warn("until it is fine to stop answering, these intervals may be too narrow")
    if exported.stale:
        warn("the latest answers are not in these tracks yet")
    if exported.outdated:
        warn("these tracks are out of date: the settings have changed since they were fitted")


def _export_all(client: "Client", project_id: str, output: Path, key: str | None, measuring: dict[str, Any]) -> None:
    with progress_bar() as bar:
        task = bar.add_task("Exporting", total=1)
        bundle = client.export_all(
            project_id, output, key, **measuring, progress=lambda job: bar.update(task, completed=job.progress)
        )
    warn(f"wrote {output}, with {bundle.videos:,} video{'s' * (bundle.videos != 1)}")
    for note in bundle.notes:
        warn(note)
