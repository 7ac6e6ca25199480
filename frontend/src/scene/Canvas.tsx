import { type CSSProperties, type RefObject, useLayoutEffect, useRef, useState } from "react";
import type { Pen } from "./draw";
import type { Size } from "./geometry";

export function useSize(ref: RefObject<Element | null>): Size {
  const [size, setSize] = useState({ w: 0, h: 0 });
  useLayoutEffect(() => {
    const element = ref.current;
    if (!element) return;
    const measure = () => {
      const [w, h] = [element.clientWidth, element.clientHeight];
      setSize((old) => (old.w === w && old.h === h ? old : { w, h }));
    };
    const observer = new ResizeObserver(measure);
    observer.observe(element);
    measure();
    return () => observer.disconnect();
  }, [ref]);
  return size;
}

interface Props {
  size: Size;
  paint: (pen: Pen) => void;
  style?: CSSProperties;
}

/** A canvas that is sharp on any screen and painted afresh whenever `paint` changes. */
export function Canvas({ size, paint, style }: Props) {
  const ref = useRef<HTMLCanvasElement>(null);
  const density = devicePixelRatio;
  useLayoutEffect(() => {
    const pen = ref.current?.getContext("2d");
    if (!pen || !size.w || !size.h) return;
    pen.setTransform(density, 0, 0, density, 0, 0);
    pen.clearRect(0, 0, size.w, size.h);
    paint(pen);
  }, [paint, size, density]);
  return <canvas ref={ref} width={Math.round(size.w * density)} height={Math.round(size.h * density)} style={style} />;
}
