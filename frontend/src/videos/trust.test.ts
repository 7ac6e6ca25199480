import { expect, test } from "vitest";
import { describeErrors, describeRise } from "./trust";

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
