"""`unswap videos`, `questions` and `answer`."""

import math
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Literal

import typer

from unswap.advice import percent
from unswap.errors import InputError
from unswap_server.cli.remote.connecting import Url, VideoName, connected, find_project, find_video
from unswap_server.cli.remote.jobs import wait_for_all
from unswap_server.cli.remote.printing import AsJson, print_records

if TYPE_CHECKING:
    from unswap_client import Video


def videos(
    project: Annotated[str | None, typer.Option(help="Only this project's, by id or name.")] = None,
    as_json: AsJson = False,
    url: Url = None,
) -> None:
    """List videos, newest first, with estimates of what is right and what is left, and whether to go on."""
    with connected(url) as client:
        print_records(
            client.videos(find_project(client, project)),
            {
                "id": lambda video: video.id,
                "status": lambda video: "out of date" if video.outdated else video.status,
                "detections": lambda video: video.detections,
                "answers": lambda video: video.answers,
                "errors": _errors,
                "name": lambda video: video.name,
                "advice": _advice,
                "estimated_right": _accuracy,
                "minutes_left": _minutes_left,
            },
            as_json,
        )


def _errors(video: "Video") -> str | None:
    return f"{video.result.outlook.errors:.1f}" if video.result and not video.result.warnings else None


def _accuracy(video: "Video") -> str | None:
    if video.result is None or video.result.warnings:
        return None
    best, low = video.result.outlook.accuracy, video.result.outlook.accuracy_low
    return f"{percent(best)}, no bound" if low is None else f"{percent(low)} to {percent(best)}"


def _minutes_left(video: "Video") -> int | None:
    seconds = video.result.outlook.seconds_left if video.result and not video.outdated else None
    return None if seconds is None else math.ceil(seconds / 60)


def _advice(video: "Video") -> str | None:
    return video.result.advice.label if video.result and video.result.advice and not video.outdated else None


def questions(
    video: VideoName,
    limit: Annotated[int, typer.Option(min=1, help="How many to list.")] = 10,
    as_json: AsJson = False,
    url: Url = None,
) -> None:
    """List a video's best questions, best first."""
    with connected(url) as client:
        print_records(
            client.questions(find_video(client, video), limit),
            {
                "a": lambda question: question.a,
                "b": lambda question: question.b,
                "frame_a": lambda question: question.first.frame,
                "frame_b": lambda question: question.second.frame,
                "p_same": lambda question: f"{question.p_same:.2f}",
                "bits": lambda question: f"{question.information:.2f}",
                "seconds": lambda question: question.seconds and f"{question.seconds:.1f}",
                "kind": lambda question: question.kind,
            },
            as_json,
        )


def answer(
    video: VideoName,
    a: Annotated[int | None, typer.Argument(help="A detection id.")] = None,
    b: Annotated[int | None, typer.Argument(help="Another.")] = None,
    verdict: Annotated[
        Literal["same", "different", "descendant", "unsure", "a_not_object", "b_not_object"] | None,
        typer.Argument(metavar="[ANSWER]", help="same, different, descendant, unsure, a_not_object or b_not_object."),
    ] = None,
    file: Annotated[Path | None, typer.Option(exists=True, dir_okay=False, help="A CSV of a,b,answer instead.")] = None,
    wait: Annotated[bool, typer.Option("--wait", help="Wait until the tracks reflect it.")] = False,
    url: Url = None,
    seconds: Annotated[float | None, typer.Option(min=0, help="How long the one answer took.")] = None,
) -> None:
    """Give one answer or a file of them, and print the id of the job that takes them in."""
    with connected(url) as client:
        if file is not None and a is None and seconds is None:
            job_id = client.import_answers(find_video(client, video), file)
        elif file is None and a is not None and b is not None and verdict is not None:
            job_id = client.answer(find_video(client, video), a, b, verdict, seconds=seconds).job_id
        else:
            raise InputError("give either two detection ids and an answer, or --file")
        if job_id is not None:
            print(job_id, flush=True)
            if wait:
                wait_for_all(client, [job_id])
