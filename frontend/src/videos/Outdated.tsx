import { isActive } from "../api/cache";
import type { Video } from "../api/types";
import { Notice } from "../ui/states";

/** Says so wherever the tracks on screen were made with other settings than the video has now. */
export function Outdated({ video: { outdated, job } }: { video: Video }) {
  if (!outdated) return null;
  const why = isActive(job) ? "is under way" : job?.status === "failed" ? "failed" : "was cancelled";
  return <Notice tone="warn">These tracks were made with earlier settings. The re-run {why}.</Notice>;
}
