import { useEffect, useState } from "react";
import { useChannel } from "../scene/channel";
import { loadQuestionMedia, type QuestionMedia } from "./questionMedia";

/** So that a held key fetches only where it stops. */
const SETTLE_MS = 60;

/** A question's pictures in the channel and at the depth that the person wants. The old stay until the new have come. */
export function usePlanes(first: QuestionMedia) {
  const { videoId = "", channels = 1, slices = 1, channel: firstChannel = null } = first.filmed?.footage ?? {};
  const channel = useChannel(videoId, channels);
  const [depth, setDepth] = useState<number | null>(null);
  const [other, setOther] = useState<QuestionMedia>();
  const [error, setError] = useState<Error>();
  const asFirst = depth === null && channel === firstChannel;

  useEffect(() => {
    if (asFirst) return;
    let wanted = true;
    const { a, b, guide } = first.clip;
    const load = () =>
      loadQuestionMedia({ video_id: videoId, a: a.detection, b: b.detection }, guide !== null, depth).then(
        (media) => {
          if (!wanted) return;
          setOther(media);
          setError(undefined);
        },
        (failure: unknown) => wanted && setError(failure as Error),
      );
    const timer = setTimeout(() => void load(), SETTLE_MS);
    return () => {
      wanted = false;
      clearTimeout(timer);
    };
  }, [first, videoId, asFirst, channel, depth]);
  useEffect(() => () => other?.filmed?.film.clear(), [other]);
  if (asFirst && other) setOther(undefined);

  // It stops when the clip's last slice has reached the top, or its first the bottom.
  const middle = Math.floor((slices - 1) / 2);
  const [top = middle, bottom = middle] = first.clip.slices ?? [];
  const onMove = (by: 1 | -1) =>
    setDepth((now) =>
      now === null && !first.clip.slices ? 0 : Math.min(Math.max((now ?? 0) + by, -bottom), slices - 1 - top),
    );
  const moves = { onMove, onReset: () => setDepth(null), error: asFirst ? undefined : error };
  return { media: other ?? first, moves };
}

export type Moves = ReturnType<typeof usePlanes>["moves"];
