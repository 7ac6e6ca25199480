import { expect, test } from "vitest";

import { fixesFor, foreseen, settling } from "./fixes";
import { parseMoment } from "./goTo";
import { follow, frameAt, lanesOf, shareAt, stepDoubt, zoomSpan } from "./span";
import { stretchOf } from "./stretch";
import { parsePicks, togglePick } from "./picks";

const all = { first: 1, last: 1001 };

test("zooming keeps its frame in place and stays within the video", () => {
  expect(zoomSpan(all, all, 2, 501)).toEqual({ first: 251, last: 751 });
  expect(zoomSpan({ first: 901, last: 1001 }, all, 1 / 100, 950)).toEqual(all);
  expect(zoomSpan({ first: 5, last: 5 }, { first: 5, last: 5 }, 2, 5)).toEqual({ first: 5, last: 5 });
});

test("the span follows the playhead", () => {
  expect(follow({ first: 1, last: 101 }, all, 1001)).toEqual({ first: 901, last: 1001 });
});

test("a frame's place maps back to that frame", () => {
  for (const frame of [1, 2, 500, 1001]) expect(frameAt(all, shareAt(all, frame))).toBe(frame);
});

test("tracks share a lane if they do not overlap, and the doubtful come first when lanes are short", () => {
  const spans = [
    [1, 400],
    [300, 600],
    [500, 900],
    [2000, 3000],
  ];
  const tracks = spans.map(([first_frame = 0, last_frame = 0], index) => ({
    track: index + 1,
    first_frame,
    last_frame,
    detections: 9,
    confidence: 1,
    spans: [],
    locked: [],
    parent: 0,
    p_divides: null,
    colour: 0,
    name_in_file: null,
    doubts: index === 1 ? [[350, 360, 0.5]] : [],
  }));
  const lanes = (most: number) => lanesOf(tracks, all, most).map((lane) => lane.map(({ track }) => track));
  expect(lanes(5)).toEqual([[1, 3], [2]]);
  expect(lanes(1)).toEqual([[2]]);
});

test("stepping visits two doubts that start together, and wraps", () => {
  const doubts = [
    { track: 1, first: 10, last: 20 },
    { track: 2, first: 10, last: 20 },
    { track: 1, first: 50, last: 60 },
  ];
  expect(stepDoubt(doubts, undefined, 10, 1)).toBe(doubts[0]);
  expect(stepDoubt(doubts, doubts[0], 10, 1)).toBe(doubts[1]);
  expect(stepDoubt(doubts, doubts[2], 50, 1)).toBe(doubts[0]);
  expect(stepDoubt(doubts, doubts[0], 10, -1)).toBe(doubts[2]);
  expect(stepDoubt(doubts, undefined, 30, -1)).toBe(doubts[1]);
  expect(stepDoubt([], undefined, 0, 1)).toBeUndefined();
});

test("a second click drops a pick, and a third pick starts afresh", () => {
  const [a, b, c] = [
    { id: 12, frame: -3 },
    { id: 40, frame: 9 },
    { id: 7, frame: 1 },
  ];
  expect(parsePicks("12@-3,40@9")).toEqual([a, b]);
  expect(togglePick([a, b], a)).toEqual([b]);
  expect(togglePick([a, b], c)).toEqual([c]);
});

test("a moment is a frame, or a time since the recording's first frame", () => {
  const moments = ["1200", "-3", "48s", " 0:48.04", "1:00:00"].map((text) => parseMoment(text, 1, 25));
  expect(moments).toEqual([1200, -3, 1201, 1202, 90_001]);
  for (const text of ["", "1.5", "soon", "1:"]) expect(() => parseMoment(text, 0, 25)).toThrow("Give a frame");
  expect(() => parseMoment("48s", 0, null)).toThrow("frame rate");
});

test("Different splits one track at the later pick, and is only an answer about two tracks", () => {
  const place = { videoId: "v", frame: 7, stretch: stretchOf({ kind: "range", mark: 9 }, 7) };
  const [a, b] = [
    { id: 40, frame: 20, track: 1 },
    { id: 2, frame: 1, track: 1 },
  ];
  expect(fixesFor([a, b], place).pickedDifferent).toMatchObject({ order: { kind: "split", first_frame: 20 } });
  expect(fixesFor([a, { ...b, track: 2 }], place)).toMatchObject({
    pickedDifferent: { kind: "answer" },
    swap: { order: { track: 1, other: 2, first_frame: 7, last_frame: 9 } },
  });
});

test("another outcome of a doubt is an order, and the present one an answer", () => {
  const origin = { detection: 5, frame: 10, track: 1, position: [0, 0], size: null };
  const doubt = { kind: "identity" as const, track: 1, first_frame: 10, last_frame: 25, origin, outcomes: [] };
  const next = { id: 60, frame: 30, track: 2 };
  expect(settling("v", doubt, next)).toMatchObject({ order: { kind: "swap", other: 2, first_frame: 25 } });
  expect(settling("v", doubt, null)).toMatchObject({ order: { kind: "end", last_frame: 10 } });
  expect(settling("v", doubt, { ...next, track: 1 })).toMatchObject({ kind: "answer", a: 5, b: 60 });
});

test("a swap or a removal is foreseen in its tracks and frames alone", () => {
  const spots = [4, 5, 7, 8].flatMap((frame) => [1, 2, 3].map((track) => ({ id: 0, frame, track })));
  const after = (kind: "swap" | "remove", other?: number) => {
    const trackOf = foreseen({ kind, track: 1, other, first_frame: 5, last_frame: 7 });
    return spots.map((spot) => trackOf?.(spot) ?? spot.track).join("");
  };
  expect([after("swap", 2), after("remove")]).toEqual(["123213213123", "123023023123"]);
});
