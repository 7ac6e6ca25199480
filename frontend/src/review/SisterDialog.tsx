import type { TimelineTrack } from "../api/types";
import { CloseUp, type Setting } from "../scene/CloseUp";
import type { Spot } from "../scene/spots";
import { Button } from "../ui/Button";
import { Dialog } from "../ui/Dialog";
import type { Lineage } from "./lineage";
import type { Names } from "./names";
import { TrackName } from "./TrackName";
import { useFramesLoaded } from "./useScene";

const LISTED = 5;
/** A sister may be first seen this many frames from the mother's end, or from the daughter's start. */
const NEAR_FRAMES = 4;

interface Props extends Setting {
  videoId: string;
  mother: TimelineTrack;
  daughter: TimelineTrack;
  tracks: TimelineTrack[];
  lineage: Lineage;
  names: Names;
  onChoose: (sister: Spot) => void;
  onClose: () => void;
}

const apart = (a: Spot, b: Spot) => Math.hypot(a.x - b.x, a.y - b.y, (a.z ?? 0) - (b.z ?? 0));

/** A mother who has ended needs two daughters. Those that are already kin come first, and then the nearest. */
export function SisterDialog({
  videoId,
  mother,
  daughter,
  tracks,
  lineage,
  names,
  onChoose,
  onClose,
  ...setting
}: Props) {
  const isKin = ({ parent }: TimelineTrack) => parent > 0 && [mother.track, daughter.parent].includes(parent);
  const isNear = ({ first_frame }: TimelineTrack) =>
    [mother.last_frame, daughter.first_frame].some((frame) => Math.abs(first_frame - frame) <= NEAR_FRAMES);
  const possible = tracks.filter(
    (track) => track !== daughter && track.first_frame > mother.last_frame && (isKin(track) || isNear(track)),
  );
  const loadedAt = useFramesLoaded(videoId, [mother.last_frame, ...possible.map(({ first_frame }) => first_frame)]);
  const spotOf = ({ track }: TimelineTrack, frame: number) => loadedAt(frame).find((spot) => spot.track === track);
  const end = spotOf(mother, mother.last_frame);
  const found = possible
    .flatMap((track) => {
      const spot = spotOf(track, track.first_frame);
      return spot && end ? { track, spot, distance: apart(spot, end) } : [];
    })
    .sort((a, b) => Number(isKin(b.track)) - Number(isKin(a.track)) || a.distance - b.distance)
    .slice(0, LISTED);
  return (
    <Dialog title={`${names.full(mother.track)} divides into ${names.full(daughter.track)} and`} onClose={onClose}>
      {!possible.length && (
        <p className="muted">
          No other track starts there. If the other daughter is on a longer track, split that first. If there is only
          one, join it to the mother.
        </p>
      )}
      {found.map(({ track, spot }) => (
        <Button
          key={track.track}
          look="quiet"
          className="line pictured"
          onClick={() => {
            onChoose(spot);
            onClose();
          }}
        >
          <span className="thumb">
            <CloseUp spot={spot} {...setting} />
          </span>
          <TrackName track={track.track} names={names} />
          <span className="grow" />
          <span className="small number">
            From frame {spot.frame}
            {lineage.of(track.parent) && `, now a daughter of ${names.full(track.parent)}`}
          </span>
        </Button>
      ))}
    </Dialog>
  );
}
