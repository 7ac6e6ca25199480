import { useMutation, useQuery } from "@tanstack/react-query";
import { Download } from "lucide-react";
import { useState } from "react";
import { api, body, download } from "../api/client";
import { ofVideo } from "../api/queries";
import type { Video } from "../api/types";
import { useOutboxState } from "../outbox/OutboxProvider";
import { Button } from "../ui/Button";
import { Select } from "../ui/Field";
import { ErrorNotice, Notice, Pending, Spinner } from "../ui/states";
import { attachmentName } from "./attachment";
import { Outdated } from "./Outdated";

/** Fetched and not merely linked, so that a refusal is shown as a message and not saved as the file. */
async function save(videoId: string, format: string) {
  const response = await download(`/api/v1/videos/${videoId}/tracks?format=${encodeURIComponent(format)}`);
  const link = document.createElement("a");
  link.href = URL.createObjectURL(await response.blob());
  link.download = attachmentName(response.headers.get("Content-Disposition") ?? "") ?? "tracks";
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
}

export function Exports({ video }: { video: Video }) {
  const formats = useQuery({
    queryKey: ["exports", video.id],
    queryFn: () => body(api.GET("/api/v1/videos/{video_id}/exports", { params: ofVideo(video.id) })),
  });
  const [key, setKey] = useState<string>();
  const fetching = useMutation({ mutationFn: (format: string) => save(video.id, format) });
  const unsent = useOutboxState().waiting.some(({ change }) => change.videoId === video.id);
  const chosen = formats.data?.items.find(({ format }) => format === key) ?? formats.data?.items[0];
  if (!chosen) return <Pending query={formats} />;
  return (
    <>
      <Select
        label="Format"
        hint={chosen.description.replace(/^No /, "Carries no ")}
        value={chosen.format}
        onChange={(event) => setKey(event.target.value)}
      >
        {formats.data?.items.map(({ format, label }) => (
          <option key={format} value={format}>
            {label}
          </option>
        ))}
      </Select>
      <Outdated video={video} />
      {(unsent || video.result?.revision !== video.revision) && (
        <Notice tone="warn">The newest answers are not in the tracks yet.</Notice>
      )}
      <ErrorNotice error={fetching.error} />
      <Button disabled={fetching.isPending} onClick={() => fetching.mutate(chosen.format)}>
        {fetching.isPending ? <Spinner /> : <Download />} Download
      </Button>
    </>
  );
}
