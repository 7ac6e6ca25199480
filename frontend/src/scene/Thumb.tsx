import type { Rect } from "./geometry";
import type { Spot } from "./spots";

interface Props {
  url: string;
  /** What the picture shows. It is centred on `spot`. */
  region: Rect;
  spot: Spot;
  alt: string;
}

/** A small picture of a detection, outlined. It fills an element of the class `thumb`. */
export function Thumb({ url, region, spot, alt }: Props) {
  const share = (size: number | null | undefined, whole: number) => `${size ? (100 * size) / whole : 50}%`;
  return (
    <>
      <img src={url} alt={alt} loading="lazy" />
      <span style={{ width: share(spot.w, region.w), height: share(spot.h, region.h) }} />
    </>
  );
}
