import { useQuery } from "@tanstack/react-query";
import { api, body } from "../api/client";
import { ofVideo } from "../api/queries";
import type { Video } from "../api/types";
import { estimate } from "../ui/format";
import { Pending } from "../ui/states";
import { ticks } from "../ui/ticks";

const [WIDTH, HEIGHT] = [660, 190];
const [LEFT, RIGHT, TOP, BOTTOM] = [40, WIDTH - 14, 10, HEIGHT - 36];

/** The identity errors estimated to remain, against the answers given. */
export function ProgressChart({ video }: { video: Video }) {
  const progress = useQuery({
    queryKey: ["video", video.id, "progress"],
    queryFn: () => body(api.GET("/api/v1/videos/{video_id}/progress", { params: ofVideo(video.id) })),
  });
  if (!progress.data) return <Pending query={progress} />;
  // After a withdrawal or a re-run, the newest estimate for a count of answers is the one that holds.
  const newest = new Map(progress.data.items.map(({ answers, errors }) => [answers, errors]));
  const points = [...newest].filter(([answers]) => answers <= (video.result?.answers ?? 0)).sort(([a], [b]) => a - b);
  const mostAnswers = Math.max(points.at(-1)?.[0] ?? 0, 5);
  const mostErrors = Math.max(...points.map(([, errors]) => errors), 1) * 1.1;
  const toX = (answers: number) => LEFT + (answers / mostAnswers) * (RIGHT - LEFT);
  const toY = (errors: number) => BOTTOM - (errors / mostErrors) * (BOTTOM - TOP);
  const [first, last] = [points[0]?.[1] ?? 0, points.at(-1)?.[1] ?? 0];
  return (
    <svg
      className="chart"
      viewBox={`0 0 ${WIDTH} ${HEIGHT}`}
      role="img"
      aria-label={`Errors left went from ${estimate(first)} to ${estimate(last)}`}
    >
      {ticks(0, mostErrors, 5).map((errors) => (
        <g key={errors} transform={`translate(0 ${toY(errors)})`}>
          <line x1={LEFT} x2={RIGHT} />
          <text x={LEFT - 8} y={4} textAnchor="end">
            {errors}
          </text>
        </g>
      ))}
      {ticks(0, mostAnswers, 8, 1).map((answers) => (
        <text key={answers} x={toX(answers)} y={BOTTOM + 16} textAnchor="middle">
          {answers}
        </text>
      ))}
      <text x={(LEFT + RIGHT) / 2} y={HEIGHT - 2} textAnchor="middle">
        Answers given
      </text>
      <polyline points={points.map(([answers, errors]) => `${toX(answers)},${toY(errors)}`).join(" ")} />
      {points.slice(points.length > 40 ? -1 : 0).map(([answers, errors]) => (
        <circle key={answers} cx={toX(answers)} cy={toY(errors)} r={3} />
      ))}
    </svg>
  );
}
