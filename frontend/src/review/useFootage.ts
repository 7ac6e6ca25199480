import { useMemo, useState } from "react";
import { footageOf } from "../api/pictures";
import type { Media } from "../api/types";
import { useChannel } from "../scene/channel";
import { clamp } from "../scene/geometry";
import { slabAround, sliceOf } from "../scene/slabs";

/** The footage in the channel and slices that the person wants: at first, all the slices. */
export function useFootage(videoId: string, media: Media) {
  const channel = useChannel(videoId, media.channels);
  const [slice, setSlice] = useState<number | null>(null);
  const footage = useMemo(() => {
    const whole = footageOf(videoId, media);
    return whole && { ...whole, channel, slab: slabAround(whole, slice && Math.min(slice, whole.slices - 1)) };
  }, [videoId, media, channel, slice]);
  return {
    footage,
    showAll: () => setSlice(null),
    /** The first move goes to the slice of `z`, if there is one, or else to the middle. */
    move(by: 1 | -1, z: number | null | undefined) {
      const start = (footage && sliceOf(footage, z)) ?? Math.floor((media.slices - 1) / 2);
      setSlice((now) => (now === null ? start : clamp(now + by, 0, media.slices - 1)));
    },
  };
}
