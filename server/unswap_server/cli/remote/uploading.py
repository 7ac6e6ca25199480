"""`unswap upload`."""

import hashlib
import json
from dataclasses import asdict
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from unswap.errors import InputError
from unswap_server.cli.objects import Objects, Returns, parse
from unswap_server.cli.remote.connecting import Url, connected, find_project
from unswap_server.cli.remote.jobs import wait_for_all
from unswap_server.cli.remote.printing import plain, progress_bar, warn, warn_if_wrong

if TYPE_CHECKING:
    from unswap_client import Client, Recording, Video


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
    returns: Returns = True,
) -> None:
    """Upload a file or a folder, and print each video's id. Running it again adds only what is new."""
    recordings = _recordings(path, video, pattern)
    if dry_run:
        for recording in recordings:
            print(plain(recording.detections), plain(recording.media or "(no video)"), sep="\t")
        return
    fields: dict[str, Any] = {"objects": parse(objects), "returns": returns, "first_frame": first_frame}
    fields["options"] = _options(read or [])
    with connected(url) as client:
        fields["project_id"] = find_project(client, project)
        with progress_bar() as bar:
            sent = [_upload(client, recording, fields) for recording in bar.track(recordings, description="Uploading")]
        if wait:
            wait_for_all(client, [each.job_id for each in sent if each and each.job_id])
            for each in filter(None, sent):
                warn_if_wrong(client.video(each.id))
    if None in sent:
        raise InputError(f"{sent.count(None)} of {len(sent)} files were not uploaded")


def _recordings(path: Path, video: Path | None, pattern: str) -> list["Recording"]:
    from unswap_client import Recording, find_recordings

    if not path.is_dir():
        return [Recording(path.stem, path, video)]
    if video is not None:
        raise InputError("--video goes with a single file; in a folder, videos are matched to files by name")
    try:
        recordings = find_recordings(path, pattern)
    except (ValueError, NotImplementedError, IndexError) as error:  # how pathlib refuses a pattern
        raise InputError(f"--pattern {pattern!r} is not a pattern of paths inside the folder") from error
    if not recordings:
        raise InputError(f"no detections file in {path} matches {pattern!r}; --pattern '**/*' looks in subfolders")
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
        key = _key(recording, fields["project_id"])
        video = client.upload(recording.detections, recording.media, name=recording.name, key=key, **fields)
    except OSError as error:
        warn(f"{error.filename}: {error.strerror}")
    except ApiError as error:
        if error.status not in (409, 413, 422):
            raise
        reused = error.status == 409 and "key" in str(error).lower()
        warn(f"{recording.detections}: {_UPLOADED_OTHERWISE if reused else error}")
    else:
        print(video.id, plain(video.name), sep="\t", flush=True)
        return video
    return None


_UPLOADED_OTHERWISE = "already uploaded, with other options or another video. Change or delete that one in the app."


def _key(recording: "Recording", project_id: str | None) -> str:
    """The same for the same file under the same name, so that an interrupted command can be run again."""
    with recording.detections.open("rb") as file:
        content = hashlib.file_digest(file, "sha256").hexdigest()
    return hashlib.sha256(json.dumps([project_id, recording.name, content]).encode()).hexdigest()
