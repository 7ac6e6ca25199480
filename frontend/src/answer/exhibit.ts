/** Everything that is shown for one question. */
import { cache } from "../api/cache";
import { api, body } from "../api/client";
import { fetchSpots, type Footage, footageOf, fromCorners } from "../api/pictures";
import { mediaQuery, ofVideo } from "../api/queries";
import type { Clip, Question } from "../api/types";
import { Film, type Pack } from "../scene/Film";
import type { Rect } from "../scene/geometry";
import { boundsOf, byFrame, type Spot, toSpot } from "../scene/spots";
import { fetchImage } from "../scene/usePicture";

export type SideName = "A" | "B";

export interface Side {
  name: SideName;
  spot: Spot;
  region: Rect;
  /** Null with no video, or if the video lacks the frame. */
  crop: ImageBitmap | null;
  whole: ImageBitmap | null;
}

export interface Filmed {
  footage: Footage;
  film: Film;
  pack: Pack;
}

/** The detections around the pair, which stand in for a video. They carry no track: that is the tracker's guess. */
export interface Nearby {
  frames: number[];
  spots: Map<number, Spot[]>;
  bounds: Rect;
}

export interface Exhibit {
  clip: Clip;
  sides: [Side, Side];
  filmed: Filmed | null;
  nearby: Nearby | null;
}

/** A long gap is thinned to about this many frames. */
const MOST_FRAMES = 300;
export const ECHO_FRAMES = 12;

async function loadSide(name: SideName, side: Clip["a"]): Promise<Side> {
  const load = async (url: string | null) => (url ? fetchImage(url) : null);
  const [crop, whole] = await Promise.all([load(side.crop_url), load(side.frame_url)]);
  return { name, spot: toSpot(side), region: fromCorners(side.region), crop, whole };
}

async function loadNearby(videoId: string, clip: Clip): Promise<Nearby> {
  const [first, last] = [clip.first_frame, clip.last_frame];
  const step = Math.ceil((last - first + 1) / MOST_FRAMES);
  const ends = [clip.a, clip.b].map(({ frame }) => ({ first: frame - ECHO_FRAMES, last: frame + ECHO_FRAMES }));
  const windows = [{ first, last, step }, ...(step > 1 ? ends : [])];
  const found = (await Promise.all(windows.map((window) => fetchSpots(videoId, window)))).flat();
  const unique = new Map(found.map((spot) => [spot.id, { ...spot, track: undefined, identity: undefined }]));
  const spots = byFrame([...unique.values()]);
  return { spots, frames: [...spots.keys()].sort((x, y) => x - y), bounds: boundsOf(found) };
}

async function findFootage(videoId: string): Promise<Footage | null> {
  return footageOf(videoId, await cache.query({ ...mediaQuery(videoId), staleTime: 0 }));
}

/** Resolves once the stills can be drawn. The clip's frames are fetched later, by `filmed.film.load`. */
export async function loadExhibit({ video_id, a, b }: Question): Promise<Exhibit> {
  const params = { ...ofVideo(video_id), query: { a, b } };
  const clip = await body(api.GET("/api/v1/videos/{video_id}/clip", { params }));
  const [first, second, footage] = await Promise.all([
    loadSide("A", clip.a),
    loadSide("B", clip.b),
    clip.url ? findFootage(video_id) : null,
  ]);
  const shared = { clip, sides: [first, second] as [Side, Side] };
  if (!footage || !clip.url || !first.crop || !second.crop) {
    return { ...shared, filmed: null, nearby: await loadNearby(video_id, clip) };
  }
  const pack = { first: clip.first_frame, last: clip.last_frame, url: clip.url };
  return { ...shared, filmed: { footage, film: new Film(fromCorners(clip.region)), pack }, nearby: null };
}
