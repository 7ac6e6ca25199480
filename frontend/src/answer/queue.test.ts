import { expect, test } from "vitest";
import type { Question } from "../api/types";
import { advance, EMPTY, merge, pairKey, putBack } from "./queue";

const question = (a: number, video_id = "v") => ({ video_id, a, b: a + 100 }) as Question;
const [one, two, three, four] = [question(1), question(2), question(3), question(4)];
const none = new Set<string>();

test("the first list puts its best question on screen", () => {
  expect(merge(EMPTY, [one, two], none)).toEqual({ current: one, upcoming: [two] });
});

test("a settled question drops out, but the one on screen stays", () => {
  expect(merge({ current: one, upcoming: [two, three] }, [four, three], none)).toEqual({
    current: one,
    upcoming: [four, three],
  });
});

test("a list made before an answer arrived does not bring its question back", () => {
  expect(merge({ current: two, upcoming: [] }, [one, two, three], new Set([pairKey(one)])).upcoming).toEqual([three]);
});

test("a question whose pictures are loaded goes ahead of a better one that would have to wait", () => {
  const queue = { current: one, upcoming: [two, three] };
  expect(advance(queue, (next) => next === three)).toEqual({ current: three, upcoming: [two] });
  expect(advance(queue, () => false)).toEqual({ current: two, upcoming: [three] });
});

test("undo shows the question again, once", () => {
  expect(putBack({ current: two, upcoming: [question(1), three] }, one)).toEqual({
    current: one,
    upcoming: [two, three],
  });
});

test("a pair is the same either way round, but not in another video", () => {
  expect(pairKey({ video_id: "v", a: 101, b: 1 })).toBe(pairKey(one));
  expect(pairKey(question(1, "other"))).not.toBe(pairKey(one));
});
