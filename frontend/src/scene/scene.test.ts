import { expect, test } from "vitest";
import { fit, magnify, NO_ZOOM, pan, toCanvas, toScene } from "./geometry";
import { projector } from "./orbit";
import { type Jpeg, readPack } from "./pack";
import { advance, comfortableSpeed, REST_SECONDS } from "./playhead";
import { spotAt } from "./spots";

const region = { x: 100, y: 50, w: 200, h: 100 };
const canvas = { w: 800, h: 800 };

test("a region is centred and fills the canvas's tighter side", () => {
  const view = fit(region, canvas);
  expect(toCanvas(view, { x: 100, y: 50 })).toEqual({ x: 0, y: 200 });
  expect(toScene(view, { x: 800, y: 600 })).toEqual({ x: 300, y: 150 });
});

test("zooming keeps the point under the pointer in place", () => {
  const point = { x: 140, y: 120 };
  const zoom = magnify(magnify(NO_ZOOM, region, 2, point), region, 2, point);
  expect(toCanvas(fit(region, canvas, zoom), point)).toEqual(toCanvas(fit(region, canvas), point));
});

test("panning stops at the region's edge", () => {
  const view = fit(region, canvas, pan({ ...NO_ZOOM, factor: 2 }, region, { x: 1e6, y: 0 }));
  expect(toScene(view, { x: 800, y: 0 }).x).toBe(300);
});

test("from above a 3D spot shows x and y, and from the side x and z", () => {
  const spot = { id: 0, frame: 0, x: 1, y: 2, z: 3 };
  expect(projector({ yaw: 0, tilt: 0 }, [0, 0, 0])(spot)).toMatchObject({ x: 1, y: 2 });
  expect(projector({ yaw: 0, tilt: Math.PI / 2 }, [0, 0, 0])(spot).y).toBeCloseTo(-3);
});

test("a click picks the nearest of overlapping boxes, and nothing outside them", () => {
  const spots = [0, 8].map((x, id) => ({ id, frame: 0, x, y: 0, w: 20, h: 20 }));
  expect(spotAt(spots, { x: 5, y: 0 }, 1)?.id).toBe(1);
  expect(spotAt(spots, { x: 5, y: 11 }, 1)).toBeUndefined();
});

const reel = { first: 0, last: 20, fps: 10, loops: true, rests: [5, 15] };

test("fast playing stops on a rest, waits, and moves on", () => {
  const arrived = advance(reel, { position: 4, resting: 0 }, 0.1, 16);
  expect(arrived.position).toBe(5);
  const rested = advance(reel, arrived, REST_SECONDS, 1);
  expect(rested.position).toBe(5);
  expect(advance(reel, rested, 0.1, 1).position).toBe(6);
});

test("a hurried stretch is played faster, and left exactly at its end", () => {
  const hurrying = { ...reel, rests: [], hurry: { hurried: [{ first: 2, last: 12 }], pace: 6 } };
  const after = (position: number) => advance(hurrying, { position, resting: 0 }, 0.1, 1).position;
  expect([1, 2, 8, 12].map(after)).toEqual([2, 8, 12, 13]);
});

test("the end loops or stays", () => {
  const head = { position: 20.5, resting: 0 };
  expect(advance(reel, head, 0.1, 1).position).toBe(0);
  expect(advance({ ...reel, loops: false }, head, 0.1, 1).position).toBe(20);
});

test("clips play in real time unless very short or long", () => {
  expect([0.2, 3, 30, 1e4].map(comfortableSpeed)).toEqual([0.5, 1, 4, 4]);
});

function record(frame: number, text: string): number[] {
  const header = new DataView(new ArrayBuffer(12));
  header.setFloat64(0, frame, true);
  header.setUint32(8, text.length, true);
  return [...new Uint8Array(header.buffer), ...new TextEncoder().encode(text)];
}

function inChunks(bytes: number[], size: number) {
  return new ReadableStream<Uint8Array>({
    start(stream) {
      for (let at = 0; at < bytes.length; at += size) stream.enqueue(new Uint8Array(bytes.slice(at, at + size)));
      stream.close();
    },
  });
}

test.each([1, 5, 13, 1000])("a pack is read whole from chunks of %i bytes", async (size) => {
  const frames = new Map<number, Jpeg>();
  await readPack(inChunks([...record(-2, "first"), ...record(2 ** 40, "second")], size), (frame, jpeg) =>
    frames.set(frame, jpeg),
  );
  expect([...frames.keys()]).toEqual([-2, 2 ** 40]);
  expect([...frames.values()].map((jpeg) => new TextDecoder().decode(jpeg))).toEqual(["first", "second"]);
});

test("a pack that is cut short is an error", async () => {
  await expect(readPack(inChunks(record(1, "whole").slice(0, -1), 4), () => undefined)).rejects.toThrow("cut short");
});
