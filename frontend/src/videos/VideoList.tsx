import { keepPreviousData, useQuery } from "@tanstack/react-query";
import { Clapperboard, Upload } from "lucide-react";
import { type ReactNode, useState } from "react";
import { Link } from "wouter";
import { isActive, POLL_MS, refresh } from "../api/cache";
import { api, body } from "../api/client";
import { isBusy } from "../api/queries";
import type { Project, Video } from "../api/types";
import { chance, count, estimate } from "../ui/format";
import { Pager } from "../ui/Pager";
import { Badge, Meter, Pending, State } from "../ui/states";

const PAGE = 50;

function Status({ video: { job, outdated, result, status } }: { video: Video }) {
  if (job && isActive(job)) {
    return <Badge>{job.status === "queued" ? "Queued" : `Tracking · ${Math.floor(job.progress * 100)}%`}</Badge>;
  }
  if (job?.status === "failed") return <Badge tone="bad">Failed</Badge>;
  if (!result) return <Badge tone="warn">{status === "draft" ? "Not started" : "Cancelled"}</Badge>;
  if (outdated) return <Badge tone="warn">Out of date</Badge>;
  return <Badge tone={result.advice.tone}>{result.advice.label}</Badge>;
}

function Row({ video }: { video: Video }) {
  const outlook = video.result?.warnings.length ? undefined : video.result?.outlook;
  return (
    <tr>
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
            <span className="share">{chance(outlook.accuracy)}</span>
          </span>
        ) : (
          "–"
        )}
      </td>
      <td className="number">{outlook ? estimate(outlook.errors) : "–"}</td>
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

/** `children` are more buttons for the heading. */
export function VideoList({ project, children }: { project: Project; children: ReactNode }) {
  const [offset, setOffset] = useState(0);
  const videos = useQuery({
    queryKey: ["videos", project.id, offset],
    async queryFn() {
      const query = { project_id: project.id, offset, limit: PAGE };
      const page = await body(api.GET("/api/v1/videos", { params: { query } }));
      // The list is also empty for someone who has just been removed from the project.
      if (!page.total) await refresh("projects");
      return page;
    },
    refetchInterval: ({ state }) => (state.data?.items.some(isBusy) ? 1500 : POLL_MS),
    placeholderData: keepPreviousData,
  });
  const upload = project.role === "lead" && (
    <Link className="button primary" href={`/projects/${project.id}/upload`}>
      <Upload /> Upload
    </Link>
  );
  const total = videos.data?.total;
  return (
    <div className="page">
      <div className="row">
        <h1 className="grow">Videos</h1>
        {children}
        {total !== 0 && upload}
      </div>
      <div className="card scrolls">
        {!videos.data && <Pending query={videos} />}
        {total === 0 && (
          <State icon={Clapperboard} title="No videos yet" actions={upload}>
            {upload
              ? "Upload what your detector or tracker wrote. Unswap finds where identities may be swapped, and asks you about those places."
              : "They will appear here when a lead uploads them."}
          </State>
        )}
        {!!total && (
          <table>
            <thead>
              <tr>
                <th>Video</th>
                <th>Status</th>
                <th>Identities right (est.)</th>
                <th>Suspected errors</th>
                <th>Answers</th>
                <th>
                  <span className="unseen">Actions</span>
                </th>
              </tr>
            </thead>
            <tbody>
              {videos.data?.items.map((video) => (
                <Row key={video.id} video={video} />
              ))}
            </tbody>
          </table>
        )}
        <Pager offset={offset} size={PAGE} total={total ?? 0} onChange={setOffset} />
      </div>
    </div>
  );
}
