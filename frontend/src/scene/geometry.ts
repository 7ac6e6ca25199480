/** Rectangles in the video's own coordinates, and how they map to a canvas. */

export interface Point {
  x: number;
  y: number;
}

export interface Size {
  w: number;
  h: number;
}

/** `x`, `y` is the top left corner. */
export type Rect = Point & Size;

/** Canvas position = scene position × scale + (x, y). `w` and `h` are the canvas's size in CSS pixels. */
export type View = Rect & { scale: number };

/** Magnification, and the shift of the view's centre in scene units. */
export type Zoom = Point & { factor: number };

export const NO_ZOOM: Zoom = { factor: 1, x: 0, y: 0 };

export function clamp(value: number, low: number, high: number): number {
  return Math.min(Math.max(value, low), high);
}

export function centre(rect: Rect): Point {
  return { x: rect.x + rect.w / 2, y: rect.y + rect.h / 2 };
}

export function around({ x, y }: Point, w: number, h: number): Rect {
  return { x: x - w / 2, y: y - h / 2, w, h };
}

export function grow(rect: Rect, margin: number): Rect {
  return around(centre(rect), rect.w + 2 * margin, rect.h + 2 * margin);
}

export function union(first: Rect, second: Rect): Rect {
  const x = Math.min(first.x, second.x);
  const y = Math.min(first.y, second.y);
  const w = Math.max(first.x + first.w, second.x + second.w) - x;
  return { x, y, w, h: Math.max(first.y + first.h, second.y + second.h) - y };
}

/** The smallest rectangle of that width-to-height ratio that holds `rect`. */
export function withAspect(rect: Rect, aspect: number): Rect {
  return around(centre(rect), Math.max(rect.w, rect.h * aspect), Math.max(rect.h, rect.w / aspect));
}

/** `rect` in whole pixels, moved and if need be cut to lie within the picture. */
export function within(rect: Rect, picture: Size): Rect {
  const w = clamp(Math.ceil(rect.w), 1, picture.w);
  const h = clamp(Math.ceil(rect.h), 1, picture.h);
  return { x: clamp(Math.round(rect.x), 0, picture.w - w), y: clamp(Math.round(rect.y), 0, picture.h - h), w, h };
}

export function fit(region: Rect, canvas: Size, zoom: Zoom = NO_ZOOM): View {
  const scale = Math.min(canvas.w / region.w, canvas.h / region.h) * zoom.factor;
  const middle = centre(region);
  const x = canvas.w / 2 - (middle.x + zoom.x) * scale;
  return { ...canvas, scale, x, y: canvas.h / 2 - (middle.y + zoom.y) * scale };
}

export function toCanvas(view: View, point: Point): Point {
  return { x: point.x * view.scale + view.x, y: point.y * view.scale + view.y };
}

export function toScene(view: View, point: Point): Point {
  return { x: (point.x - view.x) / view.scale, y: (point.y - view.y) / view.scale };
}

export function rectOnCanvas(view: View, rect: Rect): Rect {
  return { ...toCanvas(view, rect), w: rect.w * view.scale, h: rect.h * view.scale };
}

/** Shifts the view, but never so far that the region is lost. */
export function pan(zoom: Zoom, region: Rect, by: Point): Zoom {
  const reach = (1 - 1 / zoom.factor) / 2;
  const x = clamp(zoom.x + by.x, -region.w * reach, region.w * reach);
  return { factor: zoom.factor, x, y: clamp(zoom.y + by.y, -region.h * reach, region.h * reach) };
}

/** Magnifies by `ratio`, keeping the scene point `fixed` where it is on the canvas. */
export function magnify(zoom: Zoom, region: Rect, ratio: number, fixed?: Point): Zoom {
  const factor = clamp(zoom.factor * ratio, 1, 32);
  const middle = { x: centre(region).x + zoom.x, y: centre(region).y + zoom.y };
  const pull = 1 - zoom.factor / factor;
  const { x, y } = fixed ?? middle;
  return pan({ ...zoom, factor }, region, { x: (x - middle.x) * pull, y: (y - middle.y) * pull });
}
