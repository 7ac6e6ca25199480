/** Everything that is shown for one question. */
import { cache } from "../api/cache";
import { api, body } from "../api/client";
import { fetchSpots, type Footage, footageOf, fromCorners } from "../api/pictures";
import { mediaQuery, ofVideo } from "../api/queries";
import type { Clip, Question } from "../api/types";
import { chosenChannel } from "../scene/channel";
import { Film, type Pack } from "../scene/Film";
import type { Rect } from "../scene/geometry";
import type { Jpeg } from "../scene/pack";
import type { Slab } from "../scene/slabs";
import { boundsOf, byFrame, type Spot, toSpot } from "../scene/spots";
import { decode, fetchJpeg, type Picture } from "../scene/usePicture";

export type SideName = "A" | "B";

export interface Side {
  name: SideName;
  spot: Spot;
  region: Rect;
  spacing: number | null;
  slab: Slab;
  /** Null with no video, or if the video lacks the frame. */
  crop: ImageBitmap | null;
  whole: ImageBitmap | null;
}

export interface Filmed {
  footage: Footage;
  film: Film;
  pack: Pack;
  /** The clip's first picture, decoded, so that it appears together with the stills. */
  poster: Picture;
}

/** The detections around the pair, which stand in for a video. They carry no track: that is the tracker's guess. */
export interface Nearby {
  frames: number[];
  spots: Map<number, Spot[]>;
  bounds: Rect;
}

export interface QuestionMedia {
  clip: Clip;
  sides: [Side, Side];
  filmed: Filmed | null;
  nearby: Nearby | null;
}

/** A long gap is thinned to about this many frames. */
const MOST_FRAMES = 300;
/** This many of its doubts are fetched in more detail. */
const MOST_DOUBTS = 8;
export const ECHO_FRAMES = 12;

/** The pictures of one frame are fetched in turn: asked for at once, each would cost the server a seek of its own. */
async function loadSide(name: SideName, side: Clip["a"], posterUrl: string | null): Promise<[Side, Jpeg | null]> {
  const jpegs: (Jpeg | null)[] = [];
  for (const url of [side.crop_url, side.frame_url, posterUrl]) jpegs.push(url ? await fetchJpeg(url) : null);
  const [cropJpeg, wholeJpeg, poster = null] = jpegs;
  const [crop = null, whole = null] = await Promise.all([cropJpeg && decode(cropJpeg), wholeJpeg && decode(wholeJpeg)]);
  return [
    {
      name,
      spot: toSpot(side),
      region: fromCorners(side.region),
      spacing: side.spacing,
      slab: side.slices,
      crop,
      whole,
    },
    poster,
  ];
}

async function loadNearby(videoId: string, clip: Clip): Promise<Nearby> {
  const [first, last] = [clip.first_frame, clip.last_frame];
  const step = Math.ceil((last - first + 1) / MOST_FRAMES);
  const ends = [clip.a, clip.b].map(({ frame }) => ({ first: frame - ECHO_FRAMES, last: frame + ECHO_FRAMES }));
  const doubts = (clip.guide?.doubts ?? []).slice(0, MOST_DOUBTS).map(({ first, last }) => ({
    first: first - Math.ceil(clip.fps),
    last: last + Math.ceil(clip.fps),
    step: clip.guide?.step,
  }));
  const windows = [{ first, last, step }, ...(step > 1 ? [...ends, ...doubts] : [])];
  const found = (await Promise.all(windows.map((window) => fetchSpots(videoId, window)))).flat();
  const unique = new Map(found.map((spot) => [spot.id, { ...spot, track: undefined, identity: undefined }]));
  const spots = byFrame([...unique.values()]);
  return { spots, frames: [...spots.keys()].sort((x, y) => x - y), bounds: boundsOf(found) };
}

/** The footage that `pictureUrl` is from, which is seldom newer than the one already known. */
async function findFootage(videoId: string, pictureUrl: string): Promise<Footage | null> {
  const query = mediaQuery(videoId);
  const known = cache.getQueryData(query.queryKey);
  const current = known?.version === new URL(pictureUrl, location.href).searchParams.get("v");
  return footageOf(videoId, current ? known : await cache.query({ ...query, staleTime: 0 }));
}

async function channelOf(videoId: string): Promise<number | null> {
  if (chosenChannel(videoId) === null) return null;
  return chosenChannel(videoId, (await cache.query(mediaQuery(videoId))).channels);
}

/**
 * Resolves once the whole screen can be drawn. The rest of the clip is fetched later, by `filmed.film.load`.
 * In a stack, `depth` moves the slices that are shown away from those of the objects.
 */
export async function loadQuestionMedia(
  { video_id, a, b }: Pick<Question, "video_id" | "a" | "b">,
  guided = false,
  depth: number | null = null,
): Promise<QuestionMedia> {
  const channel = await channelOf(video_id);
  const params = { ...ofVideo(video_id), query: { a, b, guided, channel, depth } };
  const clip = await body(api.GET("/api/v1/videos/{video_id}/clip", { params }));
  const [[first, start], [second], footage] = await Promise.all([
    loadSide("A", clip.a, clip.poster_url),
    loadSide("B", clip.b, null),
    clip.url ? findFootage(video_id, clip.url) : null,
  ]);
  const shared = { clip, sides: [first, second] as [Side, Side] };
  if (!footage || !clip.url || !start) {
    return { ...shared, filmed: null, nearby: await loadNearby(video_id, clip) };
  }
  const film = new Film(fromCorners(clip.region));
  film.put(clip.a.frame, start);
  const pack = { first: clip.first_frame, last: clip.last_frame, url: clip.url };
  const poster = { frame: clip.a.frame, region: film.region, image: await decode(start) };
  return {
    ...shared,
    filmed: { footage: { ...footage, channel, slab: clip.slices }, film, pack, poster },
    nearby: null,
  };
}
