import { useMutation, useQuery } from "@tanstack/react-query";
import { Files } from "lucide-react";
import { useEffect, useRef, useState } from "react";
import { useLocation } from "wouter";
import { cache } from "../api/cache";
import { api } from "../api/client";
import { isTransient, needsOf, type OptionNeeded } from "../api/errors";
import { ofVideo, videoNamesQuery } from "../api/queries";
import { Button } from "../ui/Button";
import { Checkbox, Field } from "../ui/Field";
import { FileDrop } from "../ui/FileDrop";
import { onValues } from "../ui/form";
import { count } from "../ui/format";
import { ErrorNotice, Notice } from "../ui/states";
import { reword } from "../ui/wording";
import { BatchRow, type Recording } from "./BatchRow";
import { OPTIONS, type ReadOptions } from "./options";
import { areLikeFrames, footageFor, isDetectionsFile, isFootage, isHidden, stem } from "./pairing";
import { ReadingFields } from "./ReadingFields";
import { sendFiles } from "./sendFiles";

const byName = (first: File, second: File) => first.name.localeCompare(second.name, "en", { numeric: true });

/** `earlier`, and a recording for each new detections file. Those with no video yet take one from what is new. */
function withFiles(earlier: Recording[], added: File[], all: File[], returns: boolean): Recording[] {
  const paired = earlier.map((one) => {
    const media = footageFor(one.detections, all);
    return !one.media && !one.videoId && media && added.includes(media) ? { ...one, media } : one;
  });
  const fresh = added.filter(isDetectionsFile).map((detections) => {
    const shared = all.some(
      (other) => other !== detections && isDetectionsFile(other) && stem(other.name) === stem(detections.name),
    );
    const name = shared ? detections.name : stem(detections.name);
    return { detections, name, media: footageFor(detections, all), objects: "", returns };
  });
  return [...paired, ...fresh].sort((first, second) => byName(first.detections, second.detections));
}

function listed(files: File[]): string {
  const names = files.slice(0, 5).map(({ name }) => name);
  return names.join(", ") + (files.length > 5 ? ` and ${files.length - 5} more` : "");
}

