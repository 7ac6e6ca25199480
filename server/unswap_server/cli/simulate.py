"""`unswap simulate`."""

from pathlib import Path
from typing import Annotated, Literal

import typer

import unswap
from unswap_server.cli import outputs, tracking
from unswap_server.cli.objects import Objects, Returns


def simulate(
    detections: tracking.DetectionsFile,
    truth: Annotated[Path, typer.Option(help="The true objects: frame,id,x,y and so on, or MOT ground truth.")],
    questions: Annotated[int, typer.Option(min=0, help="How many questions to answer, at most.")],
    output: tracking.Output,
    radius: Annotated[float | None, typer.Option(help="Points match the truth within twice this distance.")] = None,
    objects: Objects = None,
    model: tracking.ModelFile = None,
    strategy: Annotated[Literal["impact", "information", "random"], typer.Option(help="What to ask.")] = "impact",
    error_rate: Annotated[float, typer.Option(min=0, max=1, help="The share of answers to get wrong.")] = 0.0,
    max_gap: Annotated[int | None, typer.Option(min=1, help="The most frames between a question's detections.")] = None,
    seed: tracking.Seed = 0,
    video: tracking.Video = None,
    first_frame: tracking.FirstFrame = None,
    read: tracking.Read = None,
    format_key: outputs.Format = None,
    fill_gaps: outputs.FillGaps = 0,
    returns: Returns = True,
) -> None:
    """Track a file of detections, with a simulated annotator who answers from the truth."""
    format_key = outputs.format_for(format_key, detections, output)
    source = tracking.read_source(detections, read, first_frame, format_key, fill_gaps, output)
    true = unswap.formats.read(truth, options=unswap.formats.ReadOptions(identities="use")).detections
    annotator = unswap.simulation.Annotator(source.detections, true, radius, error_rate, seed)
    counts = tracking.counts(objects, source)
    tracker = unswap.Tracker(
        tracking.with_appearance(source, video),
        objects=counts,
        returns=returns,
        model=unswap.Model.load(model) if model else None,
        seed=seed,
    )
    tracking.sample(tracker)
    asked = 0
    with tracking.progress_bar("Answering") as progress:
        for asked, _ in enumerate(unswap.simulation.play(tracker, annotator, questions, strategy, max_gap), 1):
            progress(asked / questions)
    tracking.console.print(f"Answered {asked} questions{'' if asked == questions else '; no more were worth asking'}.")
    tracking.write(
        tracker, source, detections, format_key, output, fill_gaps, seed=seed, who="Simulated from the truth"
    )
    tracking.summarise(tracker, source, output)
