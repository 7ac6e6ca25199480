import type { Result } from "../api/types";
import { count, duration } from "../ui/format";

type Outlook = Result["outlook"];

/** Rounded down, so that an estimate never claims more than it has, and never 100. */
function percentage(share: number): number {
  const tenths = Math.min(Math.floor(1000 * share + 1e-6), 999);
  return tenths >= 990 ? tenths / 10 : Math.floor(tenths / 10);
}

/** From the lower bound to the best estimate. */
export function describeAccuracy({ accuracy, accuracy_low }: Pick<Outlook, "accuracy" | "accuracy_low">): string {
  const best = percentage(accuracy);
  if (accuracy_low === null) return `~${best}%`;
  return percentage(accuracy_low) === best ? `${best}%` : `${percentage(accuracy_low)}–${best}%`;
}

export function aboutAccuracy({ accuracy_low }: Outlook): string {
  const what = "An estimate of the share of detections that have the right identity";
  return accuracy_low === null
    ? `${what}. It has no lower bound yet, and leaves out errors that the tracker is sure of.`
    : `${what}, from its 90% lower bound to its likeliest value.`;
}

export function describeTimeLeft({
  done,
  accuracy_low,
  seconds_left,
}: Pick<Outlook, "done" | "accuracy_low" | "seconds_left">): string {
  if (done) return "None";
  if (seconds_left === null) return accuracy_low === null ? "Unknown" : "Review";
  return describeSeconds(seconds_left);
}

export function describeSeconds(seconds: number): string {
  return seconds < 60 ? "<1 min" : `~${seconds < 5400 ? `${Math.round(seconds / 60)} min` : duration(seconds)}`;
}

/** As a person would type it: 0.995 is 99.5, free of floating point's tail. */
export const asPercentage = (share: number) => Number((100 * share).toPrecision(10));
export const asShare = (percent: number) => Number((percent / 100).toPrecision(10));

/** In whole errors: the decimals are mostly the sampler's noise. */
export function describeErrors(errors: number): string {
  return Math.round(errors) < 1 ? "under 1 suspected error" : `about ${count(Math.round(errors), "suspected error")}`;
}

/** Says so if the count that `describeErrors` shows has gone up, which people otherwise take for their own mistake. */
export function describeRise(before: number | null, after: number): string | null {
  if (before === null || Math.round(after) <= Math.round(before)) return null;
  return `New doubts came up: suspected errors rose from ${Math.round(before)} to ${Math.round(after)}.`;
}
