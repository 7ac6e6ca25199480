"""`unswap simulate`."""

import math
from pathlib import Path
from typing import Annotated, Literal

import typer

import unswap
from unswap.results import TARGET
from unswap_server.cli import outputs, tracking
from unswap_server.cli.objects import Divisions, Objects, Returns


def simulate(
    detections: tracking.DetectionsFile,
    truth: Annotated[Path, typer.Option(help="The true objects: frame,id,x,y and so on, or MOT ground truth.")],
    output: tracking.Output,
    questions: Annotated[int | None, typer.Option(min=0, help="How many questions to answer, at most.")] = None,
    seconds: Annotated[float | None, typer.Option(min=0, help="How long the person answers for, at most.")] = None,
    person: Annotated[
        Literal["follow", "recognise"] | None,
        typer.Option(help="To follow takes 2 s and the gap; to recognise, 4 s. With --seconds, follow by default."),
    ] = None,
    fps: tracking.Fps = None,
    target: tracking.Target = TARGET,
    radius: Annotated[float | None, typer.Option(help="Points match the truth within twice this distance.")] = None,
    objects: Objects = None,
    model: tracking.ModelFile = None,
    strategy: Annotated[
        Literal["impact", "information", "trajectories", "random"], typer.Option(help="What to ask.")
    ] = "impact",
    error_rate: Annotated[float, typer.Option(min=0, max=1, help="The share of answers to get wrong.")] = 0.0,
    max_gap: Annotated[int | None, typer.Option(min=1, help="The most frames between a question's detections.")] = None,
    seed: tracking.Seed = 0,
    video: tracking.Video = None,
    first_frame: tracking.FirstFrame = None,
    read: tracking.Read = None,
    format_key: outputs.Format = None,
    fill_gaps: outputs.FillGaps = 0,
    returns: Returns = True,
    schedule: tracking.Schedule = "default",
    divisions: Divisions = None,
    lineage: Annotated[Path | None, typer.Option(help="The truth's mothers, as id,parent. Turns divisions on.")] = None,
) -> None:
    """Track a file of detections, with a simulated annotator who answers from the truth."""
    if questions is None and seconds is None:
        raise unswap.InputError("give --questions, --seconds or both")
    if strategy == "trajectories" and model is None and schedule != "paper":
        raise unswap.InputError("--strategy trajectories needs the paper's model: give --model, or --schedule paper")
    if lineage and divisions is False:
        raise unswap.InputError("--lineage needs divisions to be on")
    if not lineage and questions != 0:  # every descendant would be called different
        if divisions:
            raise unswap.InputError("with divisions on, answers need the true mothers: give --lineage")
        divisions = False
    from unswap.formats import true_lineage

    divisions = True if lineage else divisions
    format_key = outputs.format_for(format_key, detections, output)
    source = tracking.read_source(detections, read, first_frame, fps, output)
    tracking.check_format(source, divisions, format_key, fill_gaps)
    true = unswap.formats.read(truth, options=unswap.formats.ReadOptions(identities="use"))
    fps, person = tracking.played_rate(source), person or (None if seconds is None else "follow")
    mothers = true_lineage.read(lineage, true) if lineage else None
    annotator = unswap.simulation.Annotator(
        source.detections, true.detections, radius, error_rate, seed, person=person, fps=fps, lineage=mothers
    )
    counts = tracking.counts(objects, source)
    tracker = unswap.Tracker(
        tracking.with_appearance(source, video),
        objects=counts,
        returns=returns,
        divisions=divisions,
        target=target,
        model=unswap.Model.load(model) if model else None,
        schedule=schedule,
        seed=seed,
        fps=fps,
    )
    tracking.check_format(source, tracker.dividing, format_key, fill_gaps)
    tracking.sample(tracker)
    asked, spent, budget = 0, 0.0, math.inf if seconds is None else seconds
    with tracking.progress_bar("Answering") as progress:
        for answer in unswap.simulation.play(tracker, annotator, questions, strategy, max_gap, budget):
            asked, spent = asked + 1, spent + (answer.seconds or 0)
            progress(max(asked / (questions or math.inf), spent / budget))
    time = f" in {spent:.0f} s" if person else ""
    ran_out = asked != questions and not tracker.questions(1, strategy, max_gap)
    tracking.console.print(f"Answered {asked} questions{time}{'; no more were worth asking' if ran_out else ''}.")
    tracking.write(
        tracker, source, detections, format_key, output, fill_gaps, seed=seed, who="Simulated from the truth"
    )
    tracking.summarise(tracker, source, output)
