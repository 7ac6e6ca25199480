"""Entries by frame and by identity. An identity is a code from 0, and -1 is for none."""

import numpy as np

from unswap.arrays import Bools, Floats, Ints


def keys(frame: Floats | Ints, codes: Ints) -> Ints:
    """One number per pair of frame and code, ordered by frame and then by code."""
    base, low = int(codes.max()) + 2, frame.min()
    fits = (float(frame.max()) - float(low) + 1) * base < 2**62
    paired = (frame - low).astype(np.int64, copy=False) if fits else np.unique(frame, return_inverse=True)[1]
    paired *= base
    paired += codes
    return paired


def are_repeated(frame: Floats | Ints, codes: Ints) -> Bools:
    """Whether each entry shares its identity with another in its frame."""
    if len(codes) == 0 or codes.max() < 0:
        return np.zeros(len(codes), dtype=bool)
    paired = keys(frame, codes)
    if (paired[1:] > paired[:-1]).all():
        return np.zeros(len(paired), dtype=bool)
    ordered = paired[codes >= 0]
    ordered.sort()
    return np.isin(paired, ordered[1:][ordered[1:] == ordered[:-1]])


def combined(*columns: Ints) -> Ints:
    """A code for each distinct row of some columns of codes."""
    codes = np.zeros(len(columns[0]), dtype=np.int64)
    for column in columns:
        codes = np.unique(keys(codes, column), return_inverse=True)[1]
    return codes


def first_rows(codes: Ints, count: int, frame: Floats | Ints | None = None) -> Ints:
    """(count + 1,): the earliest entry of each code, and last that of -1; -1 where there is none."""
    order = np.arange(len(codes)) if frame is None else np.argsort(frame, kind="stable")
    first = np.full(count + 1, len(codes))
    np.minimum.at(first, codes[order], np.arange(len(codes)))
    return np.append(order, -1)[first]


def previous_rows(codes: Ints, frame: Floats | Ints) -> Ints:
    """The entry before each one in its identity, or -1."""
    order = np.lexsort((frame, codes))
    linked = (codes[order][1:] == codes[order][:-1]) & (codes[order][1:] >= 0)
    previous = np.full(len(codes), -1)
    previous[order[1:][linked]] = order[:-1][linked]
    return previous


def nearest_rows(codes: Ints, frame: Floats | Ints, rows: Ints, among: Ints) -> Ints:
    """For each of `rows`, the entry `among` others that has its identity and is nearest in time, or -1."""
    if len(among) == 0:
        return np.full(len(rows), -1)
    key = keys(codes, np.unique(frame, return_inverse=True)[1])
    among = among[np.argsort(key[among])]
    after = np.searchsorted(key[among], key[rows])
    sides = among[np.clip([after - 1, after], 0, len(among) - 1)]
    distance = np.where(codes[sides] == codes[rows], np.abs(frame[sides] - frame[rows]), np.inf)
    return np.where(distance.min(axis=0) < np.inf, np.where(distance[0] <= distance[1], *sides), -1)
