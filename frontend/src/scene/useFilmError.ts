import { useCallback, useSyncExternalStore } from "react";
import type { Film } from "./Film";

/** Why some of a film's frames have not come. */
export function useFilmError(film: Film | null): Error | null {
  const subscribe = useCallback((watcher: () => void) => film?.subscribe(watcher) ?? (() => undefined), [film]);
  return useSyncExternalStore(subscribe, () => film?.error ?? null);
}
