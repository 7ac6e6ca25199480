"""`unswap projects`, `settings`, `rename` and `delete`."""

from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from unswap.errors import InputError
from unswap_server.cli.objects import parse
from unswap_server.cli.remote.connecting import ProjectName, Url, VideoName, connected, find_project, find_video
from unswap_server.cli.remote.jobs import wait_for_all
from unswap_server.cli.remote.printing import AsJson, plain, print_records, warn

if TYPE_CHECKING:
    from unswap_client import Client, Video

VideoNames = Annotated[list[str] | None, typer.Argument(metavar="[VIDEO]...", help="Videos' ids or names.")]


def projects(
    add: Annotated[str | None, typer.Option(metavar="NAME", help="First make this one, unless you have it.")] = None,
    as_json: AsJson = False,
    url: Url = None,
) -> None:
    """List your projects."""
    with connected(url) as client:
        if add is not None:
            client.project(add)
        columns = {"id": lambda each: each.id, "role": lambda each: each.role, "name": lambda each: each.name}
        print_records(client.projects(), columns, as_json)


def settings(
    videos: VideoNames = None,
    project: ProjectName = None,
    changes: Annotated[
        list[str] | None,
        typer.Option("--set", metavar="NAME=VALUE", help="Such as objects=3, or objects= to clear it. Repeatable."),
    ] = None,
    wait: Annotated[bool, typer.Option("--wait", help="Wait until the tracks reflect them.")] = False,
    url: Url = None,
) -> None:
    """List videos' settings, after changing any that are given. Answers are kept."""
    from unswap_client import ApiError, Settings

    wanted, job_ids, refused = _parse(changes or [], list(Settings.model_fields)), [], 0
    with connected(url) as client:
        chosen = _chosen(client, videos, project)
        for video in chosen if wanted else ():
            try:
                job_ids.append(client.configure(video.id, **wanted))
            except ApiError as error:
                if error.status != 422 or error.field:  # which would be the same for every video
                    raise
                warn(f"{video.name}: {error}")
                refused += 1
        cells = {name: partial(_cell, name) for name in Settings.model_fields}
        now = [client.video(video.id) for video in chosen] if wanted else chosen
        print_records(now, {"name": lambda video: video.name, **cells}, as_json=False)
        if wait:
            wait_for_all(client, list(filter(None, job_ids)))
    if refused:
        raise InputError(f"{refused} of {len(chosen)} videos were not changed")


def rename(video: VideoName, name: Annotated[str, typer.Argument(help="Its new name.")], url: Url = None) -> None:
    """Give a video another name."""
    with connected(url) as client:
        client.rename(find_video(client, video), name)


def delete(
    videos: VideoNames = None,
    project: ProjectName = None,
    yes: Annotated[bool, typer.Option("--yes", help="Do not ask first.")] = False,
    url: Url = None,
) -> None:
    """Delete videos for good, with their answers and files."""
    with connected(url) as client:
        chosen = _chosen(client, videos, project)
        if chosen and not yes:
            what = plain(chosen[0].name) if len(chosen) == 1 else f"{len(chosen):,} videos"
            answers = sum(video.answers for video in chosen)
            typer.confirm(f"Delete {what} for good, with {answers:,} answers?", abort=True, err=True)
        for video in chosen:
            client.delete(video.id)
            print(video.id, plain(video.name), sep="\t", flush=True)


def _cell(name: str, video: "Video") -> object:
    value = getattr(video.settings, name)
    return "given" if name == "model" and value else value


def _chosen(client: "Client", videos: list[str] | None, project: str | None) -> list["Video"]:
    if bool(videos) == (project is not None):
        raise InputError("give either videos or --project")
    if videos:
        return [client.video(each) for each in dict.fromkeys(find_video(client, name) for name in videos)]
    return sorted(client.videos(find_project(client, project)), key=lambda video: video.name)


def _parse(pairs: list[str], known: list[str]) -> dict[str, Any]:
    """The server reads numbers and true or false from text."""
    wanted: dict[str, Any] = {}
    for name, equals, text in (pair.partition("=") for pair in pairs):
        if not equals or name not in known:
            raise InputError(f"--set takes NAME=VALUE, where NAME is one of {', '.join(known)}")
        if name.startswith("objects"):
            wanted["objects"] = parse(text or None, "--set")
        elif name == "model" and text and not Path(text).is_file():
            raise InputError(f"--set model= takes the path of a model.json, and {text} is not a file")
        else:
            wanted[name] = text or None
    return wanted
