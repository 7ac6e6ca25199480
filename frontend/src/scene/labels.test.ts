import { expect, test } from "vitest";
import { overlaps, placeLabels } from "./labels";

test.each([0, 200])("the labels of marks in a heap at %d stay apart and on the canvas", (at) => {
  const heap = Array.from({ length: 6 }, (_, shift) => ({ box: { x: at + shift, y: at, w: 20, h: 20 }, width: 60 }));
  const places = placeLabels(heap, { w: 400, h: 400 }).filter((place) => place !== undefined);
  expect(places).toHaveLength(6);
  for (const place of places) {
    expect(places.filter((other) => overlaps(place, other))).toEqual([place]);
    expect(Math.min(place.x, place.y)).toBeGreaterThanOrEqual(0);
  }
});

test("a label goes below its mark rather than over a neighbour", () => {
  const pair = [100, 75].map((y) => ({ box: { x: 100, y, w: 20, h: 20 }, width: 40 }));
  expect(placeLabels(pair, { w: 400, h: 400 }).map((place) => place?.y)).toEqual([123, 55]);
});
