import { useMutation, useQuery } from "@tanstack/react-query";
import { Download } from "lucide-react";
import { useState } from "react";
import { api, body } from "../api/client";
import { ofVideo } from "../api/queries";
import type { Video } from "../api/types";
import { useOutboxState } from "../outbox/OutboxProvider";
import { Button } from "../ui/Button";
import { Field, Select } from "../ui/Field";
import { onValues, type Values } from "../ui/form";
import { ErrorNotice, Notice, Pending, Spinner } from "../ui/states";
import { saveExport } from "./attachment";
import { canBeDrawn, Drawings } from "./Drawings";
import { Outdated } from "./Outdated";

const MP4 = {
  format: "mp4",
  label: "The video, with tracks and names drawn on it (MP4)",
  description: "For watching and showing. The last three are kept for a day.",
  fills_gaps: false,
};

function DownloadForm({ video, format, fillsGaps }: { video: Video; format: string; fillsGaps: boolean }) {
  const fetching = useMutation({
    mutationFn: (values: Values) => saveExport(video.id, { format, fill_gaps: Number(values("fill_gaps")) }),
  });
  return (
    <form className="stack" onSubmit={onValues(fetching.mutate)}>
      {fillsGaps && (
        <Field
          label="Fill gaps of up to (frames)"
          name="fill_gaps"
          type="number"
          min={0}
          max={1000}
          placeholder="Leave gaps"
          hint="Filled rows lie on a straight line, and are marked as filled."
        />
      )}
      <ErrorNotice error={fetching.error} />
      <Button type="submit" disabled={fetching.isPending}>
        {fetching.isPending ? <Spinner /> : <Download />} Download
      </Button>
    </form>
  );
}

export function Exports({ video }: { video: Video }) {
  const formats = useQuery({
    queryKey: ["exports", video.id, video.result?.changes === null],
    queryFn: () => body(api.GET("/api/v1/videos/{video_id}/exports", { params: ofVideo(video.id) })),
  });
  const [key, setKey] = useState<string>();
  const unsent = useOutboxState().waiting.some(({ change }) => change.videoId === video.id);
  const offered = formats.data && [...formats.data.items, ...(canBeDrawn(video) ? [MP4] : [])];
  const chosen = offered?.find(({ format }) => format === key) ?? offered?.[0];
  if (!chosen) return <Pending query={formats} />;
  return (
    <>
      <Select
        label="Format"
        hint={chosen.description.replace(/^No /, "Carries no ")}
        value={chosen.format}
        onChange={(event) => setKey(event.target.value)}
      >
        {offered?.map(({ format, label }) => (
          <option key={format} value={format}>
            {label}
          </option>
        ))}
      </Select>
      <Outdated video={video} />
      {(unsent || video.result?.revision !== video.revision) && (
        <Notice tone="warn">The newest answers are not in the tracks yet.</Notice>
      )}
      {chosen === MP4 ? (
        <Drawings video={video} />
      ) : (
        <DownloadForm video={video} format={chosen.format} fillsGaps={chosen.fills_gaps} />
      )}
    </>
  );
}
