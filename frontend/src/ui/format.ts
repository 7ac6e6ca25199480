/** Numbers and times as people say them. */

export function count(amount: number, noun: string, plural = `${noun}s`): string {
  return `${amount.toLocaleString("en")} ${amount === 1 ? noun : plural}`;
}

/** Never rounds an uncertain thing to 0% or 100%. */
export function percent(share: number): string {
  if (share > 0.99 && share < 1) return `${Math.floor(share * 1000) / 10}%`;
  if (share > 0 && share < 0.01) return share < 0.001 ? "<0.1%" : `${Math.round(share * 1000) / 10}%`;
  return `${Math.round(share * 100)}%`;
}

/** A share of the sampler's draws. However many agree, they do not make it certain. */
export function chance(share: number): string {
  return share > 0.99 ? ">99%" : percent(share);
}

/** Chances of outcomes that exclude each other. Those nearest to rounding down do so, until they fit within 100%. */
export function chances(shares: number[]): string[] {
  const whole = (share: number) => Math.round(share * 100);
  const excess = shares.reduce((sum, share) => sum + whole(share), 0) - 100;
  const lowered = shares
    .map((share, index) => ({ share, index, gain: whole(share) - share * 100 }))
    .filter(({ share, gain }) => gain > 0 && share >= 0.01 && share <= 0.99)
    .sort((first, second) => second.gain - first.gain || second.index - first.index)
    .slice(0, Math.max(excess, 0))
    .map(({ index }) => index);
  return shares.map((share, index) => (lowered.includes(index) ? `${whole(share) - 1}%` : chance(share)));
}

/** An estimate, with a decimal only while it is small. */
export function estimate(value: number): string {
  return value.toLocaleString("en", { maximumFractionDigits: Math.abs(value) < 10 ? 1 : 0 });
}

export function duration(seconds: number): string {
  if (seconds < 0.1) return `${seconds.toFixed(2)} s`;
  if (seconds < 90) return `${estimate(seconds)} s`;
  return seconds < 5400 ? `${estimate(seconds / 60)} min` : `${estimate(seconds / 3600)} h`;
}

export function fileSize(bytes: number): string {
  const power = Math.min(3, Math.floor(Math.log10(Math.max(bytes, 1)) / 3));
  return `${estimate(bytes / 1000 ** power)} ${["B", "kB", "MB", "GB"][power] ?? ""}`;
}

export function moment(iso: string): string {
  return new Date(iso).toLocaleString(undefined, { dateStyle: "medium", timeStyle: "short" });
}
