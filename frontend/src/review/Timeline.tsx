import { useCallback, useMemo, useRef } from "react";
import type { TimelineTrack } from "../api/types";
import { Canvas, useSize } from "../scene/Canvas";
import type { Pen } from "../scene/draw";
import { clamp, type Point, type Size } from "../scene/geometry";
import { inkOn, themeColour } from "../scene/palette";
import { useDrag, useWheel } from "../scene/pointer";
import { count } from "../ui/format";
import { useTheme } from "../ui/theme";

import type { Names } from "./names";
import { drawRuler, RULER } from "./ruler";
import { covers, frameAt, lanesOf, shareAt, type Span, tracksIn } from "./span";

const THINNEST_LANE = 8;
const HATCH_PITCH = 7;

interface Drawing {
  size: Size;
  span: Span;
  lanes: TimelineTrack[][];
  names: Names;
  /** Tracks to show at full strength; all of them if empty. */
  focus: number[];
}

const laneHeight = (size: Size, lanes: number) => Math.min((size.h - RULER) / Math.max(lanes, 1), 28);

function stretch({ size, span }: Pick<Drawing, "size" | "span">, first: number, last: number): [number, number] {
  const [left, right] = [first - 0.5, last + 0.5].map((frame) => clamp(shareAt(span, frame), -0.1, 1.1) * size.w);
  return [left ?? 0, Math.max((right ?? 0) - (left ?? 0), 1.5)];
}

function drawTrack(pen: Pen, drawing: Drawing, track: TimelineTrack, top: number, height: number) {
  const [left, width] = stretch(drawing, track.first_frame, track.last_frame);
  pen.fillStyle = drawing.names.colour(track.track);
  pen.fillRect(left, top + height / 2 - 0.5, width, 1);
  for (const [first = 0, last = 0] of track.spans) {
    const [x, w] = stretch(drawing, first, last);
    pen.fillRect(x, top, w, height);
  }
}

/** Locked stretches are hatched. */
function drawLocks(pen: Pen, drawing: Drawing, track: TimelineTrack, top: number, height: number) {
  for (const [first = 0, last = 0] of track.locked) {
    const [left, width] = stretch(drawing, first, last);
    pen.save();
    pen.beginPath();
    pen.rect(left, top, width, height);
    pen.clip();
    for (let x = left - height; x < left + width; x += HATCH_PITCH) {
      pen.moveTo(x, top + height);
      pen.lineTo(x + height, top);
    }
    // A faded bar is nearer to the page's colour than to its own.
    pen.strokeStyle = pen.globalAlpha < 1 ? themeColour("text") : inkOn(drawing.names.colour(track.track));
    pen.lineWidth = 1;
    pen.stroke();
    pen.restore();
  }
}

/** Doubts differ from tracks by shape and lightness, not by hue alone. */
function drawDoubts(pen: Pen, drawing: Drawing, track: TimelineTrack, top: number, height: number, colour: string) {
  pen.fillStyle = colour;
  for (const [first = 0, last = 0] of track.doubts) {
    const [x, w] = stretch(drawing, first, last);
    const reach = clamp(height * 0.5, 1.5, 6);
    const middle = top + height / 2;
    pen.fillRect(x, middle - reach / 8, w, reach / 4);
    pen.beginPath();
    for (const [dx, dy] of [
      [-1, 0],
      [0, -1],
      [1, 0],
      [0, 1],
    ] as const)
      pen.lineTo(x + dx * reach, middle + dy * reach);
    pen.fill();
  }
}

function drawName(pen: Pen, drawing: Drawing, track: TimelineTrack, middle: number) {
  const [left, width] = stretch(drawing, track.first_frame, track.last_frame);
  const label = drawing.names.short(track.track);
  const [x, room] = [Math.max(left, 0), pen.measureText(label).width + 8];
  if (left + width - x < room) return;
  pen.fillStyle = drawing.names.colour(track.track);
  pen.fillRect(x, middle - 6, room, 12);
  pen.fillStyle = inkOn(drawing.names.colour(track.track));
  pen.fillText(label, x + 4, middle + 4);
}

