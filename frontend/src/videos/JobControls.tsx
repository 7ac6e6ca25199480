import { useMutation } from "@tanstack/react-query";
import { isActive, refresh } from "../api/cache";
import { api } from "../api/client";
import type { Job } from "../api/types";
import { Button } from "../ui/Button";
import { ErrorNotice } from "../ui/states";

export const JOB_NAMES: Record<Job["kind"], string> = {
  fit: "Tracking",
  resample: "Taking in answers",
  index: "Reading the video",
  appearance: "Learning appearance",
  bundle: "Exporting",
  draw: "Drawing the tracks on the video",
};

/** Cancel for a job under way, and retry for one that did not succeed. */
export function JobControls({ job }: { job: Job }) {
  const active = isActive(job);
  const params = { path: { job_id: job.id } };
  const act = useMutation({
    mutationFn: async () => {
      if (active) await api.POST("/api/v1/jobs/{job_id}/cancel", { params });
      else await api.POST("/api/v1/jobs/{job_id}/retry", { params });
    },
    onSettled: () => (job.kind === "bundle" ? refresh("videos") : refresh("video", job.video_id)),
  });
  if (job.status === "succeeded") return null;
  return (
    <>
      <ErrorNotice error={act.error} />
      <Button disabled={act.isPending} onClick={() => act.mutate()}>
        {active ? "Cancel" : "Retry"}
      </Button>
    </>
  );
}
