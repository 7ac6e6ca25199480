import { useEffect, useEffectEvent, useState } from "react";
import { centre, NO_ZOOM, pan, type Rect, type Zoom } from "./geometry";
import type { Orbit } from "./orbit";
import type { Spot } from "./spots";

/** How the user is looking at a region: zoom, and in 3D from which side. */
export interface Camera {
  region: Rect;
  zoom: Zoom;
  setZoom: (change: (zoom: Zoom) => Zoom) => void;
  /** Given in 3D, where dragging turns the scene and does not move it. */
  setOrbit?: (change: (orbit: Orbit) => Orbit) => void;
}

export function useCamera(region: Rect, setOrbit?: Camera["setOrbit"]): Camera {
  const [zoom, setZoom] = useState(NO_ZOOM);
  return { region, zoom, setZoom, setOrbit };
}

/** Centres a zoomed view on `spot` whenever it becomes another detection. */
export function useBringIntoView({ region, setZoom }: Camera, spot: Spot | undefined) {
  const show = useEffectEvent(() => {
    if (!spot) return;
    const shift = { x: spot.x - centre(region).x, y: spot.y - centre(region).y };
    setZoom(({ factor }) => pan({ ...NO_ZOOM, factor }, region, shift));
  });
  useEffect(() => show(), [spot?.id]);
}
