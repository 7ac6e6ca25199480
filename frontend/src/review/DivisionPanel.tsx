import { useQuery } from "@tanstack/react-query";
import { ChevronLeft, ChevronRight } from "lucide-react";
import { api, body } from "../api/client";
import { ofVideo } from "../api/queries";
import { toSpot } from "../scene/spots";
import { Key } from "../shortcuts/Help";
import { hint } from "../shortcuts/table";
import { Button, IconButton } from "../ui/Button";
import { chance, count } from "../ui/format";
import { Meter, Pending } from "../ui/states";
import type { Context } from "./DoubtPanel";
import { descending, orphaning } from "./fixes";
import { isDoubtful, type Lineage } from "./lineage";
import { SpotButton } from "./SpotButton";
import { TrackName } from "./TrackName";

function Daughters({ mother, ...context }: Context & { mother: number }) {
  const { videoId, names, onShow, onPost } = context;
  const params = { ...ofVideo(videoId), query: { mother } };
  const found = useQuery({
    queryKey: ["video", videoId, "divisions", mother],
    queryFn: () => body(api.GET("/api/v1/videos/{video_id}/divisions", { params })),
  });
  const division = found.data?.items[0];
  if (!division) return <Pending query={found} />;
  const origin = toSpot(division.origin);
  return (
    <>
      <div className="row">
        <SpotButton spot={origin} onClick={() => onShow([origin])} {...context} />
        <div className="grow stack outcome">
          <div className="row">
            <strong className="grow">
              <TrackName track={mother} names={names} />
            </strong>
            <strong className="number">{chance(division.probability)}</strong>
          </div>
          <Meter value={division.probability} label="How sure" />
          <span className="muted small">After frame {origin.frame} it divides into:</span>
        </div>
      </div>
      <ul className="list outcomes" aria-label="Daughters">
        {division.born.map(toSpot).map((spot) => (
          <li key={spot.id} className="row">
            <SpotButton spot={spot} onClick={() => onShow([origin, spot])} {...context} />
            <span className="grow">
              <TrackName track={spot.track ?? 0} names={names} />
            </span>
            <Button
              className="compact"
              title="It is a daughter"
              onClick={() => onPost(descending(videoId, origin, spot))}
            >
              Right
            </Button>
            <Button
              className="compact"
              title="It is not a daughter: the mother goes on as the other one"
              onClick={() => onPost(orphaning(videoId, spot))}
            >
              Detach
            </Button>
          </li>
        ))}
      </ul>
    </>
  );
}

interface Props extends Context {
  lineage: Lineage;
  mother: number | undefined;
  onStep: (by: 1 | -1) => void;
}

/** The division in hand. */
export function DivisionPanel({ lineage: { mothers }, mother, onStep, ...context }: Props) {
  const doubtful = mothers.filter(isDoubtful).length;
  return (
    <div className="stack tight">
      <div className="row">
        <span className="grow muted number">
          {count(mothers.length, "division")}, {doubtful ? doubtful.toLocaleString("en") : "none"} in doubt
        </span>
        <IconButton icon={ChevronLeft} label={hint("previousDoubt")} disabled={!doubtful} onClick={() => onStep(-1)} />
        <IconButton icon={ChevronRight} label={hint("nextDoubt")} disabled={!doubtful} onClick={() => onStep(1)} />
      </div>
      {mother === undefined ? (
        <p className="muted">
          Click a division in the tree
          {doubtful > 0 && (
            <>
              , or press <Key action="nextDoubt" /> for the next that is in doubt
            </>
          )}
          . To add or move one, pick the mother and a daughter, and press <Key action="parent" />.
        </p>
      ) : (
        <Daughters mother={mother} {...context} />
      )}
    </div>
  );
}
