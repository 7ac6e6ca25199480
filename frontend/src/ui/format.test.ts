import { expect, test } from "vitest";
import { chance, chances, count, duration, fileSize, percent } from "./format";
import { ticks } from "./ticks";

test("what is uncertain is never shown as certain", () => {
  expect([0, 0.0001, 0.005, 0.5, 0.996, 0.99999, 1].map(percent)).toEqual([
    "0%",
    "<0.1%",
    "0.5%",
    "50%",
    "99.6%",
    "99.9%",
    "100%",
  ]);
  expect([0.9, 1].map(chance)).toEqual(["90%", ">99%"]);
});

test("competing chances do not round to more than 100%", () => {
  expect(chances([0.625, 0.375])).toEqual(["63%", "37%"]);
  expect(chances([0.406, 0.297, 0.297])).toEqual(["40%", "30%", "30%"]);
  expect(chances([0.556, 0.256])).toEqual(["56%", "26%"]);
  expect(chances([1])).toEqual([">99%"]);
});

test("counts, times and sizes", () => {
  expect([count(1, "frame"), count(1200, "frame")]).toEqual(["1 frame", "1,200 frames"]);
  expect([0.04, 2.55, 300].map(duration)).toEqual(["0.04 s", "2.6 s", "5 min"]);
  expect([0, 1500, 2.5e9].map(fileSize)).toEqual(["0 B", "1.5 kB", "2.5 GB"]);
});

test("ticks are round, and whole when they count something", () => {
  expect(ticks(0.05, 0.35, 3)).toEqual([0.1, 0.2, 0.3]);
  expect(ticks(0, 3, 10, 1)).toEqual([0, 1, 2, 3]);
  expect(ticks(4, 4, 5)).toEqual([4]);
});
