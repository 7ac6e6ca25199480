import type { ReactNode } from "react";
import { Link } from "wouter";
import { isActive } from "../api/cache";
import type { Video } from "../api/types";
import { count } from "../ui/format";
import { Badge, Meter } from "../ui/states";
import { aboutAccuracy, describeAccuracy, describeTimeLeft } from "../videos/trust";

function Status({ video: { job, outdated, result, status } }: { video: Video }) {
  if (job && isActive(job)) {
    return <Badge>{job.status === "queued" ? "Queued" : `Tracking · ${Math.floor(job.progress * 100)}%`}</Badge>;
  }
  if (job?.status === "failed") return <Badge tone="bad">Failed</Badge>;
  if (!result) return <Badge tone="warn">{status === "draft" ? "Not started" : "Cancelled"}</Badge>;
  if (outdated) return <Badge tone="warn">Out of date</Badge>;
  return <Badge tone={result.advice.tone}>{result.advice.label}</Badge>;
}

/** `children` are cells to put first. */
export function VideoRow({ video, children }: { video: Video; children: ReactNode }) {
  const outlook = video.result?.warnings.length ? undefined : video.result?.outlook;
  return (
    <tr>
      {children}
      <td className="name">
        <Link className="title clip-text" href={`/videos/${video.id}`}>
          {video.name}
        </Link>
        <div className="muted small clip-text">
          {count(video.detections, "detection")}
          {video.result && ` · ${count(video.result.tracks, "track")}`}
          {!video.media && " · no video"}
        </div>
      </td>
      <td>
        <Status video={video} />
      </td>
      <td>
        {outlook ? (
          <span className="row number">
            <Meter value={outlook.accuracy} label="Identities estimated right" />{" "}
            <span className="share" title={aboutAccuracy(outlook)}>
              {describeAccuracy(outlook)}
            </span>
          </span>
        ) : (
          "–"
        )}
      </td>
      <td className="number">{outlook ? describeTimeLeft(outlook) : "–"}</td>
      <td className="number">{video.answers.toLocaleString("en")}</td>
      <td>
        {video.status === "draft" && video.role === "lead" && (
          <span className="row end">
            <Link className="button" href={`/videos/${video.id}`}>
              Check and start
            </Link>
          </span>
        )}
        {video.result && (
          <span className="row end">
            <Link className="button quiet" href={`/videos/${video.id}/review`}>
              Review
            </Link>
            <Link className="button" href={`/videos/${video.id}/answer`}>
              Answer
            </Link>
          </span>
        )}
      </td>
    </tr>
  );
}