function drawTimeline(pen: Pen, drawing: Drawing) {
  drawRuler(pen, drawing.size, drawing.span);
  const pitch = laneHeight(drawing.size, drawing.lanes.length);
  const height = pitch * 0.78;
  const doubt = themeColour("text");
  pen.font = "650 11px Inter, system-ui, sans-serif";
  drawing.lanes.forEach((lane, row) => {
    const top = RULER + row * pitch;
    for (const track of lane) {
      pen.globalAlpha = !drawing.focus.length || drawing.focus.includes(track.track) ? 1 : 0.45;
      drawTrack(pen, drawing, track, top, height);
      drawLocks(pen, drawing, track, top, height);
      pen.globalAlpha = 1;
      if (height >= 9) drawName(pen, drawing, track, top + height / 2);
      drawDoubts(pen, drawing, track, top, height, doubt);
    }
  });
}

/** A track in focus always has a lane, and the others keep their places when it gets one. */
function useLanes(tracks: TimelineTrack[], span: Span, size: Size, focus: number[]): TimelineTrack[][] {
  const lanes = useMemo(
    () => lanesOf(tracks, span, Math.floor((size.h - RULER) / THINNEST_LANE)),
    [tracks, span, size],
  );
  return useMemo(() => {
    const missing = tracksIn(tracks, span).filter(
      (track) => focus.includes(track.track) && !lanes.flat().includes(track),
    );
    return [...lanes, ...missing.map((track) => [track])];
  }, [lanes, tracks, span, focus]);
}

interface Props {
  tracks: TimelineTrack[];
  span: Span;
  frame: number;
  names: Names;
  focus: number[];
  /** The range that the next edit applies to. */
  marked: Span | undefined;
  onSeek: (frame: number, track?: number) => void;
  onZoom: (ratio: number, frame: number) => void;
}

/** Every track as a bar, with a diamond wherever its identity is in doubt. */
export function Timeline({ tracks, span, frame, names, focus, marked, onSeek, onZoom }: Props) {
  const ref = useRef<HTMLDivElement>(null);
  const size = useSize(ref);
  const lanes = useLanes(tracks, span, size, focus);
  const [shown, inSpan] = useMemo(() => [lanes.flat().length, tracksIn(tracks, span).length], [lanes, tracks, span]);
  // The playhead is an element of its own, so playing does not repaint the tracks.
  const paint = useCallback(
    (pen: Pen) => drawTimeline(pen, { size, span, lanes, names, focus }),
    [size, span, lanes, names, focus],
  );

  const frameUnder = (at: Point) => frameAt(span, at.x / size.w);
  const trackUnder = (at: Point) =>
    lanes[Math.floor((at.y - RULER) / laneHeight(size, lanes.length))]?.find((track) =>
      covers({ first: track.first_frame, last: track.last_frame }, frameUnder(at)),
    );
  useWheel(ref, (ratio, at) => onZoom(ratio, frameUnder(at)));
  const drag = useDrag(
    (_, at) => onSeek(frameUnder(at)),
    (at) => onSeek(frameUnder(at), trackUnder(at)?.track),
  );
  const band = marked && stretch({ size, span }, marked.first, marked.last);
  return (
    <div ref={ref} className="timeline" role="img" aria-label="Timeline of tracks and doubts" {...drag}>
      <Canvas key={useTheme()} size={size} paint={paint} />
      {shown < inSpan && (
        <span className="osd">
          {shown} of {count(inSpan, "track")}, the doubtful first
        </span>
      )}
      {band && <div className="marked" style={{ left: band[0], width: band[1] }} />}
      {covers(span, frame) && <div className="playhead" style={{ translate: shareAt(span, frame) * size.w }} />}
    </div>
  );
}
