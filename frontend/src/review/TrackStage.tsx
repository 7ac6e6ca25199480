import type { Footage } from "../api/pictures";
import type { Timeline } from "../api/types";
import {
  drawDots,
  drawGround,
  drawKeypoints,
  drawLabels,
  drawLine,
  drawMark,
  drawPicture,
  type Label,
  type Painter,
  type Pen,
} from "../scene/draw";
import type { View } from "../scene/geometry";
import { type Orbit, projector, type Vector } from "../scene/orbit";
import { PICKED } from "../scene/palette";
import { isInSlab } from "../scene/slabs";
import { type Spot, spotAt } from "../scene/spots";
import { Stage } from "../scene/Stage";
import type { Camera } from "../scene/useCamera";
import type { Look } from "../scene/useLook";
import { Spinner } from "../ui/states";
import type { Lineage } from "./lineage";
import type { Names } from "./names";
import type { Scene } from "./useScene";

const TRAIL_FRAMES = 30;
/** With more in view than this, labels would hide the picture, so only the tracks in focus keep theirs. */
const MOST_LABELS = 40;
/** Wide enough for the track in focus to be found at a glance among small dots. */
const FOCUS_MARGIN = 9;
const PICK_REACH_PIXELS = 12;

interface Props {
  scene: Scene;
  footage: Footage | null;
  timeline: Timeline;
  lineage: Lineage | undefined;
  camera: Camera;
  orbit: Orbit | null;
  look: Look;
  names: Names;
  trails: boolean;
  /** Shows the identity that the uploaded file gave each detection, where that reads differently. */
  fileIdentities: boolean;
  focus: number[];
  picks: { id: number }[];
  onPick: (spot: Spot | undefined) => void;
}

/** `spots` run back in time. A daughter's trail begins where her mother's ends. */
function drawTrails(pen: Pen, view: View, spots: Spot[], names: Names, lineage: Lineage | undefined) {
  const paths = new Map<number, Spot[]>();
  for (const spot of spots) {
    if (!spot.track) continue;
    const path = paths.get(spot.track) ?? [];
    path.push(spot);
    paths.set(spot.track, path);
  }
  pen.globalAlpha = 0.85;
  for (const [track, path] of paths) {
    const mother = paths.get(lineage?.of(track)?.parent ?? 0) ?? [];
    drawLine(pen, view, [...path, ...mother.slice(0, 1)], names.colour(track), 2);
  }
  pen.globalAlpha = 1;
}

function isInView(view: View, { x, y }: Spot): boolean {
  const [left, top] = [x * view.scale + view.x, y * view.scale + view.y];
  return left >= 0 && left <= view.w && top >= 0 && top <= view.h;
}

/** The video with its tracks drawn on it. */
export function TrackStage({
  scene,
  footage,
  timeline,
  lineage,
  camera,
  orbit,
  look,
  names,
  trails,
  fileIdentities,
  focus,
  picks,
  onPick,
}: Props) {
  const { min, max } = timeline.bounds;
  const project = projector(orbit, [0, 1, 2].map((axis) => ((min[axis] ?? 0) + (max[axis] ?? 0)) / 2) as Vector);
  const shownAt = (frame: number) =>
    scene.spotsAt(frame).filter(({ z }) => !footage || isInSlab(footage, footage.slab, z));
  const spots = shownAt(scene.frame).map(project);
  const size = timeline.object_size;

  const labelOf = ({ track = 0, identity }: Spot) => {
    const inFile = fileIdentities && identity ? timeline.identity_names[identity - 1] : undefined;
    const agrees = inFile === undefined || inFile === names.short(track);
    return agrees ? names.short(track) : `${names.short(track)} · file: ${inFile}`;
  };
  const picture: Painter = (pen, view) => {
    if (scene.picture?.image) drawPicture(pen, view, scene.picture.image, scene.picture.region);
    else drawGround(pen, view, orbit);
  };
  const marks: Painter = (pen, view) => {
    const past = Array.from({ length: trails ? TRAIL_FRAMES : 0 }, (_, age) => shownAt(scene.frame - age));
    drawTrails(pen, view, past.flat().map(project), names, lineage);
    const crowded = spots.filter((spot) => isInView(view, spot)).length > MOST_LABELS;
    const isFocused = (spot: Spot) => focus.includes(spot.track ?? 0);
    const labels: Label[] = [];
    // Those in focus go last, so that nothing covers them.
    for (const spot of spots.toSorted((a, b) => Number(isFocused(a)) - Number(isFocused(b)))) {
      const { track = 0 } = spot;
      const colour = names.colour(track);
      const focused = isFocused(spot);
      const pick = "AB"[picks.findIndex(({ id }) => id === spot.id)];
      const name = track && (focused || !crowded) ? labelOf(spot) : undefined;
      const text = [pick, name, spot.removedFrom && !crowded && "removed"].filter(Boolean).join(" · ");
      if (!scene.picture?.image) drawDots(pen, view, [spot], colour, 2.5);
      drawKeypoints(pen, view, spot, colour, timeline.skeleton);
      if (pick) drawMark(pen, view, spot, { colour: PICKED, size, margin: 4 });
      else if (focused) drawMark(pen, view, spot, { colour: PICKED, size, margin: FOCUS_MARGIN, dashed: true });
      const line = track ? { width: focused ? 3 : 1.5 } : { width: 1, dashed: true };
      const box = drawMark(pen, view, spot, { colour, size, ...line });
      if (text) labels.push({ box, text, colour });
    }
    // In a fixed order, so that a label keeps its side from one frame to the next.
    drawLabels(
      pen,
      view,
      labels.toSorted((a, b) => a.text.localeCompare(b.text)),
    );
  };
  return (
    <Stage
      label="The video with its tracks"
      camera={camera}
      look={look}
      picture={picture}
      marks={marks}
      onPick={(point, view) => onPick(spotAt(spots, point, Math.max(size / 2, PICK_REACH_PIXELS / view.scale)))}
    >
      <span className="osd number" data-testid="frame" aria-busy={scene.loading}>
        {scene.loading && <Spinner />} {scene.error?.message} Frame {scene.frame}
        {scene.picture?.image === null && " is not in the video"}
      </span>
    </Stage>
  );
}
