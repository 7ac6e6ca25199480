import { keepPreviousData, useQuery } from "@tanstack/react-query";
import { CircleCheck, Upload } from "lucide-react";
import { Fragment, type ReactNode, useState } from "react";
import { Link } from "wouter";
import { api, body } from "../api/client";
import { ofVideo } from "../api/queries";
import type { Result, Video } from "../api/types";
import { TryK33 } from "../demo/TryK33";
import { Button } from "../ui/Button";
import { count } from "../ui/format";
import { Pending, State } from "../ui/states";
import { describeAccuracy } from "./trust";

const SHOWN = 8;

function Ending({ video, result, onGoOn }: { video: Video; result: Result; onGoOn: () => void }) {
  const params = { ...ofVideo(video.id), query: { limit: SHOWN } };
  const changes = useQuery({
    queryKey: ["video", video.id, "first changes", result.revision],
    queryFn: () => body(api.GET("/api/v1/videos/{video_id}/changes", { params })),
    placeholderData: keepPreviousData,
  });
  if (!changes.data) return <Pending query={changes} />;
  const { items, total } = changes.data;
  const actions = (
    <>
      {result.questions > 0 && <Button onClick={onGoOn}>Keep answering</Button>}
      <Link className="button" href={`/videos/${video.id}/review/changes`}>
        Watch the result
      </Link>
      {video.role === "lead" && <TryK33 projectId={video.project_id} />}
      {video.role === "lead" && (
        <Link className="button primary" href={`/projects/${video.project_id}/upload`}>
          <Upload /> Upload your own file
        </Link>
      )}
    </>
  );
  return (
    <State icon={CircleCheck} title="That is the demo done" actions={actions}>
      <p className="muted">
        After {count(video.answers, "answer")}, Unswap has made {count(total, "change")} to the other tracker’s file.{" "}
        Its identities are now estimated to be {describeAccuracy(result.outlook)} right.
        {!result.outlook.done && ` ${result.advice.text}`}
      </p>
      <dl className="facts number" style={{ textAlign: "left" }}>
        {items.map(({ first, last, description }, place) => (
          <Fragment key={place}>
            <dt>
              Frames {first.frame} to {last.frame}
            </dt>
            <dd>{description}</dd>
          </Fragment>
        ))}
      </dl>
      {total > SHOWN && <p className="muted small">and {total - SHOWN} more</p>}
    </State>
  );
}

/** Takes the place of the demo's questions once it is fine to stop, or none is left. */
export function UntilDemoEnds({ video, children }: { video: Video; children: ReactNode }) {
  const [goesOn, setGoesOn] = useState(false);
  const { demo, result, answers } = video;
  const isOver = result && (result.advice.tone === "good" || (result.advice.tone !== "bad" && !result.questions));
  if (!demo || video.outdated || !isOver || !answers || result.changes === null || (goesOn && result.questions))
    return children;
  return <Ending video={video} result={result} onGoOn={() => setGoesOn(true)} />;
}
