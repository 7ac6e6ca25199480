"""The quality report: one printable page on how far a result can be trusted, with no script and nothing to fetch."""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from html import escape
from importlib import metadata
from typing import IO

import numpy as np

from unswap.advice import Advice, percent
from unswap.formats import changes
from unswap.formats.labels import printable
from unswap.formats.source import Source
from unswap.formats.tracking import Result
from unswap.results import TARGET, Convergence, Outlook

_MOST_CHANGES, _MOST_PEOPLE, _MOST_NOTES = 6, 6, 4  # so that it stays one page
_CAUSES = {"model": "the model", "answer": "answers", "edit": "edits"}
_SCOPE = (
    "These are estimates, from the posterior draws and the audit, and not a comparison with ground truth. They take "
    "locked stretches as right, and say nothing of objects that were not detected."
)
_STYLE = """
@page { margin: 14mm }
body { max-width: 46em; margin: 2em auto; padding: 0 1em; font: 13px/1.35 system-ui, sans-serif; color: #111;
       background: #fff; overflow-wrap: anywhere }
h1 { margin: 0 0 .4em; font-size: 20px }
h2 { margin: 1.1em 0 .3em; border-bottom: 1px solid #bbb; font-size: 14px }
p { margin: .3em 0 }
table { width: 100%; border-collapse: collapse; font-variant-numeric: tabular-nums }
th, td { padding: 1px 12px 1px 0; text-align: left; vertical-align: top }
th { color: #555; font-weight: normal }
th:first-child { width: 15em }
@media print { body { margin: 0; max-width: none; font-size: 12px } }
"""


@dataclass(frozen=True)
class Work:
    """One person's answers and edits that stand. `seconds` is their time on those answers that were timed."""

    person: str
    answers: int = 0
    seconds: float = 0.0
    edits: int = 0


@dataclass(frozen=True, kw_only=True)
class Quality:
    """What the report says beside the tracks. `settings` are in words, by their labels."""

    title: str
    filename: str
    outlook: Outlook
    advice: Advice
    convergence: Convergence
    seed: int
    target: float = TARGET
    warnings: Sequence[str] = ()
    work: Sequence[Work] = ()
    settings: Mapping[str, str] = field(default_factory=dict)
    cautions: Sequence[str] = ()  # ways in which the result is out of date


def write(file: IO[bytes], source: Source, result: Result) -> None:
    quality = result.quality
    assert quality is not None
    title = _text(f"Quality report: {quality.title}")
    sections = {
        "Identities": _estimates(quality, result),
        "Input": _input(quality, source),
        "Changes to the file": _changes(source, result),
        "Answers and edits": _work(quality.work),
        "Method": _method(quality, result),
    }
    page = (
        '<!doctype html>\n<html lang="en">\n<meta charset="utf-8">',
        '<meta name="viewport" content="width=device-width">',
        f"<title>{title}</title>\n<style>{_STYLE}</style>\n<main>\n<h1>{title}</h1>",
        *(f"<p><strong>{_text(caution)}</strong></p>" for caution in quality.cautions),
        *(f"<h2>{heading}</h2>\n{content}" for heading, content in sections.items()),
        "</main>\n</html>\n",
    )
    file.write("\n".join(page).encode())


def _estimates(quality: Quality, result: Result) -> str:
    outlook, advice, tracks = quality.outlook, quality.advice, result.tracks
    rows = {"Verdict": f"{advice.label}. {advice.text}"}
    if not quality.warnings:
        rows["Identities right (estimate)"] = f"{percent(outlook.accuracy)} of the tracked detections"
        low = "None was computed for these tracks" if outlook.accuracy_low is None else percent(outlook.accuracy_low)
        rows["90% lower bound"] = f"{low}, against a target of {100 * quality.target:g}%"
        rows["Audit"] = (
            f"Checks drawn at random: {outlook.audits:,} answered, of which {outlook.audits_failed:,} found an error"
        )
        rows["Suspected errors"] = f"{outlook.errors:.1f}"
    rows["Tracks"] = f"{len(np.unique(tracks[tracks > 0])):,}, with {int((tracks == 0).sum()):,} detections on none"
    if outlook.locked:
        rows["Watched and locked"] = f"{outlook.locked:.1%} of the tracked detections"
    return _table(rows.items()) + _paragraph(_SCOPE)


