import { queryOptions, useQuery } from "@tanstack/react-query";
import { useMemo } from "react";
import { POLL_MS } from "../api/cache";
import { api, body } from "../api/client";
import { ofVideo } from "../api/queries";
import type { components } from "../api/schema";
import type { TimelineTrack } from "../api/types";
import { trackColour } from "../scene/palette";

export type Placed = components["schemas"]["PlacedName"];

/** How each track is known on screen. */
export interface Names {
  /** The name that someone gave the track, and the detection that it is pinned to. */
  given: (track: number) => Placed | undefined;
  /** For sentences and lists. */
  full: (track: number) => string;
  /** For labels on a picture. */
  short: (track: number) => string;
  colour: (track: number) => string;
  matches: (track: number, search: string) => boolean;
  /** Groups of names that are on one track. */
  met: Placed[][];
  /** Names whose detections are on no track. */
  stray: Placed[];
}

const LONGEST_LABEL = 16;

const namesQuery = (videoId: string) =>
  queryOptions({
    queryKey: ["video", videoId, "names"],
    queryFn: () => body(api.GET("/api/v1/videos/{video_id}/names", { params: ofVideo(videoId) })),
    refetchInterval: POLL_MS,
  });

function namesOf(placed: Placed[], tracks: TimelineTrack[]): Names {
  const summaries = new Map(tracks.map((summary) => [summary.track, summary]));
  const byTrack = new Map<number, Placed[]>();
  for (const name of placed) byTrack.set(name.track, [...(byTrack.get(name.track) ?? []), name]);
  const stray = byTrack.get(0) ?? [];
  byTrack.delete(0);
  const given = (track: number) => byTrack.get(track)?.at(-1);
  const known = (track: number) => given(track)?.name ?? summaries.get(track)?.name_in_file;
  const full = (track: number) => known(track) ?? (track ? `Track ${track}` : "No track");
  return {
    given,
    full,
    short(track) {
      const name = known(track) ?? String(track);
      return name.length > LONGEST_LABEL ? `${name.slice(0, LONGEST_LABEL - 1)}…` : name;
    },
    colour: (track) => trackColour(track, summaries.get(track)?.colour),
    matches: (track, search) => `${full(track)} ${track}`.toLowerCase().includes(search.toLowerCase()),
    met: [...byTrack.values()].filter((names) => names.length > 1),
    stray,
  };
}

export function useNames(videoId: string, tracks: TimelineTrack[]): Names {
  const { data } = useQuery(namesQuery(videoId));
  return useMemo(() => namesOf(data?.items ?? [], tracks), [data, tracks]);
}
