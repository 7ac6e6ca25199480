"""What `track` and `simulate` share: their options, reading the input, sampling and writing the result."""

import math
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Literal

import typer
from rich.console import Console
from rich.progress import Progress

import unswap
from unswap.advice import Advice, advise, percent
from unswap.results import SLOWEST_LIVE_FPS, TIME_LAPSE_FPS
from unswap_server.cli import objects

if TYPE_CHECKING:
    from unswap.formats import Source
    from unswap.formats.quality import Quality

DetectionsFile = Annotated[Path, typer.Argument(metavar="DETECTIONS", help="A file of detections, in any format.")]
Output = Annotated[Path, typer.Option("--output", "-o", help="Where to write the tracks.")]
ModelFile = Annotated[Path | None, typer.Option("--model", help="The paper's model, as JSON. Nothing is then fitted.")]
Schedule = Annotated[Literal["default", "paper"], typer.Option(help="Which moves to run.")]
Seed = Annotated[int, typer.Option(min=0, help="The same seed gives the same result.")]
Video = Annotated[Path | None, typer.Option(help="The video, to tell objects apart by their appearance too.")]
FirstFrame = Annotated[int | None, typer.Option(help="The frame number of the video's first image.")]
Fps = Annotated[float | None, typer.Option(help="Frames a second. By default, what the file says, or 30.")]
Read = Annotated[list[str] | None, typer.Option(metavar="NAME=VALUE", help="Settle how the file is read; repeatable.")]
Target = Annotated[float, typer.Option(help="It is fine to stop once the accuracy's lower bound reaches this.")]

_CHANGES_SHOWN = 8
_SURE = 0.95
_CAUSES = {"model": "the model", "answer": "an answer", "edit": "an edit"}

console = Console(stderr=True, markup=False, highlight=False, emoji=False, soft_wrap=True)


@contextmanager
def progress_bar(description: str) -> Iterator[Callable[[float], None]]:
    with Progress(console=console, transient=True, disable=not console.is_terminal) as bars:
        task = bars.add_task(description, total=1)
        yield lambda done: bars.update(task, completed=done)


def read_source(
    path: Path, read: list[str] | None, first_frame: int | None, fps: float | None, *outputs: Path | None
) -> "Source":
    """Read the detections, and refuse before any long work what could not be written after it."""
    source = unswap.formats.read(path, options=unswap.formats.ReadOptions.parse(read or []))
    console.print("\n".join(source.report.lines()))
    for output in filter(None, outputs):
        if output.is_dir() or not output.parent.is_dir():
            raise unswap.InputError(f"cannot write {output}: it is a folder, or its folder does not exist")
        if output.exists() and output.samefile(path):
            raise unswap.InputError(f"{output} is the input file; write to another")
    if fps is not None and not 0 < fps < math.inf:
        raise unswap.InputError(f"fps must be positive, not {fps}")
    first_frame = source.report.first_frame if first_frame is None else first_frame
    return replace(source, report=replace(source.report, first_frame=first_frame, fps=fps or source.report.fps))


def check_format(source: "Source", dividing: bool | None, format_key: str, fill_gaps: int) -> None:
    exporters = unswap.formats.exporters_for(source, dividing)
    suited = [exporter.key for exporter in exporters]
    if format_key not in suited:
        if format_key in [exporter.key for exporter in unswap.formats.exporters_for(source, True)]:
            raise unswap.InputError(f"--format {format_key} needs --divisions")
        raise unswap.InputError(f"for this file, --format is one of {', '.join(suited)}, not {format_key!r}")
    filling = [exporter.key for exporter in exporters if exporter.fills_gaps]
    if fill_gaps and format_key not in filling:
        raise unswap.InputError(f"{format_key} cannot mark filled rows; --fill-gaps goes with {', '.join(filling)}")


def counts(text: str | None, source: "Source") -> int | dict[int, int] | None:
    """`--objects`, as the tracker takes it."""
    from unswap.formats import classes

    given = objects.parse(text)
    return classes.by_index(source, given) if isinstance(given, dict) else given


def played_rate(source: "Source") -> float | None:
    """The frames that a person watches in a second, which is what a question's time depends on."""
    fps = source.report.fps
    return TIME_LAPSE_FPS if fps and fps < SLOWEST_LIVE_FPS else fps


def with_appearance(source: "Source", video: Path | None) -> unswap.Detections:
    if video is None:
        return source.detections
    detections, report = source.detections, source.report
    with progress_bar("Opening the video") as progress:
        index = unswap.video.index_video(video, progress)
    first_frame, scale = report.first_frame, _scale(source)
    for warning in (*index.notes, *unswap.video.mismatches(detections, index, first_frame, scale, report.image_size)):
        console.print(f"Warning: {warning}")
    with progress_bar("Looking at the video") as progress:
        embedding = unswap.video.describe(detections, video, first_frame, progress, scale=scale, index=index)
    return replace(source.detections, embedding=embedding)


def _scale(source: "Source") -> float:
    """The video's pixels for each unit of the file."""
    return 1 / (source.report.pixel_size or 1)


def sample(tracker: "unswap.Tracker", samples: int | None = None) -> None:
    with progress_bar("Sampling (the first run compiles for about a minute)") as progress:
        tracker.sample(samples, progress)
    found = tracker.convergence()
    verdict = "The chains agree" if found.converged else "The budget ended before the chains agreed"
    console.print(f"{verdict}: R-hat {found.r_hat:.2f}, effective sample size {found.ess:.0f}.")


