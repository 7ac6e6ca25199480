"""`unswap edit`, `names` and `undo`."""

from typing import Annotated, Literal

import typer

from unswap.errors import InputError
from unswap_server.cli.remote.connecting import Url, VideoName, connected, find_video
from unswap_server.cli.remote.printing import AsJson, print_records, warn


def edit(
    video: VideoName,
    kind: Annotated[
        Literal["swap", "give", "split", "end", "join", "remove", "restore", "lock", "parent", "orphan"],
        typer.Argument(help="What to do."),
    ],
    track: Annotated[int, typer.Argument(help="A track's number.")],
    other: Annotated[
        int | None, typer.Argument(help="The second track of a swap, give or join; or the mother.")
    ] = None,
    first: Annotated[int | None, typer.Option("--from", help="The first frame.")] = None,
    last: Annotated[int | None, typer.Option("--to", help="The last frame.")] = None,
    detection: Annotated[
        int | None, typer.Option(help="For restore, the clutter to put on the track. For parent, one of the sister's.")
    ] = None,
    url: Url = None,
) -> None:
    """Change exactly these tracks in these frames, and print the edit's id."""
    with connected(url) as client:
        video_id = find_video(client, video)
        made = client.edit(video_id, kind, track, other, first_frame=first, last_frame=last, detection=detection)
    print(made.id)
    warn(f"detections changed: {made.detections_changed:,}; answers overridden: {len(made.overridden_answers):,}")
    if made.overridden_edits:
        warn(f"earlier edits overridden: {len(made.overridden_edits):,}")
    for met in made.names_met:
        warn(f"{' and '.join(met)} are now on one track: give it the right name")


def names(
    video: VideoName,
    give: Annotated[
        list[str] | None, typer.Option("--set", metavar="TRACK=NAME", help="Name a track's animal. Repeatable.")
    ] = None,
    remove: Annotated[list[str] | None, typer.Option(metavar="NAME", help="Take a name away. Repeatable.")] = None,
    as_json: AsJson = False,
    url: Url = None,
) -> None:
    """List the names that people gave to a video's animals, after giving or removing any."""
    pairs = [pair.partition("=")[::2] for pair in give or ()]
    if not all(track.isdecimal() and len(track) < 16 and name.strip() for track, name in pairs):
        raise InputError("--set takes a track's number and a name, as in 2=Nemo")
    with connected(url) as client:
        video_id = find_video(client, video)
        held = {each.name: each.detection for each in client.names(video_id)}
        if unknown := [name for name in remove or () if name not in held]:
            raise InputError(f"no animal is called {unknown[0]!r}")
        for name in dict.fromkeys(remove or ()):
            client.remove_name(video_id, held[name])
        for track, name in pairs:
            client.name(video_id, name, track=int(track))
        print_records(client.names(video_id), {"track": lambda n: n.track, "name": lambda n: n.name}, as_json)


def undo(video: VideoName, url: Url = None) -> None:
    """Take back the last thing that you did to a video, and print what kind of thing it was."""
    with connected(url) as client:
        print(client.undo(find_video(client, video)).kind)
