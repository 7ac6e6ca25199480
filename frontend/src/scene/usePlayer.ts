import { useEffect, useEffectEvent, useRef, useState } from "react";
import { clamp } from "./geometry";
import { advance, arriveAt, type Reel } from "./playhead";

export interface Player {
  reel: Reel;
  frame: number;
  playing: boolean;
  /** Playing, but waiting for frames. */
  stalled: boolean;
  speed: number;
  setSpeed: (speed: number) => void;
  toggle: () => void;
  /** Goes to a frame and, unless told to play, stops there. */
  seek: (frame: number, play?: boolean) => void;
}

interface Start {
  frame: number;
  playing: boolean;
  speed: number;
}

/** A tab in the background gets no ticks, and must not leap ahead when it returns. */
const LONGEST_TICK_SECONDS = 0.1;
/** Nor may a fast player leap past the frames that are being fetched ahead of it. */
const LONGEST_LEAP_FRAMES = 64;

/** `available` gives the frame that can be shown for a wanted one, or null to make the player wait. */
export function usePlayer(reel: Reel, start: Start, available: (frame: number) => number | null): Player {
  const [frame, setFrame] = useState(start.frame);
  const [playing, setPlaying] = useState(start.playing);
  const [stalled, setStalled] = useState(false);
  const [speed, setSpeed] = useState(start.speed);
  const head = useRef(arriveAt(reel, start.frame));

  const tick = useEffectEvent((seconds: number) => {
    const next = advance(reel, head.current, Math.min(seconds, LONGEST_LEAP_FRAMES / (reel.fps * speed)), speed);
    const shown = available(Math.floor(next.position));
    setStalled(shown === null);
    if (shown === null) return;
    head.current = next;
    setFrame(shown);
    if (!reel.loops && shown >= reel.last) setPlaying(false);
  });

  useEffect(() => {
    if (!playing) return;
    let before: number | undefined;
    let request = requestAnimationFrame(function onFrame(now) {
      tick(Math.min((now - (before ?? now)) / 1000, LONGEST_TICK_SECONDS));
      before = now;
      request = requestAnimationFrame(onFrame);
    });
    return () => cancelAnimationFrame(request);
  }, [playing]);

  const seek = (wanted: number, play = false) => {
    const target = clamp(Math.round(wanted), reel.first, reel.last);
    head.current = arriveAt(reel, target);
    setFrame(target);
    setPlaying(play);
  };
  const toggle = () => seek(!playing && frame >= reel.last ? reel.first : frame, !playing);
  return { reel, frame, playing, stalled: playing && stalled, speed, setSpeed, toggle, seek };
}
