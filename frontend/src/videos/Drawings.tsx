import { useMutation, useQuery } from "@tanstack/react-query";
import { Clapperboard, Download } from "lucide-react";
import { isActive, POLL_MS, refresh } from "../api/cache";
import { api, body } from "../api/client";
import { ofVideo } from "../api/queries";
import type { Video } from "../api/types";
import { Button } from "../ui/Button";
import { Field } from "../ui/Field";
import { onValues, optionalNumber, type Values } from "../ui/form";
import { ErrorNotice } from "../ui/states";
import { JobNotice } from "./Jobs";

export const canBeDrawn = (video: Video) => video.media?.status === "ready" && video.dimensions === 2;

/** MP4s with the tracks drawn on them: a lead makes them, and anyone downloads them. */
export function Drawings({ video }: { video: Video }) {
  const params = ofVideo(video.id);
  const lead = video.role === "lead";
  const { data } = useQuery({
    queryKey: ["video", video.id, "drawings"],
    async queryFn() {
      const query = { video_id: video.id, kind: "draw", limit: 1 } as const;
      // In this order, so that a job is never seen to have succeeded without its file.
      const jobs = await body(api.GET("/api/v1/jobs", { params: { query } }));
      const { items } = await body(api.GET("/api/v1/videos/{video_id}/drawings", { params }));
      return { job: jobs.items[0], items };
    },
    refetchInterval: ({ state }) => (isActive(state.data?.job) ? 700 : POLL_MS),
  });
  const make = useMutation({
    async mutationFn(values: Values) {
      const range = {
        first_frame: optionalNumber(values("first_frame")),
        last_frame: optionalNumber(values("last_frame")),
      };
      await api.POST("/api/v1/videos/{video_id}/drawings", { params, body: range });
      await refresh("video", video.id, "drawings");
    },
  });
  const job = data?.job;
  return (
    <>
      {lead ? (
        <form className="stack" onSubmit={onValues(make.mutate)}>
          <div className="fields pairs">
            <Field label="From frame" name="first_frame" type="number" placeholder="The first" />
            <Field label="To frame" name="last_frame" type="number" placeholder="The last" />
          </div>
          <ErrorNotice error={make.error} />
          <Button type="submit" disabled={make.isPending || isActive(job)}>
            <Clapperboard /> Make the video
          </Button>
        </form>
      ) : (
        <p className="muted small">Those that a lead has made are listed here.</p>
      )}
      {job && job.status !== "succeeded" && <JobNotice job={job} lead={lead} />}
      {data?.items.map(({ job_id, first_frame, last_frame, revision }) => (
        <a key={job_id} className="button" href={`/api/v1/videos/${video.id}/drawings/${job_id}`} download>
          <Download /> Download frames {first_frame} to {last_frame}
          {revision < video.revision && <span className="muted small">without the newest answers</span>}
        </a>
      ))}
    </>
  );
}
