import { useMemo, useState } from "react";
import { fromCorners } from "../api/pictures";
import { grow, union } from "../scene/geometry";
import { FIRST_ORBIT, projector, sweptBy, type Vector } from "../scene/orbit";
import type { Turned } from "./painters";
import type { QuestionMedia } from "./questionMedia";

/** The share of its width that is left around what must be in view, for marks and their labels. */
const MARGIN = 0.12;

function pivotOf({ sides: [{ spot: a }, { spot: b }] }: QuestionMedia): Vector {
  return [(a.x + b.x) / 2, (a.y + b.y) / 2, ((a.z ?? 0) + (b.z ?? 0)) / 2];
}

function turnedRegions(media: QuestionMedia): Turned | null {
  const { clip, sides, nearby } = media;
  if (!nearby || sides[0].spot.z == null) return null;
  const ends = sweptBy([sides[0].spot, sides[1].spot], pivotOf(media));
  const all = sweptBy([...nearby.spots.values()].flat(), pivotOf(media));
  const close = union(fromCorners(clip.region), grow(ends, ends.w * MARGIN));
  return { close, whole: union(close, grow(all, (all.w * MARGIN) / 3)) };
}

/** From which side a question is seen. Only 3D detections with no video can be turned. */
export function useViewpoint(media: QuestionMedia) {
  const [side, setOrbit] = useState(FIRST_ORBIT);
  const turned = useMemo(() => turnedRegions(media), [media]);
  const orbit = turned && side;
  return { orbit, turned, project: projector(orbit, pivotOf(media)), setOrbit: turned ? setOrbit : undefined };
}
