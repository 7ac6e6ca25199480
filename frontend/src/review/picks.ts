import type { Spot } from "../scene/spots";

/** A detection that the user has picked. Its track is unknown until its frame has loaded. */
export type Picked = Pick<Spot, "id" | "frame" | "track" | "removedFrom">;

/** Reads `12@3,40@9`, as links from the history write it: detection ids with their frames. */
export function parsePicks(text = ""): Picked[] {
  return [...text.matchAll(/(\d+)@(-?\d+)/g)]
    .slice(0, 2)
    .map(([, id, frame]) => ({ id: Number(id), frame: Number(frame) }));
}

/** Picking one again drops it, and a third starts a new pair. */
export function togglePick(picks: Picked[], spot: Picked): Picked[] {
  if (picks.some(({ id }) => id === spot.id)) return picks.filter(({ id }) => id !== spot.id);
  return picks.length < 2 ? [...picks, spot] : [spot];
}