def _input(quality: Quality, source: Source) -> str:
    read, *notes = source.report.lines()
    if len(notes) > _MOST_NOTES:
        notes[_MOST_NOTES:] = [f"And {len(notes) - _MOST_NOTES} more notes."]
    return _table([("File", quality.filename), ("Read as", " ".join([read, *notes])), *quality.settings.items()])


def _changes(source: Source, result: Result) -> str:
    found = result.changes
    if not source.report.identities:
        return _paragraph("The file had no identities, so all the tracks are new.")
    if found is None:
        return _paragraph("They were not listed when these tracks were made.")
    divisions = changes.of_divisions(source, result)
    of_divisions = _paragraph(f"Also {changes.summarise_divisions(divisions)}.") if divisions else ""
    if not found:
        return _paragraph(f"Only {changes.summarise_divisions(divisions)}." if divisions else "None.")
    causes, naming = Counter[str](change.cause for change in found), changes.Naming(source, result)
    by_cause = ", ".join(f"{causes[cause]:,} by {words}" for cause, words in _CAUSES.items() if causes[cause])
    rows = [
        (f"Frames {each.first_frame} to {each.last_frame}", naming.describe(each)) for each in found[:_MOST_CHANGES]
    ]
    if len(found) > _MOST_CHANGES:
        rows.append((f"And {len(found) - _MOST_CHANGES:,} more", "The export “changes” lists them all."))
    return _paragraph(f"{changes.summarise(found)}: {by_cause}.") + _table(rows) + of_divisions


def _work(work: Sequence[Work]) -> str:
    if not work:
        return _paragraph("None: nobody has checked these tracks.")
    people = sorted(work, key=lambda each: (-each.answers - each.edits, each.person))
    if len(rest := people[_MOST_PEOPLE - 1 :]) > 1:
        totals = (sum(getattr(each, name) for each in rest) for name in ("answers", "seconds", "edits"))
        people[_MOST_PEOPLE - 1 :] = [Work(f"{len(rest)} others", *totals)]
    rows = [
        (
            each.person,
            f"{each.answers:,}",
            f"{each.seconds / 60:,.1f}" if each.seconds else "not timed",
            f"{each.edits:,}",
        )
        for each in people
    ]
    return _table(rows, head=("Who", "Answers", "Minutes answering", "Edits"))


def _method(quality: Quality, result: Result) -> str:
    found = quality.convergence
    agreement = "The chains agree" if found.converged else "The chains had not yet agreed, so the estimates are rough"
    rows = {"Written by": f"Unswap {_version()}", "Seed": str(quality.seed)}
    if result.draws is not None:
        rows["Posterior draws"] = "{} chains of {}".format(*result.draws.labels.shape[:2])
    rows["Convergence"] = f"{agreement}: R-hat {found.r_hat:.2f}, effective sample size {found.ess:.0f}"
    return _table(rows.items())


def _version() -> str:
    try:
        return metadata.version("unswap")
    except metadata.PackageNotFoundError:
        return "(not installed, so of no known version)"


def _table(rows: Iterable[Sequence[str]], head: Sequence[str] = ()) -> str:
    lines = ["".join(f"<th>{_text(name)}</th>" for name in head)] if head else []
    lines += [f"<th>{_text(name)}</th>" + "".join(f"<td>{_text(cell)}</td>" for cell in cells) for name, *cells in rows]
    return "<table>\n" + "".join(f"<tr>{line}</tr>\n" for line in lines) + "</table>"


def _paragraph(words: str) -> str:
    return f"<p>{_text(words)}</p>\n"


def _text(words: str) -> str:
    return escape(printable(words))
