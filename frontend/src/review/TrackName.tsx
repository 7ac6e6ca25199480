import { trackColour } from "../scene/palette";
import type { Names } from "./names";

export function TrackName({ track, names }: { track: number; names: Names }) {
  return (
    <span className="row track-name">
      <span className="swatch" style={{ background: trackColour(track) }} />
      <span className="clip-text">{names.full(track)}</span>
    </span>
  );
}
