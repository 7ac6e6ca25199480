import type { Answer, Verdict } from "../api/types";

const ALWAYS: Verdict[] = ["same", "different", "unsure", "a_not_object", "b_not_object"];

/** The server lists `descendant` as a kind of `different`, for clients that are older than it. */
export function verdictOf({ answer, descendant }: Answer): Verdict {
  return descendant ? "descendant" : answer;
}

/** What an answer can be changed to. One given while divisions were on can always be shown. */
export function verdictsFor(answer: Answer, divisions: boolean): Verdict[] {
  const possible = answer.descendant || (divisions && answer.a_frame < answer.b_frame);
  return possible ? ALWAYS.toSpliced(2, 0, "descendant") : ALWAYS;
}
