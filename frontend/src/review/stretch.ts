/** The frames that the next edit applies to. */
import type { Span } from "./span";

/** From the playhead on; between a marked frame and the playhead; or everywhere. */
export type Reach = { kind: "onward" } | { kind: "range"; mark: number } | { kind: "whole" };

export const ONWARD: Reach = { kind: "onward" };

export function stretchOf(reach: Reach, frame: number): Partial<Span> {
  if (reach.kind === "whole") return {};
  if (reach.kind === "onward") return { first: frame };
  return { first: Math.min(reach.mark, frame), last: Math.max(reach.mark, frame) };
}

export function describeStretch({ first, last }: Partial<Span>): string {
  if (first === undefined) return "in every frame";
  if (last === undefined) return `from frame ${first} on`;
  return first === last ? `in frame ${first}` : `in frames ${first}–${last}`;
}
