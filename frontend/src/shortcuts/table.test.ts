import { expect, test } from "vitest";
import { keyCap, matches, SHORTCUTS } from "./table";

const plain = { code: "", ctrlKey: false, metaKey: false, altKey: false, shiftKey: false, repeat: false };

test.each([["Answer"], ["Review", "Edit"]])("no key has two meanings on the %s screen", (...groups) => {
  const keys = Object.values(SHORTCUTS).flatMap(({ group, keys }) =>
    [...groups, "Player"].includes(group) ? keys : [],
  );
  expect(new Set(keys).size).toBe(keys.length);
});

test("a held key steps through frames but answers only once", () => {
  expect(matches("forward", { ...plain, key: "ArrowRight", repeat: true })).toBe(true);
  expect(matches("same", { ...plain, key: "s", repeat: true })).toBe(false);
});

test("the browser's own shortcuts are not answers", () => {
  expect(matches("same", { ...plain, key: "s", ctrlKey: true })).toBe(false);
  expect(matches("unsure", { ...plain, key: "c", metaKey: true })).toBe(false);
  expect(matches("different", { ...plain, key: "d", altKey: true })).toBe(false);
  expect(matches("undo", { ...plain, key: "z", metaKey: true })).toBe(true);
});

test("caps lock and other alphabets still answer", () => {
  expect(matches("same", { ...plain, key: "S" })).toBe(true);
  expect(matches("same", { ...plain, key: "ы", code: "KeyS" })).toBe(true);
});

test("keys are shown as printed", () => {
  expect([keyCap("same"), keyCap("play"), keyCap("zoomIn"), keyCap("farBack")]).toEqual(["S", "Space", "+", "Shift ←"]);
});
