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

const MEASURES = ["Wrong identities", "Suspected errors"] as const;

function Chart({ name, unit, points }: { name: string; unit: string; points: [number, number][] }) {
  const mostAnswers = Math.max(points.at(-1)?.[0] ?? 0, 5);
  const highest = Math.max(...points.map(([, value]) => value), 1) * 1.1;
  const toX = (answers: number) => LEFT + (answers / mostAnswers) * (RIGHT - LEFT);
  const toY = (value: number) => BOTTOM - (value / highest) * (BOTTOM - TOP);
  const [first, last] = [points[0], points.at(-1)].map((point) => estimate(point?.[1] ?? 0) + unit);
  return (
    <svg
      className="chart"
      viewBox={`0 0 ${WIDTH} ${HEIGHT}`}
      role="img"
      aria-label={`${name} went from ${first ?? ""} to ${last ?? ""}`}
    >
      {ticks(0, highest, 5).map((value) => (
        <g key={value} transform={`translate(0 ${toY(value)})`}>
          <line x1={LEFT} x2={RIGHT} />
          <text x={LEFT - 8} y={4} textAnchor="end">{`${value}${unit}`}</text>
        </g>
      ))}
      {ticks(0, mostAnswers, 8, 1).map((answers) => (
        <text key={answers} x={toX(answers)} y={BOTTOM + 16} textAnchor="middle">
          {answers}
        </text>
      ))}
      <text x={(LEFT + RIGHT) / 2} y={HEIGHT - 4} textAnchor="middle">
        Answers given
      </text>
      <polyline points={points.map(([answers, value]) => `${toX(answers)},${toY(value)}`).join(" ")} />
      {points.slice(points.length > MOST_DOTS ? -1 : 0).map(([answers, value]) => (
        <circle key={answers} cx={toX(answers)} cy={toY(value)} r={3} />
      ))}
    </svg>
  );
}

/** What is estimated to be left wrong, against the answers given. */
export function ProgressChart({ video }: { video: Video }) {
  const [measure, setMeasure] = useState<(typeof MEASURES)[number]>(MEASURES[0]);
  const progress = useQuery({
    queryKey: ["video", video.id, "progress"],
    queryFn: () => body(api.GET("/api/v1/videos/{video_id}/progress", { params: ofVideo(video.id) })),
  });
  if (!progress.data) return <Pending query={progress} />;
  const counted = measure === "Suspected errors";
  // After a withdrawal or a re-run, the newest estimate for a count of answers is the one that holds.
  const newest = new Map(
    progress.data.items.map((item) => [item.answers, counted ? item.errors : 100 * (1 - item.accuracy)]),
  );
  const points = [...newest].filter(([answers]) => answers <= (video.result?.answers ?? 0)).sort(([a], [b]) => a - b);
  return (
    <div className="stack tight">
      <Tabs label="Measure" tabs={MEASURES} current={measure} onChange={setMeasure} />
      <Chart name={measure} unit={counted ? "" : "%"} points={points} />
    </div>
  );
}
