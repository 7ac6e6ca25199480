/** Frames of a video and the detections in them. */
import { chosenChannel } from "../scene/channel";
import type { Rect } from "../scene/geometry";
import type { Slab, Stack } from "../scene/slabs";
import type { Spot } from "../scene/spots";
import { api, body } from "./client";
import { ofVideo } from "./queries";
import type { DetectionColumns, Media } from "./types";

const PACK_WIDTH = 960;

/** A video that is ready to be shown. */
export interface Footage extends Stack {
  videoId: string;
  version: string;
  /** The whole picture, in the detections' units. */
  extent: Rect;
  first: number;
  last: number;
  channels: number;
  /** What its pictures show. */
  channel: number | null;
  slab: Slab;
}

export function footageOf(videoId: string, media: Media | undefined): Footage | null {
  if (media?.status !== "ready" || !media.extent) return null;
  const [w = 0, h = 0] = media.extent;
  const range = { first: media.first_frame ?? 0, last: media.last_frame ?? 0 };
  const stack = { slices: media.slices, zScale: media.z_scale, zReach: media.z_reach, slab: null };
  const channels = { channels: media.channels, channel: chosenChannel(videoId, media.channels) };
  return { videoId, version: media.version ?? "", extent: { x: 0, y: 0, w, h }, ...range, ...stack, ...channels };
}

function pictureQuery({ version, channel, slab }: Footage, width: number): URLSearchParams {
  const query = new URLSearchParams({ width: String(width), v: version });
  if (channel !== null) query.set("channel", String(channel));
  if (slab) query.set("slices", slab.join());
  return query;
}

export function fromCorners([x = 0, y = 0, right = 0, bottom = 0]: number[]): Rect {
  return { x, y, w: right - x, h: bottom - y };
}

export function frameUrl(footage: Footage, frame: number, width: number, region?: Rect): string {
  const query = pictureQuery(footage, width);
  if (region) query.set("region", [region.x, region.y, region.x + region.w, region.y + region.h].join());
  return `/api/v1/videos/${footage.videoId}/frames/${frame}?${query}`;
}

export function packUrl(footage: Footage, first: number, last: number): string {
  const query = `first=${first}&last=${last}&${pictureQuery(footage, PACK_WIDTH)}`;
  return `/api/v1/videos/${footage.videoId}/frames?${query}`;
}

/** The same frames as a pack of a region has. */
export function ofWholeFrames(url: string): string {
  const { pathname, searchParams } = new URL(url, location.href);
  searchParams.delete("region");
  searchParams.set("width", String(PACK_WIDTH));
  return `${pathname}?${searchParams}`;
}

function toSpots(columns: DetectionColumns): Spot[] {
  return columns.id.map((id, row) => ({
    id,
    frame: columns.frame[row] ?? 0,
    x: columns.x[row] ?? 0,
    y: columns.y[row] ?? 0,
    z: columns.z?.[row],
    w: columns.w?.[row],
    h: columns.h?.[row],
    track: columns.track?.[row],
    removedFrom: columns.removed_from?.[row],
    confidence: columns.confidence?.[row],
    identity: columns.identity?.[row],
    keypoints: columns.keypoints?.[row],
  }));
}

export async function fetchSpots(
  videoId: string,
  window: { first: number; last: number; step?: number },
  signal?: AbortSignal,
): Promise<Spot[]> {
  const params = { ...ofVideo(videoId), query: window };
  const columns = await body(api.GET("/api/v1/videos/{video_id}/detections", { params, signal }));
  const spots = toSpots(columns);
  if (columns.last >= window.last) return spots;
  return spots.concat(await fetchSpots(videoId, { ...window, first: columns.last + 1 }, signal));
}
