import { expect, test } from "vitest";
import { markAt } from "./guide";

const stretch = (side: "A" | "B", frames: number[]) => ({
  side,
  frames,
  positions: frames.map((frame) => [10 * frame, 5]),
  sizes: null,
});
const guide = { marked: [stretch("A", [0, 1, 5]), stretch("B", [9, 12])] };

test("a mark glides over a missed frame, but never from one stretch to the next", () => {
  expect(markAt(guide, 4)).toMatchObject({ name: "A", spot: { x: 40, y: 5 } });
  expect([-1, 0, 5, 6, 8, 9, 12, 13].map((frame) => markAt(guide, frame)?.name ?? "-").join("")).toBe("-AA--BB-");
});
