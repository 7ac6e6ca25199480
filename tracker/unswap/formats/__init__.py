"""Read the files that tracking tools write, and write them back with corrected identities.

source = formats.read("predictions.slp")
tracker = unswap.Tracker(source.detections, objects=2)
tracker.sample()
formats.export("original", "corrected.slp", source, formats.Result(tracker.tracks()), "predictions.slp")
"""

from unswap.analysis.statistics import Measuring
from unswap.formats.catalogue import EXPORTERS, FORMATS, Exporter, Format, exporters_for
from unswap.formats.exporting import export, write_answers
from unswap.formats.options import OPTION_HELP, ROLES, OptionNeeded, ReadOptions
from unswap.formats.reading import read, read_answers, read_array
from unswap.formats.report import Column, LeftOut, Report
from unswap.formats.source import Source
from unswap.formats.tracking import Result

__all__ = [
    "EXPORTERS",
    "FORMATS",
    "OPTION_HELP",
    "ROLES",
    "Column",
    "Exporter",
    "Format",
    "LeftOut",
    "Measuring",
    "OptionNeeded",
    "ReadOptions",
    "Report",
    "Result",
    "Source",
    "export",
    "exporters_for",
    "read",
    "read_answers",
    "read_array",
    "write_answers",
]
