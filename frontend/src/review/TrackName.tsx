import type { Names } from "./names";

export function TrackName({ track, names }: { track: number; names: Names }) {
  return (
    <span className="row track-name">
      <span className="swatch" style={{ background: names.colour(track) }} />
      <span className="clip-text">{names.full(track)}</span>
    </span>
  );
}
