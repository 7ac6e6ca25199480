import { Expand } from "lucide-react";
import { useCallback, useEffect, useMemo, useState } from "react";
import { frameUrl, fromCorners, packUrl } from "../api/pictures";
import { drawGround, drawPicture, type Painter } from "../scene/draw";
import { Film } from "../scene/Film";
import { grow, NO_ZOOM, type Rect, union } from "../scene/geometry";
import type { Orbit } from "../scene/orbit";
import { comfortableSpeed } from "../scene/playhead";
import { Stage } from "../scene/Stage";
import { Scrubber, Transport } from "../scene/Transport";
import { type Camera, useCamera } from "../scene/useCamera";
import { useFilmError } from "../scene/useFilmError";
import type { LookControl } from "../scene/useLook";
import { usePicture } from "../scene/usePicture";
import { type Player, usePlayer } from "../scene/usePlayer";
import { hint } from "../shortcuts/table";
import { useShortcuts } from "../shortcuts/useShortcuts";
import { IconButton } from "../ui/Button";
import { count, duration } from "../ui/format";
import { Notice, Spinner } from "../ui/states";
import type { QuestionMedia, Filmed, Side } from "./questionMedia";
import { drawGhost, drawNearby, drawSide, type Project, type Turned } from "./painters";

/** Below this many pictures a second, a thinned clip jumps too much to follow, and every frame is fetched. */
const SMOOTH_RATE = 15;
const WHOLE_FRAMES = 120;
const STILL_WIDTH = 1600;

type Source = Omit<Filmed, "poster"> & { step: number };

/** The same stretch of the whole picture, for when the object leaves the clip's region. */
function wholeFrames({ filmed, sides: [a, b] }: QuestionMedia): Source | null {
  if (!filmed) return null;
  const [first, last] = [Math.min(a.spot.frame, b.spot.frame), Math.max(a.spot.frame, b.spot.frame)];
  const step = Math.max(1, Math.ceil((last - first) / WHOLE_FRAMES));
  const pack = { first, last, url: packUrl(filmed.footage, first, last, step) };
  return { footage: filmed.footage, film: new Film(filmed.footage.extent), pack, step };
}

function availableIn({ film, pack, step }: Source, frame: number, rests: number[]): number | null {
  void film.load(pack);
  const whole = film.isWhole(pack);
  const latest = film.latest(frame, rests.includes(frame) ? 1 : step);
  return latest ?? (whole ? frame : null);
}

function useEveryFrame({ clip, filmed }: QuestionMedia, player: Player, wanted: boolean) {
  const jumpy = !player.playing || (clip.fps * player.speed) / clip.step < SMOOTH_RATE;
  const index = wanted && jumpy ? clip.detail_urls.findIndex((pack) => pack.last >= player.frame) : -1;
  useEffect(() => {
    if (!filmed || index < 0) return;
    return filmed.film.loadInOrder([filmed.pack, ...clip.detail_urls.slice(index, index + 2)]);
  }, [clip, filmed, index]);
}

function Flag({ side, player }: { side: Side; player: Player }) {
  const { first, last } = player.reel;
  return (
    <button
      type="button"
      className={`tag tag-${side.name}`}
      style={{ left: `${(100 * (side.spot.frame - first)) / Math.max(last - first, 1)}%` }}
      title={hint(`show${side.name}`)}
      tabIndex={-1}
      onMouseDown={(event) => event.preventDefault()}
      onClick={() => player.seek(side.spot.frame)}
    >
      {side.name}
    </button>
  );
}

interface Props {
  media: QuestionMedia;
  looks: LookControl;
  orbit: Orbit | null;
  setOrbit: Camera["setOrbit"];
  project: Project;
  turned: Turned | null;
}

function regionOf({ clip, nearby }: QuestionMedia, source: Source | null, whole: boolean): Rect {
  const close = fromCorners(clip.region);
  return source?.film.region ?? (whole && nearby ? grow(union(nearby.bounds, close), close.w / 20) : close);
}

