/** After this long with no key or pointer, beyond what watching the clip takes, a person has left. */
const PATIENCE_SECONDS = 30;

/** A person's time on one question, which ranks later questions. Times are in seconds. */
export class Stopwatch {
  private spent = 0;
  private last = 0;
  private watching = 0;
  private attending = false;

  /** `watching` is how long the clip takes with no help; `spent` is their time on it before. */
  start(now: number, attending: boolean, watching: number, spent = 0) {
    [this.last, this.attending, this.watching, this.spent] = [now, attending, watching, spent];
  }

  /** Call it at each sign of life, with whether the question is now in view. Returns the time so far. */
  note(now: number, attending: boolean): number {
    if (this.attending) this.spent += Math.min(now - this.last, PATIENCE_SECONDS + 2 * this.watching);
    [this.last, this.attending] = [now, attending];
    return this.spent;
  }
}

/** Neither another tab nor a dialog, such as the history, is in front of the question. */
export const isInView = () => !document.hidden && !document.querySelector("dialog[open]");

/** Calls `note` at each key or pointer event, and when `isInView` changes. Returns the function that stops that. */
export function onSignsOfLife(note: () => void): () => void {
  const listening = new AbortController();
  for (const event of ["keydown", "pointermove", "pointerdown", "wheel", "visibilitychange"])
    document.addEventListener(event, note, { capture: true, passive: true, signal: listening.signal });
  const dialogs = new MutationObserver(note);
  dialogs.observe(document.body, { subtree: true, attributeFilter: ["open"] });
  return () => {
    listening.abort();
    dialogs.disconnect();
  };
}
