/** `1200` is a frame. `48s`, `0:48` and `1:00:48.5` are times since the frame `zero`, which need a frame rate. */
export function parseMoment(text: string, zero: number, fps: number | null): number {
  const typed = text.trim();
  if (/^-?\d+$/.test(typed)) return Number(typed);
  if (!/^(\d+:){1,2}\d+(\.\d+)?$|^\d+(\.\d+)? ?s$/.test(typed)) {
    throw new Error("Give a frame, such as 1200, or a time, such as 0:48 or 48s.");
  }
  if (!fps) throw new Error("The frame rate is not known, so give a frame. A lead can set it in the settings.");
  const seconds = typed.split(":").reduce((sum, part) => 60 * sum + parseFloat(part), 0);
  return zero + Math.round(seconds * fps);
}
