/** Marks on a canvas. Sizes are in CSS pixels, so marks stay thin at any zoom. */
import { centre, clamp, grow, type Point, type Rect, rectOnCanvas, toCanvas, type View } from "./geometry";
import { LABEL_HEIGHT, overlaps, placeLabels } from "./labels";
import { type Orbit, rotate, type Vector } from "./orbit";
import { CLUTTER, inkOn } from "./palette";
import { boxOf, type Spot } from "./spots";

export type Pen = CanvasRenderingContext2D;
export type Painter = (pen: Pen, view: View) => void;

export interface MarkStyle {
  colour: string;
  label?: string;
  width?: number;
  dashed?: boolean;
  opacity?: number;
  /** The ring's diameter in scene units, for a detection with no box. */
  size?: number;
  /** Room left between the detection and the line. */
  margin?: number;
}

export function drawPicture(pen: Pen, view: View, image: CanvasImageSource, region: Rect) {
  const { x, y, w, h } = rectOnCanvas(view, region);
  pen.drawImage(image, x, y, w, h);
}

const LABEL_FONT = "650 12px Inter, system-ui, sans-serif";

export function drawLabel(pen: Pen, text: string, at: Point, colour: string) {
  pen.font = LABEL_FONT;
  const width = pen.measureText(text).width + 10;
  pen.fillStyle = colour;
  pen.beginPath();
  pen.roundRect(at.x - width / 2, at.y - LABEL_HEIGHT, width, LABEL_HEIGHT, 4);
  pen.fill();
  pen.fillStyle = inkOn(colour);
  pen.textAlign = "center";
  pen.fillText(text, at.x, at.y - 4);
}

export interface Label {
  /** Its mark, as `drawMark` returned it. */
  box: Rect;
  text: string;
  colour: string;
}

/** None covers another, and the first get the best places. One that had to move is tied to its mark by a line. */
export function drawLabels(pen: Pen, view: View, labels: Label[]) {
  pen.font = LABEL_FONT;
  const inView = labels.filter(({ box }) => overlaps(box, { ...view, x: 0, y: 0 }));
  const places = placeLabels(
    inView.map(({ box, text }) => ({ box, width: pen.measureText(text).width + 10 })),
    view,
  );
  const placed = inView.flatMap((label, index) => (places[index] ? { ...label, place: places[index] } : []));
  for (const { box, colour, place } of placed.filter(({ box, place }) => !overlaps(grow(box, 6), place))) {
    const from = centre(place);
    pen.beginPath();
    pen.moveTo(from.x, from.y);
    pen.lineTo(centre(box).x, clamp(from.y, box.y, box.y + box.h));
    stroke(pen, colour, 1);
  }
  for (const { text, colour, place } of placed)
    drawLabel(pen, text, { x: centre(place).x, y: place.y + place.h }, colour);
}

/** A box or ring around the detection, never over it, with a dark edge that keeps it visible on any ground. */
export function drawMark(pen: Pen, view: View, spot: Spot, style: MarkStyle): Rect {
  const { colour, label, width = 2, size = 0, margin = 0 } = style;
  const box = grow(rectOnCanvas(view, boxOf(spot, Math.max(size, 8 / view.scale))), margin);
  pen.save();
  pen.globalAlpha = style.opacity ?? 1;
  pen.setLineDash(style.dashed ? [5, 5] : []);
  pen.beginPath();
  if (spot.w == null) pen.arc(box.x + box.w / 2, box.y + box.h / 2, box.w / 2, 0, 2 * Math.PI);
  else pen.rect(box.x, box.y, box.w, box.h);
  stroke(pen, "rgb(0 0 0 / 45%)", width + 2);
  stroke(pen, colour, width);
  const inView = box.y + box.h > 0;
  if (label && inView) drawLabel(pen, label, { x: box.x + box.w / 2, y: Math.max(box.y - 3, 19) }, colour);
  pen.restore();
  return box;
}

function stroke(pen: Pen, colour: string, width: number) {
  pen.strokeStyle = colour;
  pen.lineWidth = width;
  pen.stroke();
}

export function drawDots(pen: Pen, view: View, points: Point[], colour: string, radius: number) {
  pen.fillStyle = colour;
  pen.beginPath();
  for (const point of points) {
    const { x, y } = toCanvas(view, point);
    pen.moveTo(x + radius, y);
    pen.arc(x, y, radius, 0, 2 * Math.PI);
  }
  pen.fill();
}

export function drawLine(pen: Pen, view: View, points: Point[], colour: string, width: number) {
  pen.beginPath();
  for (const point of points) {
    const { x, y } = toCanvas(view, point);
    pen.lineTo(x, y);
  }
  pen.lineJoin = "round";
  stroke(pen, colour, width);
}

export function drawKeypoints(pen: Pen, view: View, spot: Spot, colour: string, skeleton: number[][] = []) {
  if (!spot.keypoints) return;
  const points = spot.keypoints.map((point) => point && { x: point[0] ?? 0, y: point[1] ?? 0 });
  for (const bone of skeleton) {
    drawLine(
      pen,
      view,
      bone.flatMap((index) => points[index] ?? []),
      colour,
      1,
    );
  }
  drawDots(
    pen,
    view,
    points.filter((point) => point !== null),
    colour,
    2,
  );
}

/** A faint grid that stands in for the picture when there is no video, so that motion and zoom can be seen. */
export function drawGrid(pen: Pen, view: View) {
  const spacing = 2 ** Math.round(Math.log2(64 / view.scale)) * view.scale;
  if (!Number.isFinite(spacing)) return;
  pen.fillStyle = "rgb(255 255 255 / 6%)";
  for (let x = view.x % spacing; x < view.w; x += spacing) pen.fillRect(x, 0, 1, view.h);
  for (let y = view.y % spacing; y < view.h; y += spacing) pen.fillRect(0, y, view.w, 1);
}

const AXES: Record<string, Vector> = { x: [1, 0, 0], y: [0, 1, 0], z: [0, 0, 1] };

/** The three axes, in a corner, to show from where a 3D scene is seen. */
export function drawAxes(pen: Pen, view: View, orbit: Orbit) {
  const corner = { ...view, scale: 26, x: 44, y: view.h - 44 };
  pen.font = "11px Inter, system-ui, sans-serif";
  pen.textAlign = "center";
  pen.fillStyle = CLUTTER;
  for (const [name, axis] of Object.entries(AXES)) {
    const tip = rotate(orbit, axis);
    drawLine(pen, corner, [{ x: 0, y: 0 }, tip], CLUTTER, 1);
    pen.fillText(name, corner.x + tip.x * 34, corner.y + tip.y * 34 + 4);
  }
}

/** The ground of a scene with no video. */
export function drawGround(pen: Pen, view: View, orbit: Orbit | null) {
  if (orbit) drawAxes(pen, view, orbit);
  else drawGrid(pen, view);
}
