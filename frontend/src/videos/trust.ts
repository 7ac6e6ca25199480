import type { Result } from "../api/types";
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

/** Whether to go on answering, in words. */
export function trustIn({ outlook, contradictions, questions }: Result): Trust {
  if (contradictions) {
    return {
      tone: "bad",
      label: "Answers conflict",
      advice: "Some answers cannot all be true. They will be asked again.",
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
