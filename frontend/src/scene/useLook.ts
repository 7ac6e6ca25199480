import { useMemo, useState } from "react";

/** Adjustments that make a picture easier to read. They last from one question to the next. */
export interface Look {
  contrast: number;
  brightness: number;
  marks: boolean;
}

export interface LookControl {
  look: Look;
  adjust: (change: Partial<Look>) => void;
}

export function useLook(): LookControl {
  const [look, setLook] = useState<Look>({ contrast: 1, brightness: 1, marks: true });
  return useMemo(() => ({ look, adjust: (change) => setLook((old) => ({ ...old, ...change })) }), [look]);
}

export function isAdjusted(look: Look): boolean {
  return look.contrast !== 1 || look.brightness !== 1;
}
