import { type ReactNode, useCallback, useMemo, useRef } from "react";
import { Canvas, useSize } from "./Canvas";
import type { Painter, Pen } from "./draw";
import { fit, magnify, pan, type Point, type Rect, toScene, type View } from "./geometry";
import { turn } from "./orbit";
import { useDrag, useWheel } from "./pointer";
import type { Camera } from "./useCamera";
import { isAdjusted, type Look } from "./useLook";

interface Props {
  label: string;
  /** A plain rectangle gives a view that cannot be moved. */
  camera: Camera | Rect;
  look?: Look;
  picture: Painter;
  marks: Painter;
  onPick?: (point: Point, view: View) => void;
  className?: string;
  children?: ReactNode;
}

/**
 * A picture with marks over it. They are two canvases, so that contrast changes the picture alone.
 * Each is painted again only when its painter or the view changes.
 */
export function Stage({ label, camera, look, picture, marks, onPick, className = "", children }: Props) {
  const ref = useRef<HTMLDivElement>(null);
  const size = useSize(ref);
  const movable = "zoom" in camera ? camera : undefined;
  const region = "zoom" in camera ? camera.region : camera;
  const zoom = movable?.zoom;
  const view = useMemo(() => fit(region, size, zoom), [region, size, zoom]);
  const marked = look?.marks !== false;
  const paintPicture = useCallback((pen: Pen) => picture(pen, view), [picture, view]);
  const paintMarks = useCallback((pen: Pen) => marked && marks(pen, view), [marked, marks, view]);

  useWheel(ref, movable && ((ratio, at) => movable.setZoom((zoom) => magnify(zoom, region, ratio, toScene(view, at)))));
  const drag = useDrag(
    (by) => {
      if (movable?.setOrbit) movable.setOrbit((orbit) => turn(orbit, by));
      else movable?.setZoom((zoom) => pan(zoom, region, { x: -by.x / view.scale, y: -by.y / view.scale }));
    },
    (at) => onPick?.(toScene(view, at), view),
  );

  const filter = look && isAdjusted(look) ? `brightness(${look.brightness}) contrast(${look.contrast})` : undefined;
  const draggable = movable && (movable.setOrbit ?? movable.zoom.factor > 1);
  const cursor = onPick ? "crosshair" : draggable ? "grab" : undefined;
  return (
    <div className={`stage ${className}`}>
      <div ref={ref} className="layers" role="img" aria-label={label} style={{ cursor }} {...drag}>
        <Canvas size={size} paint={paintPicture} style={{ filter }} />
        <Canvas size={size} paint={paintMarks} />
      </div>
      {children}
    </div>
  );
}
