/** How a playhead moves through time. */

export interface Reel {
  first: number;
  last: number;
  fps: number;
  loops: boolean;
  /** Frames at which playing rests for a moment, in order. */
  rests: number[];
  /** Stretches, in order, that are played `pace` times as fast as the rest. */
  hurry?: { hurried: { first: number; last: number }[]; pace: number } | null;
}

export interface Playhead {
  /** In frames, with a fraction. */
  position: number;
  /** Seconds left to rest here. */
  resting: number;
}

export const REST_SECONDS = 0.7;

export function arriveAt(reel: Reel, position: number): Playhead {
  return { position, resting: reel.rests.includes(position) ? REST_SECONDS : 0 };
}

export function isHurried({ hurry }: Pick<Reel, "hurry">, position: number): boolean {
  return hurry?.hurried.some(({ first, last }) => first <= position && position < last) ?? false;
}

export const paceAt = (reel: Reel, position: number) => (reel.hurry && isHurried(reel, position) ? reel.hurry.pace : 1);

/** The playhead `seconds` later. However fast it goes, it never jumps over a rest, or out of a hurried stretch. */
export function advance(reel: Reel, head: Playhead, seconds: number, speed: number): Playhead {
  if (head.resting > 0) return { ...head, resting: head.resting - seconds };
  const brake = reel.hurry?.hurried.find(({ last }) => last > head.position)?.last ?? Infinity;
  const position = Math.min(head.position + seconds * reel.fps * speed * paceAt(reel, head.position), brake);
  const rest = reel.rests.find((frame) => frame > head.position && frame <= position);
  if (rest !== undefined) return arriveAt(reel, rest);
  if (position < reel.last + 1) return { position, resting: 0 };
  return arriveAt(reel, reel.loops ? reel.first : reel.last);
}

/** How long it takes to rest on the first rest and play to the last. */
export function playingSeconds({ rests, fps, hurry }: Reel, speed: number): number {
  const hurried = hurry?.hurried.reduce((sum, { first, last }) => sum + last - first, 0) ?? 0;
  const frames = Math.max(...rests) - Math.min(...rests) - hurried + hurried / (hurry?.pace ?? 1);
  return REST_SECONDS + frames / fps / speed;
}

export const SPEEDS = [0.1, 0.25, 0.5, 1, 2, 4, 8, 16];

/** Real time where that is watchable: slower for a blink of a clip, faster for a long one, but never too fast to follow. */
export function comfortableSpeed(seconds: number): number {
  if (seconds < 1) return 0.5;
  return [1, 2].find((speed) => seconds / speed <= 10) ?? 4;
}
