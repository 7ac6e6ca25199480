import { useQuery } from "@tanstack/react-query";
import { isActive, POLL_MS } from "../api/cache";
import { api, body } from "../api/client";
import type { Job, Video } from "../api/types";
import { Meter, Notice } from "../ui/states";
import { JOB_NAMES, JobControls } from "./JobControls";

export function JobNotice({ job, lead }: { job: Job; lead: boolean }) {
  const name = JOB_NAMES[job.kind];
  const controls = lead && <JobControls job={job} />;
  if (isActive(job)) {
    return (
      <Notice tone="info" action={controls}>
        <span className="row number">
          {job.status === "queued" ? `${name}: waiting for a worker` : name} <Meter value={job.progress} label={name} />
        </span>
      </Notice>
    );
  }
  return (
    <Notice tone={job.status === "failed" ? "bad" : "warn"} action={controls}>
      {job.status === "failed" ? `${name} failed: ${job.error ?? ""}` : `${name} was cancelled.`}
    </Notice>
  );
}

/** The newest job of each kind, unless it has succeeded. The first fit and drawings have places of their own. */
export function Jobs({ video }: { video: Video }) {
  const { data: jobs = [] } = useQuery({
    queryKey: ["video", video.id, "jobs", video.job?.id],
    queryFn: async () => {
      const kinds = ["fit", "resample", "index", "appearance"] as const;
      const newest = (kind: Job["kind"]) =>
        body(api.GET("/api/v1/jobs", { params: { query: { video_id: video.id, kind, limit: 1 } } }));
      return (await Promise.all(kinds.map(newest))).flatMap(({ items }) => items);
    },
    refetchInterval: ({ state }) => (state.data?.some(isActive) ? 1000 : POLL_MS),
  });
  const upToDate = video.result?.revision === video.revision;
  const matters: Partial<Record<Job["kind"], unknown>> = {
    fit: video.result,
    resample: !upToDate,
    index: video.media,
    appearance: video.media,
  };
  const shown = jobs.filter((job) => job.status !== "succeeded" && matters[job.kind]);
  return shown.map((job) => <JobNotice key={job.id} job={job} lead={video.role === "lead"} />);
}
