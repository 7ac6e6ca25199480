/** What can be done with the picked detections. */
import type { Doubt } from "../api/types";
import type { Act, Order } from "../outbox/outbox";
import type { Lineage } from "./lineage";
import type { Span } from "./span";
import type { Picked } from "./picks";

export type Fix =
  | "pickedSame"
  | "pickedDifferent"
  | "pickedDescendant"
  | "swap"
  | "join"
  | "split"
  | "end"
  | "remove"
  | "restore"
  | "lock"
  | "orphan";

interface Place {
  videoId: string;
  frame: number;
  stretch: Partial<Span>;
  /** Only where divisions are on. */
  lineage?: Lineage;
}

const framesOf = ({ stretch }: Place) => ({ first_frame: stretch.first, last_frame: stretch.last });
const edit = ({ videoId, frame }: Place, order: Order): Act => ({ kind: "edit", videoId, order, near: frame });

function ofOne({ id, track, removedFrom }: Picked, place: Place): Partial<Record<Fix, Act>> {
  if (removedFrom) return { restore: edit(place, { kind: "restore", track: removedFrom, ...framesOf(place) }) };
  if (!track) return {};
  const seen = { track, shown: [id] };
  return {
    split: edit(place, { kind: "split", ...seen, first_frame: place.frame }),
    end: edit(place, { kind: "end", ...seen, last_frame: place.frame }),
    remove: edit(place, { kind: "remove", ...seen, ...framesOf(place) }),
    lock: edit(place, { kind: "lock", ...seen, ...framesOf(place) }),
    ...(place.lineage?.of(track)?.parent && { orphan: orphaning(place.videoId, { id, track, frame: place.frame }) }),
  };
}

function ofTwo(a: Picked, b: Picked, place: Place): Partial<Record<Fix, Act>> {
  const fixes: Partial<Record<Fix, Act>> = {};
  // Two detections in one frame are different objects by definition.
  const apart = a.frame !== b.frame;
  if (apart) {
    const said = { kind: "answer", videoId: place.videoId, a: a.id, b: b.id, source: "review" } as const;
    fixes.pickedSame = { ...said, answer: "same" };
    fixes.pickedDifferent = { ...said, answer: "different" };
    if (place.lineage) fixes.pickedDescendant = descending(place.videoId, a, b);
  }
  if (!a.track || !b.track) return fixes;
  if (a.track === b.track) {
    const later = a.frame > b.frame ? a : b;
    const split: Order = { kind: "split", track: a.track, first_frame: later.frame, shown: [later.id] };
    return { ...fixes, pickedDifferent: edit(place, split) };
  }
  const seen = { track: a.track, other: b.track, shown: [a.id, b.id] };
  fixes.swap = edit(place, { kind: "swap", ...seen, ...framesOf(place) });
  if (apart) fixes.join = edit(place, { kind: "join", ...seen });
  return fixes;
}

export function fixesFor([a, b]: Picked[], place: Place): Partial<Record<Fix, Act>> {
  if (!a || a.track === undefined) return {};
  if (!b) return ofOne(a, place);
  return b.track === undefined ? {} : ofTwo(a, b, place);
}

/** The answer that the later of two detections descends from the earlier. */
export function descending(videoId: string, one: Picked, other: Picked): Act {
  const [a, b] = one.frame < other.frame ? [one, other] : [other, one];
  return { kind: "answer", videoId, a: a.id, b: b.id, answer: "descendant", source: "review" };
}

export function orphaning(videoId: string, { id, frame, track = 0 }: Picked): Act {
  return edit({ videoId, frame, stretch: {} }, { kind: "orphan", track, shown: [id] });
}

/** Two picks as mother and daughter, if they can be: the mother's track is the one that starts first. */
export function kinOf([a, b]: Picked[], place: Place) {
  const [one, other] = [place.lineage?.of(a?.track), place.lineage?.of(b?.track)];
  if (!a || !b || !one || !other || one.first_frame === other.first_frame) return null;
  const [mother, daughter, shown] =
    one.first_frame < other.first_frame ? [one, other, [b.id, a.id]] : [other, one, [a.id, b.id]];
  return {
    mother,
    daughter,
    /** Otherwise the rest of the mother's track is the sister. */
    needsSister: mother.last_frame < daughter.first_frame,
    attach: (sister?: Picked) =>
      edit(place, { kind: "parent", track: daughter.track, other: mother.track, detection: sister?.id, shown }),
  };
}

/** Gives a stretch of the pick's track to `other`, or the pick alone if it is on no track. */
export function giving({ id, track }: Picked, other: number, place: Place): Act {
  if (!track) return edit(place, { kind: "restore", track: other, detection: id });
  return edit(place, { kind: "give", track, other, shown: [id], ...framesOf(place) });
}

/** Choosing how a doubt ends: an answer if the track goes on that way already, and otherwise an order. */
export function settling(videoId: string, { origin, track, last_frame }: Doubt, next: Picked | null): Act {
  const place = { videoId, frame: origin.frame, stretch: {} };
  if (!next) return edit(place, { kind: "end", track, last_frame: origin.frame, shown: [origin.detection] });
  if (!next.track || next.track === track) {
    return { kind: "answer", videoId, a: origin.detection, b: next.id, answer: "same", source: "review" };
  }
  // The tracks trade where the first of them is clear again.
  const first_frame = last_frame > origin.frame ? Math.min(last_frame, next.frame) : next.frame;
  return edit(place, { kind: "swap", track, other: next.track, first_frame, shown: [origin.detection, next.id] });
}

export function removing(videoId: string, { origin: { detection, frame }, track }: Doubt): Act {
  const place = { videoId, frame, stretch: { first: frame, last: frame } };
  return edit(place, { kind: "remove", track, shown: [detection], ...framesOf(place) });
}

/** Each detection's new track, if it has one, for the edits whose effect can be told from the detection alone. */
export function foreseen({ kind, track, other, first_frame, last_frame }: Order) {
  if (kind !== "swap" && kind !== "remove") return null;
  return ({ frame, track: now }: Picked): number | undefined => {
    if (frame < (first_frame ?? -Infinity) || frame > (last_frame ?? Infinity)) return undefined;
    if (now === track) return other ?? 0;
    return kind === "swap" && now === other ? track : undefined;
  };
}
