import { queryOptions, useQueries } from "@tanstack/react-query";
import { useEffect, useMemo } from "react";
import { cache } from "../api/cache";
import { fetchSpots, type Footage, frameUrl, packUrl } from "../api/pictures";
import { Film } from "../scene/Film";
import type { Reel } from "../scene/playhead";
import { byFrame, type Spot } from "../scene/spots";
import { useFilmError } from "../scene/useFilmError";
import { usePicture } from "../scene/usePicture";
import { usePlayer } from "../scene/usePlayer";

/** Detections and pictures are fetched in aligned chunks of this many frames, only around the playhead. */
const CHUNK = 32;
const AHEAD = 2;
const STILL_WIDTH = 2560;

const chunkOf = (frame: number) => Math.floor(frame / CHUNK);

const chunkQuery = (videoId: string, chunk: number) =>
  queryOptions({
    queryKey: ["video", videoId, "detections", chunk],
    queryFn: async ({ signal }) =>
      byFrame(await fetchSpots(videoId, { first: chunk * CHUNK, last: (chunk + 1) * CHUNK - 1 }, signal)),
    staleTime: 10_000,
    gcTime: 10_000,
    refetchInterval: ({ state }) => state.status === "error" && 3000,
  });

/** Keeps these frames' detections loaded, wherever the playhead is. */
export function useFramesLoaded(videoId: string, frames: number[]) {
  const chunks = useQueries({ queries: [...new Set(frames.map(chunkOf))].map((chunk) => chunkQuery(videoId, chunk)) });
  return (frame: number): Spot[] => chunks.map(({ data }) => data?.get(frame)).find(Boolean) ?? [];
}

function packOf(footage: Footage, chunk: number) {
  const [first, last] = [Math.max(chunk * CHUNK, footage.first), Math.min((chunk + 1) * CHUNK - 1, footage.last)];
  return first <= last ? { first, last, url: packUrl(footage, first, last) } : null;
}

/** Keeps the film loaded from `chunk` on, in order, which lets the server's decoder run straight through. */
function useReadAhead(film: Film | null, footage: Footage | null, chunk: number, playing: boolean) {
  useEffect(() => () => film?.clear(), [film]);
  useEffect(() => {
    if (!film || !footage) return;
    film.keepOnly((chunk - 1) * CHUNK, (chunk + AHEAD) * CHUNK);
    const packs = Array.from({ length: playing ? AHEAD + 1 : 1 }, (_, ahead) => packOf(footage, chunk + ahead) ?? []);
    // While scrubbing, the playhead leaves most chunks before they are worth fetching.
    return film.loadInOrder(packs.flat(), playing ? 0 : 400);
  }, [film, footage, chunk, playing]);
}

/** The player of the review screen, with the picture and detections at its playhead. */
export function useScene(videoId: string, footage: Footage | null, reel: Reel, startFrame: number) {
  const film = useMemo(() => footage && new Film(footage.extent), [footage]);
  const chunkAt = (frame: number) => cache.getQueryData(chunkQuery(videoId, chunkOf(frame)).queryKey);
  const inVideo = (frame: number) => footage !== null && frame >= footage.first && frame <= footage.last;

  const player = usePlayer(reel, { frame: startFrame, playing: false, speed: 1 }, (frame): number | null => {
    if (!chunkAt(frame)) return null;
    const pack = footage && inVideo(frame) && packOf(footage, chunkOf(frame));
    if (!pack || !film || film.get(frame) || film.isWhole(pack)) return frame;
    void film.load(pack);
    return null;
  });

  const chunk = chunkOf(player.frame);
  useReadAhead(film, footage, chunk, player.playing);
  const nearby = [chunk, chunk - 1, chunk + 1, ...(player.playing ? [chunk + AHEAD] : [])];
  const wanted = nearby.filter((index) => index >= chunkOf(reel.first) && index <= chunkOf(reel.last));
  const chunks = useQueries({ queries: wanted.map((index) => chunkQuery(videoId, index)) });

  const stillUrl = footage && inVideo(player.frame) ? frameUrl(footage, player.frame, STILL_WIDTH) : null;
  const picture = usePicture(film, player.frame, player.playing, stillUrl);
  const frame = picture?.frame ?? player.frame;
  const filmError = useFilmError(film);
  return {
    player,
    picture,
    /** The frame on the screen, which trails the playhead while its picture loads. */
    frame,
    spotsAt: (at: number): Spot[] => chunkAt(at)?.get(at) ?? [],
    loading:
      player.stalled ||
      chunks[0]?.isPending === true ||
      (film !== null && !player.playing && picture?.frame !== player.frame),
    error: chunks[0]?.error ?? filmError,
  };
}

export type Scene = ReturnType<typeof useScene>;
