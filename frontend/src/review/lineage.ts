/** The family tree of the tracks, and its layout. */
import type { TimelineTrack } from "../api/types";
import { type Span, zoomSpan } from "./span";

/** A division less sure than this is marked, and visited. */
const SURE = 0.95;

export interface Lineage {
  of: (track: number | undefined) => TimelineTrack | undefined;
  daughters: (track: number) => TimelineTrack[];
  /** The tracks that divide, in order of time. */
  mothers: TimelineTrack[];
  /** The tracks with no mother: those that found a family, and then those with no kin. */
  roots: TimelineTrack[];
}

export const isDoubtful = ({ p_divides: chance }: TimelineTrack) => chance !== null && chance < SURE;

export function lineageOf(tracks: TimelineTrack[]): Lineage {
  const byNumber = new Map(tracks.map((track) => [track.track, track]));
  const byMother = new Map<number, TimelineTrack[]>();
  for (const track of tracks)
    if (track.parent) byMother.set(track.parent, [...(byMother.get(track.parent) ?? []), track]);
  const isAlone = ({ track }: TimelineTrack) => Number(!byMother.has(track));
  return {
    of: (track) => byNumber.get(track ?? 0),
    daughters: (track) => byMother.get(track) ?? [],
    mothers: tracks.filter((track) => !isAlone(track)).sort((a, b) => a.last_frame - b.last_frame),
    roots: tracks
      .filter(({ parent }) => !parent)
      .sort((a, b) => isAlone(a) - isAlone(b) || a.first_frame - b.first_frame),
  };
}

export interface Branch {
  track: TimelineTrack;
  row: number;
  /** The rows of the daughters that are in view. */
  forks: number[];
}

/** Each line of descent that reaches the span gets a row, and a mother lies midway between her daughters. */
export function layOut({ roots, daughters }: Lineage, span: Span): { branches: Branch[]; rows: number } {
  const branches: Branch[] = [];
  let rows = 0;
  function place(track: TimelineTrack): number[] {
    if (track.first_frame > span.last + 1) return [];
    const forks = daughters(track.track).flatMap(place);
    if (!forks.length && track.last_frame < span.first) return [];
    const row = forks.length ? (Math.min(...forks) + Math.max(...forks)) / 2 : rows++;
    branches.push({ track, row, forks });
    return [row];
  }
  roots.forEach(place);
  return { branches, rows };
}

const ZOOMS = [1, 2, 4, 8, 16, 32];

/** The least zoom that brings a mother's daughters within `rows` of each other, by leaving out later generations. */
export function zoomToFit(lineage: Lineage, span: Span, mother: TimelineTrack, rows: number): number {
  const fits = (ratio: number) => {
    const { branches } = layOut(lineage, zoomSpan(span, span, ratio, mother.last_frame));
    const [top = 0, bottom = top] = branches.find(({ track }) => track === mother)?.forks ?? [];
    return bottom - top <= rows;
  };
  return ZOOMS.find(fits) ?? 1;
}

/** The doubtful division after (or before) that of `current`, or else the playhead. It wraps around at the ends. */
export function stepDivision({ mothers }: Lineage, current: TimelineTrack | undefined, frame: number, by: 1 | -1) {
  const ordered = by > 0 ? mothers : mothers.toReversed();
  const at = current ? ordered.indexOf(current) : -1;
  const ahead = at >= 0 ? ordered.slice(at + 1) : ordered.filter(({ last_frame }) => by * (last_frame - frame) >= 0);
  return ahead.find(isDoubtful) ?? ordered.find(isDoubtful);
}
