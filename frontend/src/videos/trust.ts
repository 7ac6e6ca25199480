import type { Result } from "../api/types";
import { count } from "../ui/format";
import type { Tone } from "../ui/states";

export interface Trust {
  tone: Tone;
  label: string;
  advice: string;
}

/** Fewer expected errors than this, and the tracks are more likely free of them than not. */
const FEW_ERRORS = 0.5;
/** A question expected to fix under one detection in a thousand is hardly worth the time. */
const SMALL_GAIN = 0.001;

/** In whole errors: the decimals are mostly the sampler's noise. */
export function describeErrors(errors: number): string {
  return errors < FEW_ERRORS ? "under 1 suspected error" : `about ${count(Math.round(errors), "suspected error")}`;
}

/** Says so if the count that `describeErrors` shows has gone up, which people otherwise take for their own mistake. */
export function describeRise(before: number | null, after: number): string | null {
  if (before === null || Math.round(after) <= Math.round(before)) return null;
  return `New doubts came up: suspected errors rose from ${Math.round(before)} to ${Math.round(after)}.`;
}

/** Whether to go on answering, in words. */
export function trustIn({ outlook, contradictions, questions }: Result): Trust {
  if (contradictions) {
    return {
      tone: "bad",
      label: "Answers conflict",
      advice: "Some answers cannot all be true. Each pair is asked once more, or you can change the wrong one.",
    };
  }
  if (outlook.errors < FEW_ERRORS) {
    return { tone: "good", label: "Fine to stop", advice: "Probably no identity error is left." };
  }
  if (!questions) {
    return { tone: "warn", label: "Review the rest", advice: "No question is left to ask, but some doubts remain." };
  }
  if (outlook.next_gain < SMALL_GAIN) {
    return {
      tone: "good",
      label: "Little left to gain",
      advice: "What is left affects few detections. It is reasonable to stop.",
    };
  }
  return { tone: "info", label: "Worth answering", advice: "More answers are still expected to fix identities." };
}
