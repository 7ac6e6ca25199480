/** Looking at 3D detections from any side. */
import { around, clamp, type Point, type Rect } from "./geometry";
import type { Spot } from "./spots";

export interface Orbit {
  yaw: number;
  /** 0 looks straight down the z axis, as a camera above would. */
  tilt: number;
}

export const FIRST_ORBIT: Orbit = { yaw: 0.5, tilt: 0.9 };

export type Vector = [number, number, number];

export function turn(orbit: Orbit, drag: Point): Orbit {
  return { yaw: orbit.yaw - drag.x / 150, tilt: clamp(orbit.tilt - drag.y / 150, 0, Math.PI) };
}

export function rotate({ yaw, tilt }: Orbit, [x, y, z]: Vector): Point {
  const depth = x * Math.sin(yaw) + y * Math.cos(yaw);
  return { x: x * Math.cos(yaw) - y * Math.sin(yaw), y: depth * Math.cos(tilt) - z * Math.sin(tilt) };
}

/** The square that holds `spots` from every side, when they are turned about `pivot`. */
export function sweptBy(spots: Spot[], [x, y, z]: Vector): Rect {
  const reach = spots.reduce((most, spot) => Math.max(most, Math.hypot(spot.x - x, spot.y - y, (spot.z ?? 0) - z)), 0);
  return around({ x, y }, 2 * reach, 2 * reach);
}

/** Flattens spots as seen from `orbit`, turning about `pivot`, which keeps its x and y. 2D spots stay as they are. */
export function projector(orbit: Orbit | null, pivot: Vector): (spot: Spot) => Spot {
  if (!orbit) return (spot) => spot;
  return (spot) => {
    const { x, y } = rotate(orbit, [spot.x - pivot[0], spot.y - pivot[1], (spot.z ?? 0) - pivot[2]]);
    return { ...spot, x: x + pivot[0], y: y + pivot[1], keypoints: null };
  };
}
