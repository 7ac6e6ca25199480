/** Which question is on screen and which come next. Plain functions, with no browser in them. */
import type * as types from "../api/types";

/** As much of a question as the screen needs, which an answer that is undone can supply too. */
export type Question = Pick<types.Question, "video_id" | "a" | "b"> & Partial<Pick<types.Question, "kind">>;

export interface Queue {
  current: Question | null;
  upcoming: Question[];
}

export const EMPTY: Queue = { current: null, upcoming: [] };

export function pairKey({ video_id, a, b }: Pick<Question, "video_id" | "a" | "b">): string {
  return `${video_id}:${Math.min(a, b)}:${Math.max(a, b)}`;
}

/**
 * Takes the server's newest list. What it no longer asks drops out, but the question on screen stays: it must not
 * change under someone's finger. `answered` are pairs whose answers the server had not seen when it made the list.
 */
export function merge(queue: Queue, fresh: Question[], answered: ReadonlySet<string>): Queue {
  const showing = queue.current && pairKey(queue.current);
  const upcoming = fresh.filter((question) => pairKey(question) !== showing && !answered.has(pairKey(question)));
  return queue.current ? { current: queue.current, upcoming } : advance({ current: null, upcoming }, () => true);
}

/** Moves on to the best question that can be shown at once, or failing that to the best. */
export function advance({ upcoming }: Queue, isLoaded: (question: Question) => boolean): Queue {
  const current = upcoming.find(isLoaded) ?? upcoming[0] ?? null;
  return { current, upcoming: upcoming.filter((question) => question !== current) };
}

/** Shows an earlier question again, with the one on screen next in line. */
export function putBack({ current, upcoming }: Queue, question: Question): Queue {
  const others = current ? [current, ...upcoming] : upcoming;
  return { current: question, upcoming: others.filter((other) => pairKey(other) !== pairKey(question)) };
}
