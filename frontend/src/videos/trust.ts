import { count } from "../ui/format";

/** In whole errors: the decimals are mostly the sampler's noise. */
export function describeErrors(errors: number): string {
  return Math.round(errors) < 1 ? "under 1 suspected error" : `about ${count(Math.round(errors), "suspected error")}`;
}

/** Says so if the count that `describeErrors` shows has gone up, which people otherwise take for their own mistake. */
export function describeRise(before: number | null, after: number): string | null {
  if (before === null || Math.round(after) <= Math.round(before)) return null;
  return `New doubts came up: suspected errors rose from ${Math.round(before)} to ${Math.round(after)}.`;
}
