import { type PointerEvent, type RefObject, useEffect, useEffectEvent, useRef } from "react";
import type { Point } from "./geometry";

/** Where the pointer is within the element that listens. */
export function localPoint(event: { clientX: number; clientY: number; currentTarget: EventTarget | null }): Point {
  const box = (event.currentTarget as Element).getBoundingClientRect();
  return { x: event.clientX - box.left, y: event.clientY - box.top };
}

/** Reports the wheel as a zoom ratio. React's own wheel handlers cannot stop the page from scrolling. */
export function useWheel(ref: RefObject<HTMLElement | null>, onZoom?: (ratio: number, at: Point) => void) {
  const onWheel = useEffectEvent((event: WheelEvent) => {
    if (!onZoom) return;
    event.preventDefault();
    onZoom(Math.exp(-event.deltaY * (event.deltaMode ? 0.05 : 0.002)), localPoint(event));
  });
  useEffect(() => {
    const listening = new AbortController();
    ref.current?.addEventListener("wheel", (event) => onWheel(event), { passive: false, signal: listening.signal });
    return () => listening.abort();
  }, [ref]);
}

const CLICK_SLACK = 4;

/** Pointer handlers that tell a drag from a click. */
export function useDrag(onDrag: (by: Point, at: Point) => void, onClick?: (at: Point) => void) {
  const press = useRef<{ last: Point; dragging: boolean }>(null);
  return {
    onPointerDown(event: PointerEvent) {
      if (event.button !== 0) return;
      event.currentTarget.setPointerCapture(event.pointerId);
      press.current = { last: localPoint(event), dragging: false };
    },
    onPointerMove(event: PointerEvent) {
      if (!press.current) return;
      const at = localPoint(event);
      const by = { x: at.x - press.current.last.x, y: at.y - press.current.last.y };
      if (!press.current.dragging && Math.hypot(by.x, by.y) < CLICK_SLACK) return;
      press.current = { last: at, dragging: true };
      onDrag(by, at);
    },
    onPointerUp(event: PointerEvent) {
      if (press.current?.dragging === false) onClick?.(localPoint(event));
      press.current = null;
    },
    onPointerCancel() {
      press.current = null;
    },
  };
}
