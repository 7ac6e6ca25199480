import { useMutation } from "@tanstack/react-query";
import { FileSpreadsheet, Film } from "lucide-react";
import { useEffect, useRef, useState } from "react";
import { useLocation } from "wouter";
import { needsOf, type OptionNeeded } from "../api/errors";
import { TryK33 } from "../demo/TryK33";
import { Button } from "../ui/Button";
import { FileDrop } from "../ui/FileDrop";
import { onValues } from "../ui/form";
import { ErrorNotice, Meter } from "../ui/states";
import { VIDEO_HINT } from "./AttachVideo";
import { BatchScreen } from "./BatchScreen";
import { isVideoFile, type ReadOptions } from "./options";
import { isHidden, isTiff } from "./pairing";
import { ReadingFields } from "./ReadingFields";
import { type Files, sendFiles } from "./sendFiles";

/** Two files dropped together each find their place. A lone TIFF stays where it is put, as it may hold label images. */
function sortFiles(files: File[], slot: keyof Files): Files {
  const [only] = files;
  if (only && files.length === 1 && isTiff(only)) return { [slot]: only };
  const [media, other] = [files.find(isVideoFile), files.find((file) => !isVideoFile(file))];
  return { ...(other && { [media ? "detections" : slot]: other }), ...(media && { media }) };
}

/** The first step of an upload: the files, and whatever must be said to read them. */
export function UploadScreen({ projectId }: { projectId: string }) {
  const [, navigate] = useLocation();
  const [files, setFiles] = useState<Files>({});
  const [batch, setBatch] = useState<File[]>();
  const [options, setOptions] = useState<ReadOptions>({});
  const [needed, setNeeded] = useState<OptionNeeded[]>([]);
  const [progress, setProgress] = useState(0);
  const transfer = useRef<AbortController>(null);
  useEffect(() => () => transfer.current?.abort(), []);

  const send = useMutation({
    mutationFn: () => {
      transfer.current = new AbortController();
      setProgress(0);
      return sendFiles(projectId, files, options, { onProgress: setProgress, signal: transfer.current.signal });
    },
    onSuccess: ({ id }) => navigate(`/videos/${id}`, { replace: true }),
    onError: (error) => setNeeded((old) => [...old, ...needsOf(error)]),
  });
  const take = (slot: keyof Files) => (dropped: File[]) => {
    const shown = dropped.filter((file) => !isHidden(file));
    const videos = shown.filter(isVideoFile).length;
    if (videos > 1 || shown.length - videos > 1) {
      setBatch(shown);
      return;
    }
    const sorted = sortFiles(shown, slot);
    setFiles({ ...files, ...sorted });
    if (!sorted.detections) return;
    setNeeded([]);
    setOptions({});
    send.reset();
  };

  if (batch) return <BatchScreen projectId={projectId} dropped={batch} />;
  return (
    <form className="page narrow" onSubmit={onValues(() => send.mutate())}>
      <h1>Upload</h1>
      <div className="card stack">
        <div className="fields">
          <FileDrop
            icon={FileSpreadsheet}
            label="Detections"
            hint="Drop a file from SLEAP, DeepLabCut, idtracker.ai, TrackMate, MOT, CVAT, COCO or YOLO, label images, or any table"
            file={files.detections}
            multiple
            onFiles={take("detections")}
          />
          <FileDrop
            icon={Film}
            label="Video (optional)"
            hint={VIDEO_HINT}
            file={files.media}
            multiple
            onFiles={take("media")}
          />
        </div>
        <ErrorNotice error={send.error} tone={needsOf(send.error).length ? "warn" : "bad"} />
        <ReadingFields needed={needed} options={options} onChange={setOptions} />
        {send.isPending ? (
          <div className="row">
            <span className="muted number">
              {progress < 1 ? `Uploading ${Math.floor(progress * 100)}%` : "Reading the file…"}
            </span>
            <Meter value={progress} label="Upload" />
            <Button onClick={() => transfer.current?.abort()}>Cancel</Button>
          </div>
        ) : (
          <div className="row">
            <span className="muted grow">
              You will see a preview before any tracking starts. For many recordings, drop all their files, or their
              folder.
            </span>
            <Button type="submit" look="primary" disabled={!files.detections}>
              Upload
            </Button>
          </div>
        )}
      </div>
      <div className="row">
        <span className="muted grow">
          No file at hand? Three objects meet three times, and a few answers sort them out.
        </span>
        <TryK33 projectId={projectId} />
      </div>
    </form>
  );
}
