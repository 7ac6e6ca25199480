import { useQuery } from "@tanstack/react-query";
import { ChevronLeft, ChevronRight } from "lucide-react";
import { address, api, body } from "../api/client";
import { type Footage, frameUrl } from "../api/pictures";
import { ofVideo } from "../api/queries";
import type { Act } from "../outbox/outbox";
import { around } from "../scene/geometry";
import { type Spot, toSpot } from "../scene/spots";
import { Thumb } from "../scene/Thumb";
import { Key } from "../shortcuts/Help";
import { hint } from "../shortcuts/table";
import { Button, IconButton } from "../ui/Button";
import { chances, count } from "../ui/format";
import { Meter, Pending } from "../ui/states";
import type { Names } from "./names";
import type { DoubtMark } from "./span";
import { TrackName } from "./TrackName";

interface Context {
  videoId: string;
  footage: Footage | null;
  objectSize: number;
  names: Names;
  onShow: (spots: Spot[]) => void;
  onPost: (act: Act) => void;
}

function SpotButton({ spot, footage, objectSize, onClick }: Context & { spot: Spot; onClick: () => void }) {
  const side = Math.max(spot.w ?? 2 * objectSize, spot.h ?? 0) * 1.15;
  const region = around(spot, side, side);
  const label = `Show frame ${spot.frame}`;
  const filmed = footage && spot.frame >= footage.first && spot.frame <= footage.last;
  return (
    <button
      type="button"
      className="thumb"
      title={label}
      onClick={onClick}
      onMouseDown={(event) => event.preventDefault()}
    >
      {filmed ? (
        <Thumb url={address(frameUrl(footage, spot.frame, 128, region))} region={region} spot={spot} alt={label} />
      ) : (
        "Show"
      )}
    </button>
  );
}

function Outcomes({ mark, ...context }: Context & { mark: DoubtMark }) {
  const { videoId, names, onShow, onPost } = context;
  const query = { track: mark.track, first: mark.first, last: mark.last };
  const doubts = useQuery({
    queryKey: ["video", videoId, "doubts", query],
    queryFn: () => body(api.GET("/api/v1/videos/{video_id}/doubts", { params: { ...ofVideo(videoId), query } })),
  });
  const doubt = doubts.data?.items.find((item) => item.first_frame === mark.first);
  if (!doubt) return <Pending query={doubts} />;
  const origin = toSpot(doubt.origin);
  const shown = chances(doubt.outcomes.map(({ probability }) => probability));
  const confirm = (spot: Spot) =>
    onPost({ kind: "answer", videoId, a: origin.id, b: spot.id, answer: "same", source: "review" });
  return (
    <>
      <div className="row">
        <SpotButton spot={origin} onClick={() => onShow([origin])} {...context} />
        <div className="grow">
          <strong>
            <TrackName track={mark.track} names={names} />
          </strong>
          <span className="muted small">After frame {origin.frame} it goes on as:</span>
        </div>
      </div>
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
              <Button className={`compact ${spot ? "" : "absent"}`} onClick={() => spot && confirm(spot)}>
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
