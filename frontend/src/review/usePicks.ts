import { useState } from "react";
import type { Spot } from "../scene/spots";
import { type Picked, togglePick } from "./picks";
import { useFramesLoaded } from "./useScene";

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