def write(
    tracker: "unswap.Tracker",
    source: "Source",
    original: Path,
    format_key: str,
    output: Path,
    fill_gaps: int = 0,
    *,
    seed: int = 0,
    who: str = "A file of answers",
) -> None:
    from unswap.formats.catalogue import NO_DIVISIONS

    tracks, trajectories = tracker.tracks(), None
    if unswap.formats.EXPORTERS[format_key].needs == "trajectories":
        model = unswap.paper.fit_linear_model(source.detections, tracks)
        trajectories = unswap.paper.smooth(source.detections, tracks, model)
    result = unswap.formats.Result(tracks, tracker.confidence(), draws=tracker.draws, trajectories=trajectories)
    if tracker.dividing:
        result = replace(result, parents=tracker.parents(), divisions=tracker.divisions())
        loses = {exporter.key: exporter.loses for exporter in unswap.formats.exporters_for(source, True)}
        if result.divisions and NO_DIVISIONS in loses[format_key]:
            console.print(f"Warning: the format {format_key} cannot hold the divisions; csv, geff and ctc do.")
    if unswap.formats.EXPORTERS[format_key].needs in ("changes", "quality"):
        result = replace(result, changes=tracker.changes())
    if format_key == "report":
        result = replace(result, quality=_quality(tracker, original, seed, who))
    unswap.formats.export(format_key, output, source, result, original, fill_gaps=fill_gaps)


def _quality(tracker: "unswap.Tracker", original: Path, seed: int, who: str) -> "Quality":
    from unswap.formats.quality import Quality, Work

    return Quality(
        title=original.stem,
        filename=original.name,
        outlook=tracker.outlook(),
        advice=_advice(tracker),
        convergence=tracker.convergence(),
        seed=seed,
        target=tracker.target,
        warnings=tracker.warnings(),
        work=[Work(who, len(tracker.answers))] if tracker.answers else [],
    )


def _advice(tracker: "unswap.Tracker") -> Advice:
    left = {"questions": len(tracker.questions(1)), "contradictions": len(tracker.contradictions())}
    return advise(tracker.outlook(), warnings=tracker.warnings(), **left)


def draw(tracker: "unswap.Tracker", source: "Source", video: Path, output: Path) -> None:
    tracks, first, scale = tracker.tracks(), source.report.first_frame, _scale(source)
    with progress_bar("Drawing the tracks") as progress:
        names = source.track_names(tracks) | source.names(tracks)
        unswap.video.draw_tracks(
            source.detections, tracks, video, output, names=names, first_frame=first, scale=scale, progress=progress
        )


def summarise(tracker: "unswap.Tracker", source: "Source", output: Path) -> None:
    tracks, outlook, warnings = tracker.tracks(), tracker.outlook(), tracker.warnings()
    count, clutter = len(set(tracks[tracks > 0].tolist())), int((tracks == 0).sum())
    estimate = "" if warnings else f", about {outlook.errors:.1f} identity errors left"
    console.print(f"Wrote {output}: {count} {'track' if count == 1 else 'tracks'}, {clutter} clutter{estimate}.")
    if tracker.dividing:
        divisions = tracker.divisions()
        doubtful = sum(division.probability < _SURE for division in divisions)
        doubt = f" Those with a probability under {_SURE}: {doubtful:,}; see --format divisions." if doubtful else ""
        console.print(f"Divisions: {len(divisions):,}.{doubt}")
    if source.report.identities:
        _print_changes(tracker, source)
    for group in tracker.contradictions():
        console.print(f"Answers {', '.join(str(number + 1) for number in group)} cannot all hold.")
    if not warnings and outlook.accuracy_low is not None:
        left = f" About {math.ceil(outlook.seconds_left / 60)} min of answering left." if outlook.seconds_left else ""
        shares = f"{percent(outlook.accuracy_low)} (a 90% lower bound) to {percent(outlook.accuracy)}"
        console.print(f"Identities estimated right: {shares}; the target is {100 * tracker.target:g}%.{left}")
    advice = _advice(tracker)
    console.print(f"{'Warning: ' if warnings else ''}{advice.label}. {advice.text}")


def _print_changes(tracker: "unswap.Tracker", source: "Source") -> None:
    from unswap.formats import changes

    result = unswap.formats.Result(tracker.tracks(), parents=tracker.parents() if tracker.dividing else None)
    found, naming, divisions = tracker.changes(), changes.Naming(source, result), changes.of_divisions(source, result)
    summary = "; ".join(filter(None, [changes.summarise(found), changes.summarise_divisions(divisions)]))
    console.print(f"Against the file: {summary or 'no change'}.")
    for change in found[:_CHANGES_SHOWN]:
        first, last = change.first_frame, change.last_frame
        frames = f"Frame {first}" if first == last else f"Frames {first} to {last}"
        console.print(f"  {frames}: {naming.describe(change)}, by {_CAUSES[change.cause]}")
    for division in divisions[: max(0, _CHANGES_SHOWN - len(found))]:
        console.print(f"  Frame {division.frames[0]}: {division.describe()}")
    if (more := len(found) + len(divisions) - _CHANGES_SHOWN) > 0:
        console.print(f"  and {more:,} more, which --format changes writes as a table")
