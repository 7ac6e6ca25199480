"""`unswap draw`."""

from pathlib import Path
from typing import Annotated

import typer

from unswap_server.cli.remote.connecting import Url, VideoName, connected, find_video
from unswap_server.cli.remote.printing import progress_bar, warn, warn_if_wrong


def draw(
    video: VideoName,
    output: Annotated[Path, typer.Option("--output", "-o", dir_okay=False, help="The MP4 to write.")],
    first: Annotated[int | None, typer.Option("--from", help="The first frame.", show_default="the video's")] = None,
    last: Annotated[int | None, typer.Option("--to", help="The last frame.", show_default="the video's")] = None,
    url: Url = None,
) -> None:
    """Download a video's footage with its tracks and names drawn on it."""
    with connected(url) as client:
        video_id = find_video(client, video)
        with progress_bar() as bar:
            task = bar.add_task("Drawing", total=1)
            drawn = client.draw(
                video_id,
                output,
                first_frame=first,
                last_frame=last,
                progress=lambda job: bar.update(task, completed=job.progress),
            )
        warn(f"wrote {output}, at revision {drawn.revision}")
        if drawn.outdated:
            warn("these tracks are out of date: the settings have changed since they were fitted")
        warn_if_wrong(client.video(video_id))
