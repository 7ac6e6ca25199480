import { X } from "lucide-react";
import type { Act } from "../outbox/outbox";
import { Key } from "../shortcuts/Help";
import { hint } from "../shortcuts/table";
import { useShortcuts } from "../shortcuts/useShortcuts";
import { Button, IconButton } from "../ui/Button";
import type { Names } from "./names";
import { TrackName } from "./TrackName";
import type { Picked } from "./usePicks";

interface Props {
  videoId: string;
  picks: Picked[];
  frame: number;
  names: Names;
  onSeek: (frame: number) => void;
  onClear: () => void;
  onPost: (act: Act) => void;
}

/** The picked detections, and what can be said of them. */
export function PickCard({ videoId, picks, frame, names, onSeek, onClear, onPost }: Props) {
  const [a, b] = picks;
  // Two detections in one frame are different objects by definition.
  const state = (answer: "same" | "different") =>
    a && b && a.frame !== b.frame
      ? () => onPost({ kind: "answer", videoId, a: a.id, b: b.id, answer, source: "review" })
      : undefined;
  const [trackA, trackB] = [a?.track, b?.track];
  const swap =
    trackA && trackB && trackA !== trackB ? () => onPost({ kind: "swap", videoId, trackA, trackB, frame }) : undefined;
  const [same, different] = [state("same"), state("different")];
  useShortcuts({ pickedSame: same, pickedDifferent: different, swap, clearPicks: onClear });

  if (!a) return <p className="picks muted small">Click two detections, in any frames, to correct their identities.</p>;
  return (
    <section className="picks stack tight" aria-label="Picked detections">
      {picks.map((pick, index) => (
        <div key={pick.id} className="row">
          <span className={`tag tag-${index ? "B" : "A"}`}>{index ? "B" : "A"}</span>
          <span className="grow">{pick.track !== undefined && <TrackName track={pick.track} names={names} />}</span>
          <Button look="quiet" className="compact number" onClick={() => onSeek(pick.frame)}>
            Frame {pick.frame}
          </Button>
        </div>
      ))}
      <div className="row">
        {!b && <span className="grow muted small">Now pick a second, in any frame.</span>}
        {same && (
          <>
            <Button className="grow" onClick={same}>
              Same <Key action="pickedSame" />
            </Button>
            <Button className="grow" onClick={different}>
              Different <Key action="pickedDifferent" />
            </Button>
          </>
        )}
        {b && !same && <span className="grow muted small">These are in one frame, so they are different.</span>}
        <IconButton icon={X} label={hint("clearPicks")} onClick={onClear} />
      </div>
      {swap && (
        <Button onClick={swap}>
          Swap tracks from frame {frame} on <Key action="swap" />
        </Button>
      )}
    </section>
  );
}
