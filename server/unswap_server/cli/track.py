"""`unswap track`."""

from pathlib import Path
from typing import Annotated

import typer

import unswap
from unswap.results import TARGET
from unswap_server.cli import outputs, tracking
from unswap_server.cli.objects import Divisions, Objects, Returns


def track(
    detections: tracking.DetectionsFile,
    output: tracking.Output,
    objects: Objects = None,
    model: tracking.ModelFile = None,
    answers: Annotated[Path | None, typer.Option(help="A CSV of answers: a,b,answer.")] = None,
    draws: Annotated[Path | None, typer.Option(help="Also write the posterior draws here, as .npz.")] = None,
    chains: Annotated[int, typer.Option(min=1, help="How many chains to run.")] = 4,
    samples: Annotated[
        int | None, typer.Option(min=1, help="Draws to keep per chain. By default, sample until the chains agree.")
    ] = None,
    seed: tracking.Seed = 0,
    schedule: tracking.Schedule = "default",
    video: tracking.Video = None,
    first_frame: tracking.FirstFrame = None,
    read: tracking.Read = None,
    format_key: outputs.Format = None,
    fill_gaps: outputs.FillGaps = 0,
    returns: Returns = True,
    divisions: Divisions = None,
    fps: tracking.Fps = None,
    target: tracking.Target = TARGET,
    mp4: Annotated[Path | None, typer.Option(help="Also write --video with the tracks drawn on it.")] = None,
) -> None:
    """Track a file of detections."""
    if mp4 and (video is None or (mp4.exists() and mp4.samefile(video))):
        raise unswap.InputError("--mp4 needs --video, and another file than that to write to")
    format_key = outputs.format_for(format_key, detections, output)
    source = tracking.read_source(detections, read, first_frame, fps, output, draws, mp4)
    tracking.check_format(source, divisions, format_key, fill_gaps)
    counts = tracking.counts(objects, source)
    tracker = unswap.Tracker(
        tracking.with_appearance(source, video),
        objects=counts,
        returns=returns,
        divisions=divisions,
        target=target,
        model=unswap.Model.load(model) if model else None,
        chains=chains,
        seed=seed,
        answers=unswap.formats.read_answers(answers, source) if answers else (),
        schedule=schedule,
        fps=tracking.played_rate(source),
    )
    tracking.check_format(source, tracker.dividing, format_key, fill_gaps)
    tracking.sample(tracker, samples)
    tracking.write(tracker, source, detections, format_key, output, fill_gaps, seed=seed)
    if draws:
        tracking.write(tracker, source, detections, "draws", draws)
    if mp4 and video:
        tracking.draw(tracker, source, video, mp4)
    tracking.summarise(tracker, source, output)
