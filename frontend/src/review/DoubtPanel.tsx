import { useQuery } from "@tanstack/react-query";
import { ChevronLeft, ChevronRight } from "lucide-react";
import { api, body } from "../api/client";
import { ofVideo } from "../api/queries";
import type { Act } from "../outbox/outbox";
import type { Setting } from "../scene/CloseUp";
import { type Spot, toSpot } from "../scene/spots";
import { Key } from "../shortcuts/Help";
import { hint } from "../shortcuts/table";
import { Button, IconButton } from "../ui/Button";
import { chances, count } from "../ui/format";
import { Meter, Pending } from "../ui/states";
import { removing, settling } from "./fixes";
import type { Names } from "./names";
import type { DoubtMark } from "./span";
import { SpotButton } from "./SpotButton";
import { TrackName } from "./TrackName";

export interface Context extends Setting {
  videoId: string;
  names: Names;
  onShow: (spots: Spot[]) => void;
  onPost: (act: Act) => void;
}

function Outcomes({ mark, ...context }: Context & { mark: DoubtMark }) {
  const { videoId, names, onShow, onPost } = context;
  const query = { track: mark.track, first: mark.first, last: mark.last };
  const doubts = useQuery({
    queryKey: ["video", videoId, "doubts", query],
    queryFn: () => body(api.GET("/api/v1/videos/{video_id}/doubts", { params: { ...ofVideo(videoId), query } })),
  });
  const doubt = doubts.data?.items.find((item) => item.first_frame === mark.first && item.last_frame === mark.last);
  if (!doubt) return <Pending query={doubts} />;
  const origin = toSpot(doubt.origin);
  const shown = chances(doubt.outcomes.map(({ probability }) => probability));
  const mixed = doubt.kind === "mixed_pose";
  return (
    <>
      <div className="row">
        <SpotButton spot={origin} onClick={() => onShow([origin])} {...context} />
        <div className="grow">
          <strong>
            <TrackName track={mark.track} names={names} />
          </strong>
          <span className="muted small">
            {mixed
              ? `Its pose in frame ${origin.frame} seems to be made of two animals’ parts.`
              : `After frame ${origin.frame} it goes on as:`}
          </span>
        </div>
      </div>
      {mixed && <Button onClick={() => onPost(removing(videoId, doubt))}>Remove this pose</Button>}
      <ul className="list outcomes" aria-label="Outcomes">
        {doubt.outcomes.map(({ probability, spot: placed }, index) => {
          const spot = placed && toSpot(placed);
          return (
            <li key={spot?.id ?? "end"} className="row">
              {spot ? (
                <SpotButton spot={spot} onClick={() => onShow([origin, spot])} {...context} />
              ) : (
                <span className="thumb absent" />
              )}
              <div className="grow stack outcome">
                <div className="row">
                  <span className="grow">
                    {spot ? <TrackName track={spot.track ?? 0} names={names} /> : "Not seen again"}
                  </span>
                  <strong className="number">{shown[index]}</strong>
                </div>
                <Meter value={probability} label="How sure" />
                {spot && <span className="muted small number">in frame {spot.frame}</span>}
              </div>
              <Button className="compact" onClick={() => onPost(settling(videoId, doubt, spot))}>
                This one
              </Button>
            </li>
          );
        })}
      </ul>
    </>
  );
}

interface Props extends Context {
  doubts: DoubtMark[];
  current: DoubtMark | undefined;
  onStep: (by: 1 | -1) => void;
}

/** The doubt in hand, with its competing outcomes. */
export function DoubtPanel({ doubts, current, onStep, ...context }: Props) {
  if (!doubts.length) return <p className="muted">No identity is in doubt.</p>;
  return (
    <div className="stack tight">
      <div className="row">
        <span className="grow muted number">
          {current ? `Doubt ${doubts.indexOf(current) + 1} of ${doubts.length}` : count(doubts.length, "doubt")}
        </span>
        <IconButton icon={ChevronLeft} label={hint("previousDoubt")} onClick={() => onStep(-1)} />
        <IconButton icon={ChevronRight} label={hint("nextDoubt")} onClick={() => onStep(1)} />
      </div>
      {current ? (
        <Outcomes mark={current} {...context} />
      ) : (
        <p className="muted">
          Press <Key action="nextDoubt" /> to jump to the next place where an identity is in doubt.
        </p>
      )}
    </div>
  );
}
