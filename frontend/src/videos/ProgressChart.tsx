import { useQuery } from "@tanstack/react-query";
import { useState } from "react";
import { api, body } from "../api/client";
import { ofVideo } from "../api/queries";
import type { Video } from "../api/types";
import { estimate } from "../ui/format";
import { Pending } from "../ui/states";
import { Tabs } from "../ui/Tabs";
import { ticks } from "../ui/ticks";

const [WIDTH, HEIGHT] = [660, 170];
const [LEFT, RIGHT, TOP, BOTTOM] = [44, WIDTH - 14, 10, HEIGHT - 36];
/** With more points than this, only the last gets a dot. */
const MOST_DOTS = 40;

const MEASURES = ["Identities right", "Suspected errors"] as const;

interface Point {
  spent: number;
  value: number;
  low: number | null;
}

interface Props {
  name: string;
  points: Point[];
  inMinutes: boolean;
  /** Given if the values are percentages. */
  target?: number;
}

function Chart({ name, points, inMinutes, target }: Props) {
  const unit = target === undefined ? "" : "%";
  const values = points.flatMap(({ value, low }) => [value, low ?? value]);
  const [lowest, highest] =
    target === undefined ? [0, Math.max(...values, 1) * 1.1] : [Math.max(Math.min(...values, target) - 2, 0), 100];
  const mostSpent = Math.max(...points.map(({ spent }) => spent), inMinutes ? 1 : 5);
  const toX = (spent: number) => LEFT + (spent / mostSpent) * (RIGHT - LEFT);
  const toY = (value: number) => BOTTOM - ((value - lowest) / (highest - lowest)) * (BOTTOM - TOP);
  const at = (spent: number, value: number) => `${toX(spent)},${toY(value)}`;
  const bounded = points.filter(({ low }) => low !== null);
  const band = [
    ...bounded.map(({ spent, value }) => at(spent, value)),
    ...bounded.toReversed().map(({ spent, low }) => at(spent, low ?? 0)),
  ];
  const [first, last] = [points[0], points.at(-1)].map((point) => estimate(point?.value ?? 0) + unit);
  return (
    <svg
      className="chart"
      viewBox={`0 0 ${WIDTH} ${HEIGHT}`}
      role="img"
      aria-label={`${name} went from ${first ?? ""} to ${last ?? ""}`}
    >
      {ticks(lowest, highest, 5).map((value) => (
        <g key={value} transform={`translate(0 ${toY(value)})`}>
          <line x1={LEFT} x2={RIGHT} />
          <text x={LEFT - 8} y={4} textAnchor="end">{`${value}${unit}`}</text>
        </g>
      ))}
      {ticks(0, mostSpent, 8, inMinutes ? 0 : 1).map((spent) => (
        <text key={spent} x={toX(spent)} y={BOTTOM + 16} textAnchor="middle">
          {spent}
        </text>
      ))}
      <text x={(LEFT + RIGHT) / 2} y={HEIGHT - 4} textAnchor="middle">
        {inMinutes ? "Minutes spent answering" : "Answers given"}
      </text>
      <polygon points={band.join(" ")} />
      {target !== undefined && <line className="target" x1={LEFT} x2={RIGHT} y1={toY(target)} y2={toY(target)} />}
      <polyline points={points.map(({ spent, value }) => at(spent, value)).join(" ")} />
      {points.slice(points.length > MOST_DOTS ? -1 : 0).map(({ spent, value }, index) => (
        <circle key={index} cx={toX(spent)} cy={toY(value)} r={3} />
      ))}
    </svg>
  );
}

/** The estimates against the minutes spent, or against the answers if none of them was timed. */
export function ProgressChart({ video }: { video: Video }) {
  const [measure, setMeasure] = useState<(typeof MEASURES)[number]>(MEASURES[0]);
  const progress = useQuery({
    queryKey: ["video", video.id, "progress"],
    queryFn: () => body(api.GET("/api/v1/videos/{video_id}/progress", { params: ofVideo(video.id) })),
  });
  if (!progress.data) return <Pending query={progress} />;
  const counted = measure === "Suspected errors";
  // After a withdrawal or a re-run, the newest estimate for a count of answers is the one that holds.
  const items = [...new Map(progress.data.items.map((item) => [item.answers, item])).values()]
    .filter(({ answers }) => answers <= (video.result?.answers ?? 0))
    .sort((a, b) => a.answers - b.answers);
  const { answers = 0, seconds = 0 } = items.at(-1) ?? {};
  const inMinutes = seconds > 0 || !answers;
  const points = items
    .filter((item) => item.seconds <= seconds)
    .map(({ accuracy, accuracy_low, ...item }) => ({
      spent: inMinutes ? item.seconds / 60 : item.answers,
      value: counted ? item.errors : 100 * accuracy,
      low: counted || accuracy_low === null ? null : 100 * accuracy_low,
    }));
  return (
    <div className="stack tight">
      <div className="row">
        <Tabs label="Measure" tabs={MEASURES} current={measure} onChange={setMeasure} />
        <span className="grow" />
        {!counted && <span className="muted small">Shaded to the lower bound. The dashes are the target.</span>}
      </div>
      <Chart name={measure} {...{ points, inMinutes }} target={counted ? undefined : 100 * video.settings.target} />
    </div>
  );
}
