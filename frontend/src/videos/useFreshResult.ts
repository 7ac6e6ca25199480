import { useEffect, useRef } from "react";
import { refresh } from "../api/cache";
import type { Video } from "../api/types";

/** Fetches a video's data again when other people's answers, a re-run or a new recording have changed it. */
export function useFreshResult({ id, result, media }: Video) {
  const stamp = `${result?.created_at ?? ""} ${media?.status ?? ""}`;
  const seen = useRef(stamp);
  useEffect(() => {
    if (seen.current !== stamp) void refresh("video", id);
    seen.current = stamp;
  }, [id, stamp]);
}
