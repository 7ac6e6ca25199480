import { Expand } from "lucide-react";
import { useCallback, useEffect, useMemo, useState } from "react";
import { frameUrl, fromCorners, ofWholeFrames } from "../api/pictures";
import type { Clip } from "../api/types";
import { drawGround, drawPicture, type Painter } from "../scene/draw";
import { Film } from "../scene/Film";
import { grow, NO_ZOOM, type Rect, union } from "../scene/geometry";
import type { Orbit } from "../scene/orbit";
import { Planes } from "../scene/Planes";
import { comfortableSpeed, isHurried, paceAt, playingSeconds } from "../scene/playhead";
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
import { type Guide, markAt } from "./guide";
import type { QuestionMedia, Filmed, Side } from "./questionMedia";
import { drawGhost, drawNearby, drawSide, frameIndex, type Project, type Turned } from "./painters";
import type { Moves } from "./usePlanes";

/** Below this many pictures a second, a thinned clip jumps too much to follow, and every frame is fetched. */
const SMOOTH_RATE = 15;
const STILL_WIDTH = 1600;

type Source = Omit<Filmed, "poster"> & { step: number; guide?: Guide | null };

function stepAt({ step, guide }: Pick<Source, "step" | "guide">, frame: number): number {
  return guide && !isHurried({ hurry: guide }, frame) ? Math.min(guide.step, step) : step;
}

/** The same stretch of the whole picture, for when the object leaves the clip's region. */
function wholeFrames({ filmed, clip: { step, guide } }: QuestionMedia): Source | null {
  if (!filmed) return null;
  const pack = { ...filmed.pack, url: ofWholeFrames(filmed.pack.url) };
  return { footage: filmed.footage, film: new Film(filmed.footage.extent), pack, step, guide };
}

function availableIn(source: Source, frame: number, rests: number[]): number | null {
  const { film, pack } = source;
  void film.load(pack);
  const whole = film.isWhole(pack);
  const latest = film.latest(frame, rests.includes(frame) ? 1 : stepAt(source, frame));
  return latest ?? (whole ? frame : null);
}

function useEveryFrame({ clip, filmed }: QuestionMedia, player: Player, wanted: boolean) {
  const rate = clip.fps * player.speed * paceAt(player.reel, player.frame);
  const step = stepAt(clip, player.frame);
  const jumpy = !player.playing || (step > 1 && rate / step < SMOOTH_RATE);
  const index = wanted && jumpy ? clip.detail_urls.findIndex((pack) => pack.last >= player.frame) : -1;
  useEffect(() => {
    if (!filmed || index < 0) return;
    return filmed.film.loadInOrder([filmed.pack, ...clip.detail_urls.slice(index, index + 2)]);
  }, [clip, filmed, index]);
}

const along = ({ reel: { first, last } }: Player, frame: number) => (100 * (frame - first)) / Math.max(last - first, 1);

function Doubts({ guide, player }: { guide: Guide; player: Player }) {
  return guide.doubts.map(({ first, last }) => (
    <button
      key={first}
      type="button"
      className="moment"
      style={{ left: `${along(player, first)}%`, width: `${along(player, last) - along(player, first)}%` }}
      title={`Play the doubt in frames ${first}–${last}`}
      tabIndex={-1}
      onMouseDown={(event) => event.preventDefault()}
      onClick={() => player.seek(guide.hurried.findLast((span) => span.last <= first)?.last ?? first, true)}
    />
  ));
}

/** Starts with a speed that suits the part which has to be watched. */
function firstSpeed({ guide, fps, a, b }: Clip): number {
  const hurried = guide?.hurried.reduce((sum, { first, last }) => sum + last - first, 0) ?? 0;
  return Math.max(comfortableSpeed((Math.abs(b.frame - a.frame) - hurried) / fps), guide ? 1 : 0);
}

function phaseOf({ guide, a, b }: Clip, player: Player, frame: number): string | null {
  if (frame < Math.min(a.frame, b.frame) || frame > Math.max(a.frame, b.frame))
    return frame < a.frame ? "Before A" : "After B";
  if (frame === a.frame || frame === b.frame) return null;
  if (guide?.doubts.some(({ first, last }) => first <= frame && frame <= last)) return "Follow it by eye";
  return player.playing && isHurried(player.reel, frame) ? "Fast forward" : null;
}

