import { CircleAlert, CircleSlash, Hourglass } from "lucide-react";
import { isActive } from "../api/cache";
import type { Video } from "../api/types";
import { count, percent } from "../ui/format";
import { Meter, State } from "../ui/states";
import { JobControls } from "./JobControls";

/** Stands in for a screen until its video has tracks. */
export function Waiting({ video }: { video: Video }) {
  const { job } = video;
  if (video.result) {
    return (
      <State icon={Hourglass} title="Reading the video">
        The tracks are ready. Questions start as soon as the pictures are.
      </State>
    );
  }
  if (!job) {
    return (
      <State icon={Hourglass} title="Not started yet">
        A lead has to check this upload and start the tracking.
      </State>
    );
  }
  const controls = video.role === "lead" && <JobControls job={job} />;
  if (job.status === "failed") {
    return (
      <State icon={CircleAlert} title="Tracking failed" actions={controls}>
        {job.error}
      </State>
    );
  }
  if (!isActive(job)) return <State icon={CircleSlash} title="Tracking was cancelled" actions={controls} />;
  return (
    <State icon={Hourglass} title={job.status === "queued" ? "Waiting for a worker" : "Tracking"} actions={controls}>
      <Meter value={job.progress} label="Tracking" />
      <p className="muted">
        {percent(job.progress)} done with {count(video.detections, "detection")}. You can leave this page. The first run
        on a new machine also compiles the sampler, which takes about a minute.
      </p>
    </State>
  );
}
