"""`unswap upload`."""

import csv
import re
from dataclasses import asdict
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any, Literal

import typer

from unswap.errors import InputError
from unswap_server.cli.objects import Objects, ReturnsIfSaid, parse
from unswap_server.cli.remote.connecting import Url, connected, find_project
from unswap_server.cli.remote.jobs import wait_for_all
from unswap_server.cli.remote.printing import plain, progress_bar, warn, warn_if_wrong

if TYPE_CHECKING:
    from unswap_client import Client, Recording, Video

_LIKE_FRAMES = 100  # so many numbered text files, with no footage, are more likely frames than videos


def upload(
    path: Annotated[Path, typer.Argument(exists=True, help="A detections file, or a folder of them and their videos.")],
    video: Annotated[Path | None, typer.Option(exists=True, dir_okay=False, help="A single file's video.")] = None,
    pattern: Annotated[str, typer.Option(help="Which files of a folder hold detections, such as '**/det.txt'.")] = "*",
    objects: Objects = None,
    first_frame: Annotated[int | None, typer.Option(help="The frame number of each video's first image.")] = None,
    project: Annotated[str | None, typer.Option(help="A project's id or name.", show_default="your first")] = None,
    read: Annotated[list[str] | None, typer.Option(metavar="NAME=VALUE", help="A reader option. Repeatable.")] = None,
    wait: Annotated[bool, typer.Option("--wait", help="Wait until each has tracks and questions.")] = False,
    dry_run: Annotated[bool, typer.Option("--dry-run", help="Only list the files, each with its video.")] = False,
    url: Url = None,
    returns: ReturnsIfSaid = None,
    counts: Annotated[
        Path | None, typer.Option(exists=True, dir_okay=False, help="A CSV of name,objects: a number for each file.")
    ] = None,
    as_one: Annotated[bool, typer.Option("--as-one", help="The folder is one video's, as YOLO's labels are.")] = False,
    target: Annotated[
        float | None, typer.Option(help="The accuracy at which a video is done.", show_default="0.95")
    ] = None,
    divisions: Annotated[
        bool | None, typer.Option(help="Whether objects divide, as cells do.", show_default="if they do in the file")
    ] = None,
    model: Annotated[Path | None, typer.Option(exists=True, dir_okay=False, help="The paper's model, as JSON.")] = None,
    schedule: Annotated[Literal["default", "paper"] | None, typer.Option(help="Which moves to run.")] = None,
) -> None:
    """Upload a file or a folder, and print each video's id. Run again, it adds what is new and updates the rest."""
    recordings = _recordings(path, video, pattern, as_one)
    by_name = _counts(counts, recordings) if counts else {}
    if dry_run:
        for recording in recordings:
            print(plain(recording.detections), plain(recording.media or "(no video)"), sep="\t")
        return
    fields: dict[str, Any] = {"returns": returns, "first_frame": first_frame, "target": target}
    fields |= {"model": model, "schedule": schedule}
    fields["options"], usual = _options(read or []), parse(objects)
    with connected(url) as client:
        fields["divisions"] = divisions
        fields["project_id"] = find_project(client, project)
        with progress_bar() as bar:
            sent = [
                _upload(client, each, fields | {"objects": by_name.get(each.name) or usual})
                for each in bar.track(recordings, description="Uploading")
            ]
        if wait:
            wait_for_all(client, [each.job_id for each in sent if each and each.job_id])
            for each in filter(None, sent):
                warn_if_wrong(client.video(each.id))
    if None in sent:
        raise InputError(f"{sent.count(None)} of {len(sent)} files were not uploaded")


def _recordings(path: Path, video: Path | None, pattern: str, as_one: bool) -> list["Recording"]:
    from unswap_client import Recording, find_recordings
    from unswap_client.folders import is_one_video

    if not path.is_dir():
        return [Recording(path.stem, path, video)]
    if as_one or is_one_video(path):
        return [Recording(path.resolve().name, path, video)]
    if video is not None:
        raise InputError(
            "--video goes with a single file, or with --as-one; in a folder, videos are matched to files by name"
        )
    try:
        recordings = find_recordings(path, pattern)
    except (ValueError, NotImplementedError, IndexError) as error:  # how pathlib refuses a pattern
        raise InputError(f"--pattern {pattern!r} is not a pattern of paths inside the folder") from error
    if not recordings:
        hint = "--pattern '**/*' looks in subfolders, and --as-one takes a folder of label images"
        raise InputError(f"no detections file in {path} matches {pattern!r}; {hint}")
    numbered = {re.sub(r"[0-9]+", "0", each.detections.name) for each in recordings if not each.media}
    if pattern == "*" and len(recordings) >= _LIKE_FRAMES and len(numbered) == 1 and numbered.pop().endswith("0.txt"):
        raise InputError(f"{path} looks like one video's labels: add --as-one, or --pattern '*.txt' if each is a video")
    return recordings


def _options(pairs: list[str]) -> dict[str, Any]:
    if not pairs:
        return {}
    from unswap.formats import ReadOptions

    return {name: value for name, value in asdict(ReadOptions.parse(pairs)).items() if value is not None}


def _upload(client: "Client", recording: "Recording", fields: dict[str, Any]) -> "Video | None":
    """None if this file is refused, which need not stop the others."""
    from unswap_client import ApiError

    try:
        video = client.upload(recording.detections, recording.media, name=recording.name, **fields)
    except OSError as error:
        warn(f"{error.filename}: {error.strerror}")
    except ApiError as error:
        if error.status not in (409, 413, 422):
            raise
        warn(f"{recording.detections}: {error}")
    else:
        print(video.id, plain(video.name), sep="\t", flush=True)
        if video.outdated:
            warn(f"{video.name} was there already, and is being tracked again with these settings; answers are kept")
        return video
    return None


def _counts(path: Path, recordings: list["Recording"]) -> dict[str, int | dict[str, int] | None]:
    """By the recordings' names. A row may name a video or its file."""
    known = {each.detections.name: each.name for each in recordings} | {each.name: each.name for each in recordings}
    counts = {}
    with path.open(newline="", encoding="utf-8-sig", errors="replace") as file:
        rows = csv.DictReader(file, restval="", skipinitialspace=True)
        if not {"name", "objects"} <= set(rows.fieldnames or ()):
            raise InputError(f"{path} needs the columns name and objects")
        for row in rows:
            where = f"{path}, line {rows.line_num}"
            if row["name"] not in known:
                raise InputError(f"{where}: no file to upload is called {row['name']!r}")
            try:
                counts[known[row["name"]]] = parse(row["objects"] or None)
            except typer.BadParameter as error:
                raise InputError(f"{where}: {error.message}") from error
    return counts
