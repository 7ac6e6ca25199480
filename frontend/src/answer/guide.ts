/** The marks that lead up to a question's doubt, and away from it. */
import type { Clip } from "../api/types";
import { type Spot, toSpot } from "../scene/spots";
import type { SideName } from "./questionMedia";

export type Guide = NonNullable<Clip["guide"]>;

/** Null wherever the object must be followed by eye. */
export function markAt({ marked }: Pick<Guide, "marked">, frame: number): { name: SideName; spot: Spot } | null {
  for (const { side, frames, positions, sizes } of marked) {
    const after = frames.findIndex((held) => held >= frame);
    const before = frames[after] === frame ? after : after - 1;
    const [from, to] = [frames[before], frames[after]];
    if (from === undefined || to === undefined) continue;
    const share = to > from ? (frame - from) / (to - from) : 0;
    const mix = (rows: number[][]) =>
      (rows[before] ?? []).map((value, axis) => value + share * ((rows[after]?.[axis] ?? value) - value));
    return { name: side, spot: toSpot({ detection: -1, frame, position: mix(positions), size: sizes && mix(sizes) }) };
  }
  return null;
}
