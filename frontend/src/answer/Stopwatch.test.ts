import { expect, test } from "vitest";
import { Stopwatch } from "./Stopwatch";

test("time out of view is left out, and an earlier look is added", () => {
  const watch = new Stopwatch();
  watch.start(100, true, 2, 5);
  watch.note(103, false);
  watch.note(110, true);
  expect(watch.note(111, true)).toBe(5 + 3 + 1);
});

test("a long look counts while there are signs of life, and a coffee break does not", () => {
  const watch = new Stopwatch();
  watch.start(0, true, 10);
  for (const now of [40, 80, 120]) watch.note(now, true);
  expect(watch.note(1000, true)).toBe(120 + 30 + 2 * 10);
});
