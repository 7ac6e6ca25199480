import { useState } from "react";
import type { Spot } from "../scene/spots";
import { useFramesLoaded } from "./useScene";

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

/** Up to two picked detections, by pointer or by keyboard. */
export function usePicks(videoId: string, initial: Picked[], spotsAt: (frame: number) => Spot[]) {
  const [{ chosen, kept }, set] = useState({ chosen: initial, kept: initial.length });
  const loadedAt = useFramesLoaded(
    videoId,
    chosen.map(({ frame }) => frame),
  );
  const replace = (picks: Picked[]) => set({ chosen: picks, kept: picks.length });
  return {
    /** With their tracks as they are now, where those are loaded. */
    picks: chosen.map((pick): Picked => loadedAt(pick.frame).find(({ id }) => id === pick.id) ?? pick),
    replace,
    toggle: (spot: Picked) => replace(togglePick(chosen, spot)),
    keep: () => replace(chosen),
    /** Moves the pick that has not been kept on to the frame's next detection. */
    cycle(frame: number) {
      const fixed = chosen.slice(0, kept < 2 ? kept : 0);
      const others = spotsAt(frame).filter((spot) => spot.id !== fixed[0]?.id);
      const next = others[(others.findIndex(({ id }) => id === chosen[fixed.length]?.id) + 1) % others.length];
      if (next) set({ chosen: [...fixed, next], kept: fixed.length });
    },
  };
}