function Flag({ side, player }: { side: Side; player: Player }) {
  return (
    <button
      type="button"
      className={`tag tag-${side.name}`}
      style={{ left: `${along(player, side.spot.frame)}%` }}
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
  moves: Moves;
  timeLapse: boolean;
}

function regionOf({ clip, nearby }: QuestionMedia, source: Source | null, whole: boolean): Rect {
  const close = fromCorners(clip.region);
  return source?.film.region ?? (whole && nearby ? grow(union(nearby.bounds, close), close.w / 20) : close);
}

/** The looping clip that leads from A to B, resting on each. */
export function ClipPlayer({ media, looks, orbit, setOrbit, project, turned, moves, timeLapse }: Props) {
  const { clip, sides, filmed, nearby } = media;
  const { guide } = clip;
  const [a, b] = [sides[0].spot.frame, sides[1].spot.frame];
  const [whole, setWhole] = useState(false);
  const wide = useMemo(() => wholeFrames(media), [media]);
  useEffect(() => () => wide?.film.clear(), [wide]);
  const source = whole ? wide : filmed && { ...filmed, step: clip.step, guide };

  const rests = [Math.min(a, b), Math.max(a, b)];
  const { first, last } = source?.pack ?? { first: clip.first_frame, last: clip.last_frame };
  const seconds = Math.abs(b - a) / clip.fps;
  const start = {
    frame: a,
    speed: firstSpeed(clip),
    playing: !matchMedia("(prefers-reduced-motion)").matches,
  };
  // With the marks hidden, nobody could keep up.
  const hurry = looks.look.marks ? guide : null;
  const player = usePlayer({ first, last, fps: clip.fps, loops: true, rests, hurry }, start, (frame) =>
    source ? availableIn(source, frame, rests) : frame,
  );
  useEveryFrame(media, player, !whole);

  const camera = useCamera(turned?.[whole ? "whole" : "close"] ?? regionOf(media, source, whole), setOrbit);
  const error = useFilmError(source?.film ?? null) ?? moves.error;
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
      if (resting.length) return;
      const mark = guide && markAt(guide, nearby?.frames[frameIndex(nearby, frame)] ?? frame);
      for (const side of sides) {
        if (!guide) drawGhost(pen, view, side, project);
        else if (side.name === mark?.name) drawSide(pen, view, { ...side, spot: mark.spot }, project, "clip");
      }
    },
    [sides, guide, nearby, frame, project],
  );
  const plays = playingSeconds(player.reel, player.speed);
  const phase = phaseOf(clip, player, frame);

  return (
    <section className="clip" aria-label="Clip" data-seconds={plays}>
      <div className="row">
        <strong>Follow A to B</strong>
        <span className="muted number grow">
          {count(Math.abs(b - a), "frame")} apart
          {filmed && (timeLapse ? " · time-lapse" : ` · ${duration(seconds)}`)}
          {filmed && hurry && plays < seconds && `, shown in ${duration(plays)}`}
        </span>
        {!filmed && <span className="muted">{orbit ? "Drag to turn" : "No video: dots are detections"}</span>}
      </div>
      <Stage label="Clip from A to B" camera={camera} look={looks.look} picture={paintPicture} marks={paintMarks}>
        {error && (
          <div className="clip-error">
            <Notice tone="bad">The clip could not be loaded. {error.message}</Notice>
          </div>
        )}
        {phase && <span className="osd phase">{phase}</span>}
        <span className="osd number" data-testid="frame" aria-busy={player.stalled}>
          {player.stalled && !error && <Spinner />} Frame {frame}
        </span>
      </Stage>
      <Scrubber player={player}>
        {guide && <Doubts guide={guide} player={player} />}
        {sides.map((side) => (
          <Flag key={side.name} side={side} player={player} />
        ))}
      </Scrubber>
      <Transport player={player} camera={camera} looks={looks} hasVideo={filmed !== null}>
        {filmed && <Planes footage={filmed.footage} slab={clip.slices} {...moves} />}
        <IconButton icon={Expand} label={hint("whole")} aria-pressed={whole} onClick={toggleWhole} />
      </Transport>
    </section>
  );
}
