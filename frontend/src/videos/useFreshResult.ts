import { useEffect, useRef } from "react";
import { useLocation } from "wouter";
import { cache, refresh } from "../api/cache";
import type { Video } from "../api/types";

/** Fetches a video's data again when other people's answers, a re-run, a new reading or recording have changed it. */
export function useFreshResult({ id, result, media, report }: Video) {
  const stamp = `${result?.created_at ?? ""} ${media?.status ?? ""} ${JSON.stringify(report)}`;
  const seen = useRef(stamp);
  useEffect(() => {
    if (seen.current !== stamp) void refresh("video", id);
    seen.current = stamp;
  }, [id, stamp]);

  // A screen loads its own data as it opens, which must not be newer than the figures beside it.
  const [location] = useLocation();
  useEffect(() => {
    void cache.invalidateQueries({ queryKey: ["video", id], exact: true }, { cancelRefetch: false });
  }, [id, location]);
}
