"""Sites: the places where a move is worth trying, and how often."""

from typing import NamedTuple

import numpy as np

from unswap.arrays import Ints, Records
from unswap.sampler.tracklets import Tracklets

SWAP_AFTER, SWAP_BEFORE, LINK, INSERT, TRADE = range(5)
KINDS = 5
# A move and its two detections (or tracklets). `rate` is the chance that a sweep tries it; `log_odds`, the best
# change in weight that it was seen to make.
SITE = np.dtype([("kind", np.int32), ("u", np.int32), ("v", np.int32), ("log_odds", np.float32), ("rate", np.float32)])
SiteTable = Records
_HIGHEST_RATE = 0.8  # below 1, or a move that is always accepted would alternate in step with the sweeps


class Sites(NamedTuple):
    """The sites that a sweep goes through.

    Attributes:
        table: SITE on tracklets, in order of time.
        swaps: The SWAP_AFTER sites; those whose later tracklet `v` is s are swaps[swaps_from[s]:swaps_from[s + 1]].
        strays: Sites drawn at random in each sweep, from all pairs of tracklets.
    """

    table: SiteTable
    swaps: SiteTable
    swaps_from: Ints
    strays: int

    @property
    def tries(self) -> float:
        """How many a sweep makes, on average."""
        return float(self.table["rate"].sum()) + self.strays


def make(kind: Ints | int, u: Ints, v: Ints) -> SiteTable:
    """SITE records, with the detections of a symmetric move in order."""
    sites = np.zeros(len(u), SITE)
    sites["kind"] = kind
    ordered = sites["kind"] == INSERT
    sites["u"], sites["v"] = np.where(ordered, u, np.minimum(u, v)), np.where(ordered, v, np.maximum(u, v))
    return sites


def distinct(sites: SiteTable) -> SiteTable:
    """Each site once, with its best odds, in order of time."""
    sites = sites[np.lexsort((-sites["log_odds"], _keys(sites)))]
    return sites[np.diff(_keys(sites), prepend=-1) != 0]


def missing_from(sites: SiteTable, known: SiteTable) -> SiteTable:
    return ~np.isin(_keys(sites), _keys(known))


def on_tracklets(sites: SiteTable, tracklets: Tracklets) -> Sites:
    """Arrange sites on detections for sampling."""
    table = sites.copy()
    table["u"], table["v"] = tracklets.of[sites["u"]], tracklets.of[sites["v"]]
    table = distinct(table[table["u"] != table["v"]])
    table["rate"] = _HIGHEST_RATE * np.exp(np.clip(table["log_odds"] + 2, -9, 0) / 3)
    swaps = table[table["kind"] == SWAP_AFTER]
    flip = tracklets.table["end"][swaps["u"]] > tracklets.table["end"][swaps["v"]]
    swaps["u"], swaps["v"] = np.where(flip, swaps["v"], swaps["u"]), np.where(flip, swaps["u"], swaps["v"])
    swaps = swaps[np.argsort(swaps["v"], kind="stable")]
    swaps_from = np.searchsorted(swaps["v"], np.arange(len(tracklets.table) + 1))
    return Sites(table, swaps, swaps_from, 4 + int(table["rate"].sum() / 50))


def _keys(sites: SiteTable) -> Ints:
    return (sites["u"].astype(np.int64) << 33) + (sites["v"].astype(np.int64) << 3) + sites["kind"]
