/** The channel that this person looks at in each video, which is kept from one visit to the next. */
import { useSyncExternalStore } from "react";

const keyOf = (videoId: string) => `unswap.channel.${videoId}`;
const listeners = new Set<() => void>();

/** From 0, or null for all of them merged. The footage may have been replaced by one with fewer `channels`. */
export function chosenChannel(videoId: string, channels = Infinity): number | null {
  const kept = localStorage.getItem(keyOf(videoId));
  return kept !== null && channels > 1 && Number(kept) < channels ? Number(kept) : null;
}

export function chooseChannel(videoId: string, channel: number | null) {
  if (channel === null) localStorage.removeItem(keyOf(videoId));
  else localStorage.setItem(keyOf(videoId), String(channel));
  for (const listener of listeners) listener();
}

function subscribe(listener: () => void) {
  listeners.add(listener);
  return () => listeners.delete(listener);
}

export function useChannel(videoId: string, channels: number): number | null {
  return useSyncExternalStore(subscribe, () => chosenChannel(videoId, channels));
}
