import { around, type Point, type Rect } from "./geometry";

/** A detection, with whatever is known of it. `x`, `y` is its centre. */
export interface Spot extends Point {
  id: number;
  frame: number;
  z?: number | null;
  w?: number | null;
  h?: number | null;
  /** 0 is clutter. */
  track?: number;
  /** The track from which a person removed it, or 0. */
  removedFrom?: number;
  confidence?: number;
  /** The identity that the uploaded file gave it, from 1. */
  identity?: number;
  keypoints?: (number[] | null)[] | null;
}

interface Placed {
  detection: number;
  frame: number;
  position: number[];
  size: number[] | null;
  track?: number;
  keypoints?: Spot["keypoints"];
}

export function toSpot({ detection, frame, position, size, track, keypoints }: Placed): Spot {
  const [x = 0, y = 0, z] = position;
  return { id: detection, frame, x, y, z, w: size?.[0], h: size?.[1], track, keypoints };
}

/** Its box, or a square of side `size` for a point. */
export function boxOf(spot: Spot, size: number): Rect {
  return around(spot, spot.w ?? size, spot.h ?? size);
}

export function byFrame(spots: Spot[]): Map<number, Spot[]> {
  const frames = new Map<number, Spot[]>();
  for (const spot of spots) {
    const others = frames.get(spot.frame);
    if (others) others.push(spot);
    else frames.set(spot.frame, [spot]);
  }
  return frames;
}

export function boundsOf(points: Point[]): Rect {
  let [left, top, right, bottom] = [Infinity, Infinity, -Infinity, -Infinity];
  for (const { x, y } of points) {
    [left, top, right, bottom] = [Math.min(left, x), Math.min(top, y), Math.max(right, x), Math.max(bottom, y)];
  }
  return { x: left, y: top, w: right - left, h: bottom - top };
}

/** The spot with the nearest centre among those whose box, or `reach` around it, holds the point. */
export function spotAt(spots: Spot[], point: Point, reach: number): Spot | undefined {
  const distance = (spot: Spot) => Math.hypot(spot.x - point.x, spot.y - point.y);
  const holds = (spot: Spot) =>
    Math.abs(spot.x - point.x) <= Math.max((spot.w ?? 0) / 2, reach) &&
    Math.abs(spot.y - point.y) <= Math.max((spot.h ?? 0) / 2, reach);
  return spots.filter(holds).sort((first, second) => distance(first) - distance(second))[0];
}
