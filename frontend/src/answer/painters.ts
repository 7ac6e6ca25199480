/** What the question screen draws. Only the two detections asked about are ever singled out. */
import { drawDots, drawKeypoints, drawMark, type Pen } from "../scene/draw";
import type { Rect, View } from "../scene/geometry";
import { MARK } from "../scene/palette";
import type { Spot } from "../scene/spots";
import { ECHO_FRAMES, type Nearby, type Side } from "./questionMedia";

export type Project = (spot: Spot) => Spot;

/** In 3D, the regions that hold A and B, and all the detections near them, however the scene is turned. */
export interface Turned {
  close: Rect;
  whole: Rect;
}

const NEUTRAL = "#d5dae4";

/** A point has no size of its own, so its ring takes a share of its crop, but leaves out its neighbours. */
const RING_SHARE = 0.48;
const RING_SPACINGS = 1.2;

const BARE_RING_PIXELS = 18;

function ringSize(side: Side, view: View): number {
  if (!side.crop) return BARE_RING_PIXELS / view.scale;
  return Math.min(side.region.w * RING_SHARE, (side.spacing ?? Infinity) * RING_SPACINGS);
}

export function drawSide(pen: Pen, view: View, side: Side, project: Project, place: "clip" | "close-up" | "overview") {
  const spot = project(side.spot);
  const colour = MARK[side.name];
  // A still has its letter in its caption. On the picture it would hide a head.
  const label = place === "clip" ? side.name : undefined;
  const size = ringSize(side, view);
  drawMark(pen, view, spot, { colour, size, margin: 2, label });
  if (place !== "overview") drawKeypoints(pen, view, spot, colour);
}

/** Where a side is in its own frame, shown faintly in the others. */
export function drawGhost(pen: Pen, view: View, side: Side, project: Project) {
  const size = ringSize(side, view);
  const style = { colour: MARK[side.name], size, margin: 2, width: 1.5, dashed: true, opacity: 0.9 };
  drawMark(pen, view, project(side.spot), style);
}

/** The index in `nearby.frames` of the last frame at or before `frame`. */
export function frameIndex(nearby: Nearby, frame: number): number {
  return nearby.frames.findLastIndex((held) => held <= frame);
}

/** One frame's detections, with fading dots where detections were just before. No line joins them. */
export function drawNearby(
  pen: Pen,
  view: View,
  nearby: Nearby,
  frame: number,
  project: Project,
  echoes = ECHO_FRAMES,
) {
  const now = frameIndex(nearby, frame);
  const spotsAt = (index: number) => (nearby.spots.get(nearby.frames[index] ?? NaN) ?? []).map(project);
  for (let age = echoes; age > 0; age--) {
    pen.globalAlpha = 0.55 * (1 - age / (echoes + 1));
    drawDots(pen, view, spotsAt(now - age), NEUTRAL, 2);
  }
  pen.globalAlpha = 1;
  const spots = spotsAt(now);
  drawDots(pen, view, spots, NEUTRAL, echoes ? 4 : 1.5);
  if (!echoes) return;
  for (const spot of spots) {
    if (spot.w != null) drawMark(pen, view, spot, { colour: NEUTRAL, width: 1, opacity: 0.6 });
    drawKeypoints(pen, view, spot, NEUTRAL);
  }
}
