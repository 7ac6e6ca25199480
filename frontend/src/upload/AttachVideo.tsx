import { Film } from "lucide-react";
import { useState } from "react";
import { refresh } from "../api/cache";
import { upload } from "../api/client";
import { FileDrop } from "../ui/FileDrop";
import { FormButton } from "../ui/FormDialog";
import { Meter } from "../ui/states";

export const VIDEO_HINT = "Any common format, or a zip of images";

export function AttachVideo({ videoId, replace }: { videoId: string; replace: boolean }) {
  const [media, setMedia] = useState<File>();
  const [progress, setProgress] = useState<number>();
  const send = async () => {
    if (!media) throw new Error("Choose a video first.");
    await upload("PUT", `/api/v1/videos/${videoId}/media`, { media }, { onProgress: setProgress }).finally(() =>
      setProgress(undefined),
    );
    await refresh("video", videoId);
  };
  const title = replace ? "Replace the video" : "Attach a video";
  return (
    <FormButton label={title} title={title} action="Upload" quiet={replace} onSubmit={send}>
      <FileDrop icon={Film} label="Video" hint={VIDEO_HINT} file={media} onFiles={([file]) => setMedia(file)} />
      {replace && <p className="muted small">The number of the first frame and the scale stay as they are.</p>}
      {progress !== undefined && <Meter value={progress} label="Upload" />}
    </FormButton>
  );
}
