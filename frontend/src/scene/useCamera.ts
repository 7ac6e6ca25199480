import { useState } from "react";
import { NO_ZOOM, type Rect, type Zoom } from "./geometry";
import type { Orbit } from "./orbit";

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
