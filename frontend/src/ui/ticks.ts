/** Round values within [low, high], about `wanted` of them, no closer than `finest`. */
export function ticks(low: number, high: number, wanted: number, finest = 0): number[] {
  if (!(high > low)) return [low];
  const rough = Math.max((high - low) / wanted, finest);
  const power = 10 ** Math.floor(Math.log10(rough));
  const step = power * ([1, 2, 5].find((factor) => factor * power >= rough) ?? 10);
  const first = Math.ceil(low / step);
  return Array.from({ length: Math.floor(high / step) - first + 1 }, (_, index) =>
    Number(((first + index) * step).toPrecision(12)),
  );
}
