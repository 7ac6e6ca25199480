import { CloseUp, type Setting } from "../scene/CloseUp";
import type { Spot } from "../scene/spots";

export function SpotButton({ spot, onClick, ...setting }: Setting & { spot: Spot; onClick: () => void }) {
  return (
    <button
      type="button"
      className="thumb"
      title={`Show frame ${spot.frame}`}
      onClick={onClick}
      onMouseDown={(event) => event.preventDefault()}
    >
      <CloseUp spot={spot} {...setting} />
    </button>
  );
}
