/** Finding each label a place beside its mark, where it covers no other label and, if it can, no other mark. */
import { centre, clamp, type Rect, type Size } from "./geometry";

export const LABEL_HEIGHT = 17;
const GAP = 3;
const FARTHEST_ROWS = 6;

export interface Wanted {
  /** The mark, on the canvas. */
  box: Rect;
  width: number;
}

export function overlaps(a: Rect, b: Rect): boolean {
  return a.x < b.x + b.w && b.x < a.x + a.w && a.y < b.y + b.h && b.y < a.y + a.h;
}

const NEAREST_PLACES = 4;

/** Above, below, right and left; then ever farther above and below. */
function* places({ box, width: w }: Wanted, canvas: Size): Generator<Rect> {
  const middle = centre(box);
  const at = (x: number, y: number) => ({
    x: clamp(x, 0, canvas.w - w),
    y: clamp(y, 0, canvas.h - LABEL_HEIGHT),
    w,
    h: LABEL_HEIGHT,
  });
  for (let row = 0; row < FARTHEST_ROWS; row++) {
    const away = GAP + row * (LABEL_HEIGHT + 1);
    yield at(middle.x - w / 2, box.y - away - LABEL_HEIGHT);
    yield at(middle.x - w / 2, box.y + box.h + away);
    if (row) continue;
    yield at(box.x + box.w + GAP, middle.y - LABEL_HEIGHT / 2);
    yield at(box.x - GAP - w, middle.y - LABEL_HEIGHT / 2);
  }
}

/** The first ones choose first. One for which there is no room gets no place. */
export function placeLabels(wanted: Wanted[], canvas: Size): (Rect | undefined)[] {
  const taken: Rect[] = [];
  return wanted.map((label) => {
    const options = [...places(label, canvas)];
    const isFree = (rect: Rect) => !taken.some((other) => overlaps(rect, other));
    const hidesNobody = (rect: Rect) => wanted.every((other) => other === label || !overlaps(rect, other.box));
    const place =
      options.slice(0, NEAREST_PLACES).find((rect) => isFree(rect) && hidesNobody(rect)) ?? options.find(isFree);
    if (place) taken.push(place);
    return place;
  });
}
