import { expect, test } from "vitest";
import { describeAccuracy, describeErrors, describeRise, describeTimeLeft } from "./trust";

test("suspected errors are whole, and never said to be none", () => {
  expect([0, 0.5, 5.2].map(describeErrors)).toEqual([
    "under 1 suspected error",
    "about 1 suspected error",
    "about 5 suspected errors",
  ]);
});

test("a rise is explained exactly when the number shown goes up", () => {
  expect(describeRise(3.4, 3.6)).toContain("from 3 to 4");
  expect([describeRise(3.1, 3.4), describeRise(5, 2), describeRise(null, 2)]).toEqual([null, null, null]);
});

test("a range is never rounded up, to the target or to certainty", () => {
  const range = (accuracy_low: number | null, accuracy: number) => describeAccuracy({ accuracy_low, accuracy });
  expect([range(0.9499, 1), range(0.95, 0.958), range(null, 0.97)]).toEqual(["94–99.9%", "95%", "~97%"]);
});

test("the time left is unknown only for tracks that have no bound", () => {
  const left = (accuracy_low: number | null, seconds_left: number | null) =>
    describeTimeLeft({ done: seconds_left === 0, accuracy_low, seconds_left });
  expect([left(null, null), left(0.8, null), left(0.8, 20), left(0.8, 200), left(0.96, 0)].join()).toBe(
    "Unknown,Review,<1 min,~3 min,None",
  );
});
