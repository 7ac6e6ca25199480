import { useState } from "react";
import type { TimelineTrack } from "../api/types";
import { Button } from "../ui/Button";
import { Dialog } from "../ui/Dialog";
import { onValues } from "../ui/form";
import type { Names } from "./names";
import { TrackName } from "./TrackName";

const LISTED = 8;

interface Props {
  what: string;
  tracks: TimelineTrack[];
  names: Names;
  frame: number;
  onChoose: (track: number) => void;
  onClose: () => void;
}

/** Chooses the animal that a stretch belongs to: named ones first, and then those nearest in time. */
export function GiveDialog({ what, tracks, names, frame, onChoose, onClose }: Props) {
  const [search, setSearch] = useState("");
  const away = ({ first_frame, last_frame }: TimelineTrack) => Math.max(first_frame - frame, frame - last_frame, 0);
  const exact = (track: number) => [String(track), names.full(track).toLowerCase()].includes(search);
  const rank = ({ track }: TimelineTrack) => (exact(track) ? 0 : names.given(track) ? 1 : 2);
  const found = tracks
    .filter(({ track }) => names.matches(track, search))
    .sort((a, b) => rank(a) - rank(b) || away(a) - away(b))
    .slice(0, LISTED);
  const choose = (chosen: TimelineTrack | undefined) => {
    if (!chosen) return;
    onChoose(chosen.track);
    onClose();
  };
  return (
    <Dialog title={`Give ${what} to`} onClose={onClose}>
      <form className="stack tight" onSubmit={onValues(() => choose(found[0]))}>
        <input
          aria-label="Find a track"
          placeholder="A name or number. Enter takes the first."
          onChange={(event) => setSearch(event.target.value.trim().toLowerCase())}
        />
        {!found.length && <p className="muted">No such track.</p>}
        {found.map((item) => (
          <Button key={item.track} look="quiet" className="line" onClick={() => choose(item)}>
            <TrackName track={item.track} names={names} />
            <span className="small number">
              Frames {item.first_frame}–{item.last_frame}
            </span>
          </Button>
        ))}
      </form>
    </Dialog>
  );
}
