import { useQuery } from "@tanstack/react-query";
import { Route, Switch } from "wouter";
import { AnswerScreen } from "../answer/AnswerScreen";
import { ApiError } from "../api/errors";
import { videoQuery } from "../api/queries";
import type { Video } from "../api/types";
import { ReviewScreen } from "../review/ReviewScreen";
import { Pending } from "../ui/states";
import { DraftScreen } from "../upload/DraftScreen";
import { UntilDemoEnds } from "../videos/DemoEnding";
import { Outdated } from "../videos/Outdated";
import { Overview } from "../videos/Overview";
import { useFreshResult } from "../videos/useFreshResult";
import { Waiting } from "../videos/Waiting";
import { Warnings } from "../videos/Warnings";
import { Missing } from "./Missing";
import { NavLink, Shell } from "./Shell";

function Screens({ video }: { video: Video }) {
  useFreshResult(video);
  if (video.status === "draft" && video.role === "lead") return <DraftScreen video={video} />;
  // Questions wait for the video, or the first few would come without pictures.
  const answerable = video.result && video.media?.status !== "indexing";
  return (
    <Switch>
      <Route path="/videos/:id/answer">
        {answerable ? (
          <UntilDemoEnds video={video}>
            <AnswerScreen scope={{ kind: "video", id: video.id }} />
          </UntilDemoEnds>
        ) : (
          <Waiting video={video} />
        )}
      </Route>
      <Route path="/videos/:id/review/:picks?">
        {({ picks }) => (
          <>
            <Outdated video={video} />
            <Warnings video={video} />
            {video.result ? <ReviewScreen video={video} picks={picks} /> : <Waiting video={video} />}
          </>
        )}
      </Route>
      <Route>
        <Overview video={video} />
      </Route>
    </Switch>
  );
}

export function VideoRoutes({ id }: { id: string }) {
  const query = useQuery(videoQuery(id));
  const video = query.data;
  const gone = query.error instanceof ApiError && query.error.status === 404;
  if (gone || !video)
    return <Shell title={undefined}>{gone ? <Missing what="video" /> : <Pending query={query} />}</Shell>;
  const root = `/videos/${id}`;
  const bar = (
    <>
      <span className="muted">/</span>
      <span className="crumb clip-text">{video.name}</span>
      {video.status !== "draft" && (
        <nav aria-label="Video">
          <NavLink href={root}>Overview</NavLink>
          <NavLink href={`${root}/answer`}>Answer</NavLink>
          <NavLink href={`${root}/review`} pattern={`${root}/review/:picks?`}>
            Review
          </NavLink>
        </nav>
      )}
    </>
  );
  return (
    <Shell title={video.name} home={`/projects/${video.project_id}`} bar={bar}>
      <Screens video={video} />
    </Shell>
  );
}
