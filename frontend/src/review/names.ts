import { queryOptions, useQuery } from "@tanstack/react-query";
import { useMemo } from "react";
import { POLL_MS } from "../api/cache";
import { api, body } from "../api/client";
import { ofVideo } from "../api/queries";

export interface Names {
  /** The name that someone gave the track, and the detection that it is pinned to. */
  given: (track: number) => { name: string; detection: number } | undefined;
  /** For sentences and lists. */
  full: (track: number) => string;
  /** For labels on a picture. */
  short: (track: number) => string;
}

const LONGEST_LABEL = 16;

const namesQuery = (videoId: string) =>
  queryOptions({
    queryKey: ["video", videoId, "names"],
    queryFn: () => body(api.GET("/api/v1/videos/{video_id}/names", { params: ofVideo(videoId) })),
    refetchInterval: POLL_MS,
  });

export function useNames(videoId: string): Names {
  const { data } = useQuery(namesQuery(videoId));
  return useMemo(() => {
    const byTrack = new Map(data?.items.filter((item) => item.track).map((item) => [item.track, item]));
    return {
      given: (track) => byTrack.get(track),
      full: (track) => byTrack.get(track)?.name ?? (track ? `Track ${track}` : "No track"),
      short(track) {
        const name = byTrack.get(track)?.name ?? String(track);
        return name.length > LONGEST_LABEL ? `${name.slice(0, LONGEST_LABEL - 1)}…` : name;
      },
    };
  }, [data]);
}
