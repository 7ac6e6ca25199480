/** The stretch of frames that the timeline and the plots show, and the doubts along it. */
import type { TimelineTrack } from "../api/types";
import { clamp } from "../scene/geometry";

export interface Span {
  first: number;
  last: number;
}

const SHORTEST = 20;

function place(first: number, length: number, all: Span): Span {
  const start = clamp(Math.round(first), all.first, all.last - length);
  return { first: start, last: start + length };
}

/** Zooms by `ratio`, keeping `frame` in its place. */
export function zoomSpan(span: Span, all: Span, ratio: number, frame: number): Span {
  const before = Math.max(span.last - span.first, 1);
  const round = ratio < 1 ? Math.ceil : Math.floor;
  const length = Math.min(Math.max(round(before / ratio), SHORTEST), all.last - all.first);
  return place(frame - ((frame - span.first) / before) * length, length, all);
}

/** Turns the page when the playhead has left the span. */
export function follow(span: Span, all: Span, frame: number): Span {
  const length = span.last - span.first;
  return frame >= span.first && frame <= span.last ? span : place(frame - length / 4, length, all);
}

/** How far along the span a frame's middle lies, from 0 to 1. */
export function shareAt(span: Span, frame: number): number {
  return (frame + 0.5 - span.first) / (span.last + 1 - span.first);
}

export function frameAt(span: Span, share: number): number {
  return clamp(Math.floor(span.first + share * (span.last + 1 - span.first)), span.first, span.last);
}

const reach = (track: TimelineTrack): Span => ({ first: track.first_frame, last: track.last_frame });

function overlap(a: Span, b: Span, slack = 0): boolean {
  return a.first <= b.last + slack && b.first <= a.last + slack;
}

export function tracksIn(tracks: TimelineTrack[], span: Span): TimelineTrack[] {
  return tracks.filter((track) => overlap(reach(track), span));
}

/** Puts each track in the first row with room for it, and leaves it out if there is none among `most` rows. */
function pack(tracks: TimelineTrack[], slack: number, most: number): TimelineTrack[][] {
  const lanes: TimelineTrack[][] = [];
  for (const track of tracks) {
    const free = lanes.find((lane) => !lane.findLast((other) => overlap(reach(other), reach(track), slack)));
    if (free) free.push(track);
    else if (lanes.length < most) lanes.push([track]);
  }
  return lanes;
}

/** The tracks in the span, in at most `most` rows. If they do not all fit, those with most doubts there come first. */
export function lanesOf(tracks: TimelineTrack[], span: Span, most: number): TimelineTrack[][] {
  const slack = (span.last - span.first) / 200;
  const visible = tracksIn(tracks, span).sort((a, b) => a.first_frame - b.first_frame || a.track - b.track);
  const all = pack(visible, slack, most);
  if (all.flat().length === visible.length) return all;
  const doubts = new Map(
    visible.map((track) => [track, doubtsOf([track]).filter((doubt) => overlap(doubt, span)).length]),
  );
  return pack(
    visible.sort((a, b) => (doubts.get(b) ?? 0) - (doubts.get(a) ?? 0)),
    slack,
    most,
  );
}

export interface DoubtMark extends Span {
  track: number;
}

export function doubtsOf(tracks: TimelineTrack[]): DoubtMark[] {
  const marks = tracks.flatMap(({ track, doubts }) => doubts.map(([first = 0, last = 0]) => ({ track, first, last })));
  return marks.sort((a, b) => a.first - b.first || a.track - b.track);
}

export function covers(span: Span, frame: number): boolean {
  return frame >= span.first && frame <= span.last;
}

/** The doubt after (or before) the one in hand, or else the playhead. It wraps around at the ends. */
export function stepDoubt(doubts: DoubtMark[], current: DoubtMark | undefined, frame: number, by: 1 | -1) {
  if (current) return doubts.at((doubts.indexOf(current) + by) % doubts.length);
  if (by > 0) return doubts.find((doubt) => doubt.first >= frame) ?? doubts[0];
  return doubts.findLast((doubt) => doubt.first < frame) ?? doubts.at(-1);
}
