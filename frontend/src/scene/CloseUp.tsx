import { address } from "../api/client";
import { type Footage, frameUrl } from "../api/pictures";
import { around } from "./geometry";
import { slabAround, sliceOf } from "./slabs";
import type { Spot } from "./spots";

export interface Setting {
  footage: Footage | null;
  objectSize: number;
}

const brief = (value: number) => (Math.abs(value) >= 100 ? Math.round(value) : Number(value.toPrecision(3)));

/** A small picture of a detection, outlined, or its position if it was not filmed. It fills a `thumb`. */
export function CloseUp({ spot, footage, objectSize }: Setting & { spot: Spot }) {
  if (!footage || spot.frame < footage.first || spot.frame > footage.last) {
    const position = [spot.x, spot.y, spot.z].flatMap((at, axis) =>
      at == null ? [] : `${"xyz".charAt(axis)} ${brief(at)}`,
    );
    return <small className="number">{position.join("\n")}</small>;
  }
  const side = Math.max(spot.w ?? 2 * objectSize, spot.h ?? 0) * 1.15;
  const share = (size: number | null | undefined) => `${size ? (100 * size) / side : 50}%`;
  const slab = slabAround(footage, sliceOf(footage, spot.z));
  const url = address(frameUrl({ ...footage, slab }, spot.frame, 128, around(spot, side, side)));
  return (
    <>
      <img src={url} alt={`Frame ${spot.frame}`} loading="lazy" />
      <span style={{ width: share(spot.w), height: share(spot.h) }} />
    </>
  );
}
