/** Which slices of a stack are shown. */
import { clamp } from "./geometry";

/** The first and last slice, from 0. Null is all of them. */
export type Slab = readonly number[] | null;

export interface Stack {
  slices: number;
  /** Slices per unit of z; null if the detections have none. */
  zScale: number | null;
  /** The slices that an object takes up on each side of its own. */
  zReach: number;
}

export function sliceOf({ slices, zScale }: Stack, z: number | null | undefined): number | null {
  return zScale && z != null ? clamp(Math.round(z * zScale), 0, slices - 1) : null;
}

export function slabAround({ slices, zReach }: Stack, slice: number | null): Slab {
  return slice === null ? null : [Math.max(slice - zReach, 0), Math.min(slice + zReach, slices - 1)];
}

/** Whether any of an object at `z` is in the slab. */
export function isInSlab(stack: Stack, slab: Slab, z: number | null | undefined): boolean {
  const [slice, [first = -Infinity, last = Infinity]] = [sliceOf(stack, z), slab ?? []];
  return slice === null || (slice >= first - stack.zReach && slice <= last + stack.zReach);
}

/** Counted from 1, as ImageJ does. */
export function describeSlab(slab: Slab): string {
  if (!slab) return "All slices";
  const [first = 0, last = 0] = slab;
  return first === last ? `Slice ${first + 1}` : `Slices ${first + 1}–${last + 1}`;
}
