import { useEffect, useState } from "react";
import { jobEnd } from "../api/cache";
import { api, body } from "../api/client";
import type { Answer } from "../api/types";
import { SHORTCUTS } from "../shortcuts/table";
import { count } from "../ui/format";
import { describeRise } from "../videos/trust";
import type { Change, Receipt } from "./outbox";
import { useOutbox } from "./OutboxProvider";

const SHOWN_MS = 8000;

interface News {
  key: string;
  title: string;
  detail: string;
  done: boolean;
}

function titleOf(change: Change): string {
  if (change.kind === "swap") return "Swapped";
  if (change.kind === "retract") return "Undone";
  // Worded so that it cannot be read as a hint about the question now on screen.
  return change.kind === "withdraw" ? "Withdrawn" : `Last answer: ${SHORTCUTS[change.answer].label}`;
}

function describeEffect({ effect, answer }: Answer): string {
  if (!effect) return "Saved.";
  const { detections_changed: moved, first_frame: first, last_frame: last } = effect;
  if (!moved) return answer === "unsure" ? "Saved." : "The tracks already agreed.";
  const frames = first === null || last === null || first === last ? "" : ` in frames ${first}–${last}`;
  return `Moved ${count(moved, "detection")}${frames} to another track.`;
}

async function outcome(change: Change, { answers: [answer], jobId }: Receipt): Promise<string> {
  const job = jobId ? await jobEnd(jobId) : null;
  if (job?.status === "failed") return `Saved, but the tracks could not be updated: ${job.error ?? ""}`;
  if (change.kind === "retract" && answer?.replaces) return "Your earlier answer counts again.";
  if (!answer || answer.withdrawn) return "The answer no longer counts.";
  const params = { path: { video_id: answer.video_id, answer_id: answer.id } };
  const takenIn = await body(api.GET("/api/v1/videos/{video_id}/answers/{answer_id}", { params }));
  const rise = takenIn.effect && describeRise(takenIn.effect.errors_before, takenIn.effect.errors_after);
  return [describeEffect(takenIn), rise].filter(Boolean).join(" ");
}

/** Says briefly what the latest answer changed. */
export function LastChange() {
  const outbox = useOutbox();
  const [news, setNews] = useState<News | null>(null);
  useEffect(
    () =>
      outbox.onReceipt(({ key, change }, receipt) => {
        setNews({ key, title: titleOf(change), detail: "Saved. Updating the tracks…", done: false });
        void outcome(change, receipt)
          .catch(() => "Saved.")
          .then((detail) => setNews((now) => (now?.key === key ? { ...now, detail, done: true } : now)));
      }),
    [outbox],
  );
  useEffect(() => {
    if (!news?.done) return;
    const timer = setTimeout(() => setNews(null), SHOWN_MS);
    return () => clearTimeout(timer);
  }, [news]);
  return (
    <p className="last-change" role="status" title={news?.detail} data-testid="last-change">
      {news && (
        <>
          <strong>{news.title}.</strong> {news.detail}
        </>
      )}
    </p>
  );
}
