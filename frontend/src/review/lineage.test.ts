import { expect, test } from "vitest";
import type { TimelineTrack } from "../api/types";
import { layOut, lineageOf, stepDivision, zoomToFit } from "./lineage";

const cell = (track: number, first_frame: number, last_frame: number, parent = 0, p_divides: number | null = null) =>
  ({ track, first_frame, last_frame, parent, p_divides }) as TimelineTrack;
const lineage = lineageOf([
  cell(1, 0, 40),
  cell(2, 0, 9, 0, 0.5),
  cell(3, 10, 19, 2, 1),
  cell(4, 10, 14, 2),
  cell(5, 20, 29, 3, 0.8),
  cell(6, 20, 40, 3),
  cell(7, 30, 40, 5),
  cell(8, 30, 40, 5),
]);
const rowsIn = (first: number, last: number) =>
  Object.fromEntries(layOut(lineage, { first, last }).branches.map(({ track, row }) => [track.track, row]));

test("a mother lies between her daughters, and cells with no kin come last", () => {
  expect(rowsIn(0, 40)).toEqual({ 7: 0, 8: 1, 5: 0.5, 6: 2, 3: 1.25, 4: 3, 2: 2.125, 1: 4 });
});

test("only the lines of descent that reach the frames in view take a row", () => {
  expect(rowsIn(0, 5)).toEqual({ 2: 0, 1: 1 });
  expect(rowsIn(16, 25)).toEqual({ 5: 0, 6: 1, 3: 0.5, 2: 0.5, 1: 2 });
});

test("zooming in on an early division brings its daughters together", () => {
  const zoom = (rows: number) => zoomToFit(lineage, { first: 0, last: 40 }, lineage.mothers[0] ?? cell(0, 0, 0), rows);
  expect([zoom(2), zoom(1.5)]).toEqual([1, 2]);
});

test("stepping visits only the doubtful divisions, and wraps around", () => {
  const step = (from: number | undefined, frame: number, by: 1 | -1) =>
    stepDivision(lineage, lineage.of(from), frame, by)?.track;
  expect([step(undefined, 0, 1), step(2, 9, 1), step(5, 29, 1), step(3, 19, -1)]).toEqual([2, 5, 2, 2]);
  expect([step(undefined, 15, 1), step(undefined, 15, -1), step(2, 9, -1)]).toEqual([5, 2, 5]);
});
