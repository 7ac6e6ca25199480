import { drawGround, drawPicture, type Painter } from "../scene/draw";
import { around, grow, union } from "../scene/geometry";
import type { Orbit } from "../scene/orbit";
import { describeSlab } from "../scene/slabs";
import { Stage } from "../scene/Stage";
import { useCamera } from "../scene/useCamera";
import type { Look } from "../scene/useLook";
import type { QuestionMedia, Side } from "./questionMedia";
import { drawNearby, drawSide, type Project, type Turned } from "./painters";

interface Props {
  media: QuestionMedia;
  side: Side;
  look: Look;
  orbit: Orbit | null;
  project: Project;
  turned: Turned | null;
}

/** One of the two detections: close up, and in its place in the whole frame. */
export function Still({ media: { filmed, nearby }, side, look, orbit, project, turned }: Props) {
  const { name, spot, region, crop, whole } = side;
  // The panel is taller than the square crop, so a tall box can be shown larger by giving up the crop's sides.
  const tall = spot.w != null && spot.h != null && spot.h > 1.3 * spot.w;
  const camera = useCamera(around(project(spot), region.w * (tall ? 0.58 : 1), region.h * (tall ? 0.85 : 1)));
  const extent = filmed?.footage.extent ?? turned?.whole ?? grow(union(nearby?.bounds ?? region, region), region.w / 4);

  const closeUp: Painter = (pen, view) => {
    // The small whole frame fills whatever the crop leaves of the panel.
    if (filmed && whole) drawPicture(pen, view, whole, extent);
    if (crop) drawPicture(pen, view, crop, region);
    else drawGround(pen, view, orbit);
    if (nearby && !crop) drawNearby(pen, view, nearby, spot.frame, project);
  };
  const overview: Painter = (pen, view) => {
    if (filmed && whole) drawPicture(pen, view, whole, extent);
    else if (nearby) drawNearby(pen, view, nearby, spot.frame, project, 0);
  };
  return (
    <figure className="still">
      <figcaption className="row">
        <span className={`tag tag-${name}`}>{name}</span>
        <span className="muted number">
          Frame {spot.frame}
          {side.slab && ` · ${describeSlab(side.slab).toLowerCase()}`}
        </span>
      </figcaption>
      <Stage
        label={`${name}, close up`}
        camera={camera}
        look={look}
        picture={closeUp}
        marks={(pen, view) => drawSide(pen, view, side, project, "close-up")}
      />
      <Stage
        className="overview"
        label={`${name} in the whole frame`}
        camera={extent}
        look={{ ...look, marks: true }}
        picture={overview}
        marks={(pen, view) => drawSide(pen, view, side, project, "overview")}
      />
    </figure>
  );
}
