import type { Pen } from "../scene/draw";
import type { Size } from "../scene/geometry";
import { themeColour } from "../scene/palette";
import { ticks } from "../ui/ticks";
import { shareAt, type Span } from "./span";

/** The height that the frame numbers take at the top of a plot. */
export const RULER = 22;

export function drawRuler(pen: Pen, size: Size, span: Span) {
  pen.font = "11px Inter, system-ui, sans-serif";
  const [line, text] = [themeColour("line"), themeColour("muted")];
  for (const frame of ticks(span.first, span.last, size.w / 90, 1)) {
    const x = Math.round(shareAt(span, frame) * size.w);
    pen.fillStyle = line;
    pen.fillRect(x, 0, 1, size.h);
    pen.fillStyle = text;
    pen.fillText(String(frame), x + 4, 11);
  }
}
