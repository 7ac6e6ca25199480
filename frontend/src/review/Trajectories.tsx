import { keepPreviousData, useQuery } from "@tanstack/react-query";
import { useCallback, useRef } from "react";
import { api, body } from "../api/client";
import { ofVideo } from "../api/queries";
import type { Trajectory } from "../api/types";
import { Canvas, useSize } from "../scene/Canvas";
import type { Pen } from "../scene/draw";
import type { Point, Size } from "../scene/geometry";
import { themeColour } from "../scene/palette";
import { useDrag, useWheel } from "../scene/pointer";
import { Pending } from "../ui/states";
import { useTheme } from "../ui/theme";
import { ticks } from "../ui/ticks";
import type { Names } from "./names";
import { drawRuler, RULER } from "./ruler";
import { covers, frameAt, shareAt, type Span } from "./span";

const BAND_SD = 2;
const MARGIN = 8;

/** One coordinate of a track, `sds` standard deviations from its mean. */
function curve({ frame, mean, sd }: Trajectory, axis: number, sds: number): Point[] {
  return frame.map((x, row) => ({ x, y: (mean[row]?.[axis] ?? 0) + sds * (sd[row]?.[axis] ?? 0) }));
}

function drawPlot(pen: Pen, size: Size, span: Span, items: Trajectory[], axis: number, names: Names) {
  const values = items.flatMap((item) =>
    [...curve(item, axis, BAND_SD), ...curve(item, axis, -BAND_SD)].map(({ y }) => y),
  );
  const [low, high] = [Math.min(...values), Math.max(...values)];
  const toY = (value: number) => RULER + (1 - (value - low) / (high - low || 1)) * (size.h - RULER - MARGIN);
  const trace = (points: Point[]) => {
    pen.beginPath();
    for (const { x, y } of points) pen.lineTo(shareAt(span, x) * size.w, toY(y));
  };
  const levels = values.length ? ticks(low, high, 4) : [];
  pen.fillStyle = themeColour("line");
  for (const value of levels) pen.fillRect(0, Math.round(toY(value)), size.w, 1);
  drawRuler(pen, size, span);
  for (const item of items) {
    pen.fillStyle = pen.strokeStyle = names.colour(item.track);
    pen.globalAlpha = 0.28;
    trace([...curve(item, axis, BAND_SD), ...curve(item, axis, -BAND_SD).reverse()]);
    pen.fill();
    pen.globalAlpha = 1;
    pen.lineWidth = 1.75;
    trace(curve(item, axis, 0));
    pen.stroke();
  }
  pen.strokeStyle = themeColour("surface");
  pen.fillStyle = themeColour("muted");
  pen.lineWidth = 3;
  for (const value of levels) {
    pen.strokeText(String(value), 6, toY(value) + 4);
    pen.fillText(String(value), 6, toY(value) + 4);
  }
}

interface Shared {
  names: Names;
  span: Span;
  frame: number;
  onSeek: (frame: number) => void;
  onZoom: (ratio: number, frame: number) => void;
}

function Plot({ items, axis, names, span, frame, onSeek, onZoom }: Shared & { items: Trajectory[]; axis: number }) {
  const ref = useRef<HTMLDivElement>(null);
  const size = useSize(ref);
  const paint = useCallback(
    (pen: Pen) => drawPlot(pen, size, span, items, axis, names),
    [size, span, items, axis, names],
  );
  const seek = (at: Point) => onSeek(frameAt(span, at.x / size.w));
  useWheel(ref, (ratio, at) => onZoom(ratio, frameAt(span, at.x / size.w)));
  const drag = useDrag((_, at) => seek(at), seek);
  const name = "xyz"[axis] ?? "";
  return (
    <div ref={ref} className="timeline plot" role="img" aria-label={`${name} against frame`} {...drag}>
      <Canvas key={useTheme()} size={size} paint={paint} />
      <strong>{name}</strong>
      {covers(span, frame) && <div className="playhead" style={{ translate: shareAt(span, frame) * size.w }} />}
    </div>
  );
}

/** Each coordinate of some tracks through time, with a band for how unsure it is. */
export function Trajectories({
  videoId,
  tracks,
  dimensions,
  ...shared
}: Shared & { videoId: string; tracks: number[]; dimensions: number }) {
  const query = { tracks: tracks.join(), ...shared.span };
  const trajectories = useQuery({
    queryKey: ["video", videoId, "trajectories", query],
    queryFn: ({ signal }) =>
      body(api.GET("/api/v1/videos/{video_id}/trajectories", { params: { ...ofVideo(videoId), query }, signal })),
    placeholderData: keepPreviousData,
    enabled: tracks.length > 0,
  });
  if (!tracks.length) return <p className="state muted">No track is in view.</p>;
  if (!trajectories.data) return <Pending query={trajectories} />;
  const { items } = trajectories.data;
  return (
    <div className="plots">
      {Array.from({ length: dimensions }, (_, axis) => (
        <Plot key={axis} items={items} axis={axis} {...shared} />
      ))}
    </div>
  );
}