/** The looping clip that leads from A to B, resting on each. */
export function ClipPlayer({ media, looks, orbit, setOrbit, project, turned }: Props) {
  const { clip, sides, filmed, nearby } = media;
  const [a, b] = [sides[0].spot.frame, sides[1].spot.frame];
  const [whole, setWhole] = useState(false);
  const wide = useMemo(() => wholeFrames(media), [media]);
  useEffect(() => () => wide?.film.clear(), [wide]);
  const source = whole ? wide : filmed && { ...filmed, step: clip.step };

  const rests = [Math.min(a, b), Math.max(a, b)];
  const { first, last } = source?.pack ?? { first: clip.first_frame, last: clip.last_frame };
  const seconds = Math.abs(b - a) / clip.fps;
  const start = {
    frame: a,
    speed: comfortableSpeed(seconds),
    playing: !matchMedia("(prefers-reduced-motion)").matches,
  };
  const player = usePlayer({ first, last, fps: clip.fps, loops: true, rests }, start, (frame) =>
    source ? availableIn(source, frame, rests) : frame,
  );
  useEveryFrame(media, player, !whole);

  const camera = useCamera(turned?.[whole ? "whole" : "close"] ?? regionOf(media, source, whole), setOrbit);
  const error = useFilmError(source?.film ?? null);
  const stillUrl = source && frameUrl(source.footage, player.frame, STILL_WIDTH, source.film.region);
  const moving = player.playing && !player.stalled;
  const picture = usePicture(source?.film ?? null, player.frame, moving, stillUrl, filmed?.poster);
  const frame = picture?.frame ?? player.frame;

  const toggleWhole = () => {
    setWhole(!whole);
    camera.setZoom(() => NO_ZOOM);
    player.seek(a, player.playing);
  };
  useShortcuts({
    showA: () => player.seek(a),
    showB: () => player.seek(b),
    replay: () => player.seek(a, true),
    whole: toggleWhole,
  });

  const paintPicture: Painter = useCallback(
    (pen, view) => {
      if (nearby) {
        drawGround(pen, view, orbit);
        drawNearby(pen, view, nearby, frame, project);
      } else if (picture?.image) drawPicture(pen, view, picture.image, picture.region);
    },
    [nearby, orbit, frame, project, picture],
  );
  const paintMarks: Painter = useCallback(
    (pen, view) => {
      const resting = sides.filter((side) => side.spot.frame === frame);
      for (const side of resting) drawSide(pen, view, side, project, "clip");
      if (!resting.length) for (const side of sides) drawGhost(pen, view, side, project);
    },
    [sides, frame, project],
  );

  return (
    <section className="clip" aria-label="Clip">
      <div className="row">
        <strong>Follow A to B</strong>
        <span className="muted number grow">
          {count(Math.abs(b - a), "frame")} apart{filmed && ` · ${duration(seconds)}`}
        </span>
        {!filmed && <span className="muted">{orbit ? "Drag to turn" : "No video: dots are detections"}</span>}
      </div>
      <Stage label="Clip from A to B" camera={camera} look={looks.look} picture={paintPicture} marks={paintMarks}>
        {error && (
          <div className="clip-error">
            <Notice tone="bad">The clip could not be loaded. {error.message}</Notice>
          </div>
        )}
        {(frame < Math.min(a, b) || frame > Math.max(a, b)) && (
          <span className="osd phase">{frame < a ? "Before A" : "After B"}</span>
        )}
        <span className="osd number" data-testid="frame" aria-busy={player.stalled}>
          {player.stalled && !error && <Spinner />} Frame {frame}
        </span>
      </Stage>
      <Scrubber player={player}>
        {sides.map((side) => (
          <Flag key={side.name} side={side} player={player} />
        ))}
      </Scrubber>
      <Transport player={player} camera={camera} looks={looks} hasVideo={filmed !== null}>
        <IconButton icon={Expand} label={hint("whole")} aria-pressed={whole} onClick={toggleWhole} />
      </Transport>
    </section>
  );
}
