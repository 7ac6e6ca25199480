import type { Timeline } from "../api/types";
import { around, centre, grow, type Rect } from "../scene/geometry";

/** The region that holds every detection, from any side if they are in 3D. */
export function extentOf({ bounds: { min, max }, object_size, dimensions }: Timeline): Rect {
  const [w = 0, h = 0, depth = 0] = max.map((high, axis) => high - (min[axis] ?? 0));
  const flat = { x: min[0] ?? 0, y: min[1] ?? 0, w, h };
  const across = Math.hypot(w, h, depth) * 0.85;
  return grow(dimensions === 3 ? around(centre(flat), across, across) : flat, object_size || 1);
}