/** Many recordings at once. Each starts tracking as it arrives, and one that is refused stops no other. */
export function BatchScreen({ projectId, dropped }: { projectId: string; dropped: File[] }) {
  const [, navigate] = useLocation();
  const [files, setFiles] = useState(dropped);
  const [recordings, setRecordings] = useState(() => withFiles([], dropped, dropped, true));
  const [objects, setObjects] = useState("");
  const [options, setOptions] = useState<ReadOptions>({});
  const [needed, setNeeded] = useState<OptionNeeded[]>([]);
  const present = useQuery(videoNamesQuery(projectId));
  const transfer = useRef<AbortController>(null);
  useEffect(() => () => transfer.current?.abort(), []);

  const returns = recordings.every((one) => one.returns);
  const isKnown = (one: Recording) => !one.videoId && !!present.data?.some(({ name }) => name === one.name.trim());
  const left = recordings.filter((one) => !one.started && !isKnown(one));
  const change = ({ detections }: Recording, changed: Partial<Recording>) =>
    setRecordings((all) => all.map((one) => (one.detections === detections ? { ...one, ...changed } : one)));

  async function sendOne(one: Recording, signal: AbortSignal) {
    const fields = { name: one.name, objects: one.objects || objects, returns: String(one.returns) };
    const onProgress = (progress: number) => change(one, { progress });
    const videoId = one.videoId ?? (await sendFiles(projectId, one, options, { signal, onProgress }, fields)).id;
    change(one, { videoId });
    await api.POST("/api/v1/videos/{video_id}/start", { params: ofVideo(videoId) });
  }

  const send = useMutation({
    async mutationFn() {
      const { signal } = (transfer.current = new AbortController());
      let refused = false;
      for (const one of left) {
        if (signal.aborted) return;
        change(one, { progress: 0, error: undefined });
        try {
          await sendOne(one, signal);
          change(one, { progress: undefined, started: true });
        } catch (error) {
          change(one, { progress: undefined, error: reword(error as Error, (name) => OPTIONS[name]?.label) });
          setNeeded((old) => [...old, ...needsOf(error)]);
          // The rest would most likely meet the same.
          if (isTransient(error) || needsOf(error).length) return;
          refused = true;
        }
      }
      cache.removeQueries({ queryKey: ["videos", projectId, "table"] });
      if (!refused) navigate(`/projects/${projectId}`, { replace: true });
    },
    onSettled: () => present.refetch(),
  });
  useEffect(() => {
    if (!send.isPending) return;
    const hold = (event: Event) => event.preventDefault();
    addEventListener("beforeunload", hold);
    return () => removeEventListener("beforeunload", hold);
  }, [send.isPending]);

  const add = (more: File[]) => {
    if (send.isPending) return;
    const sent = recordings.filter((one) => one.videoId).map((one) => one.detections.name);
    const added = more.filter(({ name }) => !sent.includes(name));
    const stays = (file: File) => !added.some(({ name }) => name === file.name);
    const all = [...files.filter(stays), ...added];
    setFiles(all);
    setRecordings(
      withFiles(
        recordings.filter((one) => stays(one.detections)),
        added,
        all,
        returns,
      ),
    );
  };
  const footage = files.filter(isFootage).sort(byName);
  const unpaired = footage.filter(({ name }) => !recordings.some(({ media }) => media?.name === name));
  const unknown = files.filter((file) => !isFootage(file) && !isDetectionsFile(file) && !isHidden(file));
  const known = recordings.filter(isKnown).length;

  return (
    <form className="page" onSubmit={onValues(() => send.mutate())}>
      <div className="row">
        <h1 className="grow">Upload {count(recordings.length, "recording")}</h1>
        {send.isPending ? (
          <>
            <span className="muted number">{left.length} to go. Keep this page open.</span>
            <Button onClick={() => transfer.current?.abort()}>Cancel</Button>
          </>
        ) : (
          <Button type="submit" look="primary" disabled={!left.length || !present.data}>
            Upload and track {left.length}
          </Button>
        )}
      </div>
      <ErrorNotice error={present.error} />
      <div className="columns">
        <fieldset className="card stack" disabled={send.isPending} aria-label="For all of them">
          <Field
            label="Number of objects"
            type="number"
            min={1}
            placeholder="Unknown"
            value={objects}
            onChange={({ target }) => setObjects(target.value)}
            hint="For all of them. If the same few are there throughout, this helps a lot."
          />
          <Checkbox
            label="One that leaves and comes back is the same one"
            checked={returns}
            onChange={({ target: { checked } }) =>
              setRecordings(recordings.map((one) => (one.videoId ? one : { ...one, returns: checked })))
            }
          />
          <ReadingFields needed={needed} options={options} onChange={setOptions} />
        </fieldset>
        <FileDrop
          icon={Files}
          label="Add more files"
          hint="They are tracked with no preview. To check a new kind of file, first upload one by itself."
          file={undefined}
          multiple
          onFiles={add}
        />
      </div>
      {areLikeFrames(files) && (
        <Notice tone="warn">
          These look like one video’s labels. If so, zip their folder and upload that by itself.
        </Notice>
      )}
      {known > 0 && (
        <Notice tone="warn">
          {known} left out: the project has a video of that name. To upload one all the same, change its name.
        </Notice>
      )}
      {unpaired.length > 0 && <Notice tone="warn">No detections go with {listed(unpaired)}.</Notice>}
      {unknown.length > 0 && (
        <Notice tone="plain">Left out, as neither detections nor video: {listed(unknown)}.</Notice>
      )}
      <div className="card scrolls">
        <table className="batch">
          <thead>
            <tr>
              <th>Detections</th>
              <th>Video</th>
              <th>Name</th>
              <th>Objects</th>
              <th>Return</th>
              <th colSpan={2}>
                <span className="unseen">Status</span>
              </th>
            </tr>
          </thead>
          <tbody>
            {recordings.map((one) => (
              <BatchRow
                key={one.detections.name}
                recording={one}
                footage={footage}
                objects={objects}
                known={isKnown(one)}
                busy={send.isPending}
                onChange={(changed) => change(one, changed)}
                onRemove={() => setRecordings(recordings.filter((other) => other !== one))}
              />
            ))}
          </tbody>
        </table>
      </div>
    </form>
  );
}
