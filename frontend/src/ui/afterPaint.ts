/** A hidden tab never paints, so the wait has a limit. */
const LONGEST_WAIT_MS = 100;

/** Resolves once the screen has been painted, so that work which can wait does not delay the response to a key. */
export function afterPaint(): Promise<void> {
  return new Promise((resolve) => {
    requestAnimationFrame(() => setTimeout(resolve));
    setTimeout(resolve, LONGEST_WAIT_MS);
  });
}
