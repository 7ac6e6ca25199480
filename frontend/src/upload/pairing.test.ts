import { expect, test } from "vitest";
import { areLikeFrames, footageFor, isDetectionsFile, stem } from "./pairing";

test.each([
  ["a.csv a.mp4 b.csv c.avi notes.md ._a.csv", { a: "a.mp4", b: null }],
  ["f1.mp4 f10.mp4 f10.csv f1_2.csv f1b.csv", { f10: "f10.mp4", f1_2: null, f1b: null }],
  ["m.mp4 m_b.mp4 mDLC_net.h5 m_b.mp4.slp", { mDLC_net: "m.mp4", "m_b.mp4": "m_b.mp4" }],
  ["a.tif a_cp_masks.tif b.tif b.csv", { a_cp_masks: "a.tif", b: "b.tif" }],
  ["one/det.txt one/Film.MOV two/det.txt", { "one/det": "one/Film.MOV", "two/det": null }],
])("%s are paired as the client pairs them", (names, expected) => {
  const files = names.split(" ").map((name) => ({ name, type: "" }));
  const pairs = files.filter(isDetectionsFile).map((file) => [stem(file.name), footageFor(file, files)?.name ?? null]);
  expect(Object.fromEntries(pairs)).toEqual(expected);
});

test.each([
  ["01/mask000.tif 01/mask001.tif 01/res_track.txt", true],
  ["t0.tif t1.tif", true],
  ["a.geff/nodes/ids/0 a.geff/zarr.json", true],
  ["a.tif a.csv b.tif b.csv", false],
])("whether %s are one video's", (names, expected) => {
  expect(areLikeFrames(names.split(" ").map((name) => ({ name, type: "" })))).toBe(expected);
});
