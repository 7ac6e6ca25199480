import { ChevronLeft, ChevronRight, Contrast, Eye, EyeOff, Pause, Play, ZoomIn, ZoomOut } from "lucide-react";
import type { ReactNode } from "react";
import { hint } from "../shortcuts/table";
import { useShortcuts } from "../shortcuts/useShortcuts";
import { IconButton } from "../ui/Button";
import { magnify, NO_ZOOM } from "./geometry";
import { SPEEDS } from "./playhead";
import type { Camera } from "./useCamera";
import { isAdjusted, type LookControl } from "./useLook";
import type { Player } from "./usePlayer";

const ZOOM_STEP = 1.4;

function Playback({ player }: { player: Player }) {
  const step = (frames: number) => () => player.seek(player.frame + frames);
  const shift = (by: number) => () => player.setSpeed(SPEEDS[SPEEDS.indexOf(player.speed) + by] ?? player.speed);
  useShortcuts({
    play: player.toggle,
    back: step(-1),
    forward: step(1),
    farBack: step(-10),
    farForward: step(10),
    slower: shift(-1),
    faster: shift(1),
  });
  return (
    <>
      <IconButton icon={ChevronLeft} label={hint("back")} onClick={step(-1)} />
      <IconButton icon={player.playing ? Pause : Play} label={hint("play")} onClick={player.toggle} />
      <IconButton icon={ChevronRight} label={hint("forward")} onClick={step(1)} />
      <select
        aria-label="Speed"
        title={`${hint("slower")}, ${hint("faster").toLowerCase()}`}
        value={player.speed}
        onChange={(event) => {
          player.setSpeed(Number(event.target.value));
          event.target.blur(); // Hands the keys back to the screen.
        }}
      >
        {SPEEDS.map((speed) => (
          <option key={speed} value={speed}>
            {speed}×
          </option>
        ))}
      </select>
    </>
  );
}

function Zooming({ camera }: { camera: Camera }) {
  const by = (ratio: number) => () => camera.setZoom((zoom) => magnify(zoom, camera.region, ratio));
  useShortcuts({ zoomIn: by(ZOOM_STEP), zoomOut: by(1 / ZOOM_STEP), zoomReset: () => camera.setZoom(() => NO_ZOOM) });
  return (
    <>
      <IconButton
        icon={ZoomOut}
        label={hint("zoomOut")}
        disabled={camera.zoom.factor === 1}
        onClick={by(1 / ZOOM_STEP)}
      />
      <IconButton icon={ZoomIn} label={hint("zoomIn")} onClick={by(ZOOM_STEP)} />
    </>
  );
}

function Adjustments({ look, adjust }: LookControl) {
  const adjusted = isAdjusted(look);
  const toggle = () => adjust(adjusted ? { contrast: 1, brightness: 1 } : { contrast: 1.35, brightness: 1.1 });
  useShortcuts({ contrast: toggle });
  const slider = (name: "contrast" | "brightness", label: string) => (
    <label className="row small">
      <span className="grow">{label}</span>
      <input
        type="range"
        min={0.4}
        max={4}
        step={0.05}
        value={look[name]}
        onChange={(event) => adjust({ [name]: Number(event.target.value) })}
        onPointerUp={(event) => event.currentTarget.blur()}
      />
    </label>
  );
  return (
    <div className="adjustments">
      <IconButton icon={Contrast} label={hint("contrast")} aria-pressed={adjusted} onClick={toggle} />
      <div className="popover stack tight">
        {slider("contrast", "Contrast")}
        {slider("brightness", "Brightness")}
      </div>
    </div>
  );
}

interface Props {
  player: Player;
  camera: Camera;
  looks: LookControl;
  hasVideo: boolean;
  status?: ReactNode;
  /** The screen's own buttons. */
  children?: ReactNode;
}

/** A player's buttons and keys. */
export function Transport({ player, camera, looks, hasVideo, status, children }: Props) {
  const { marks } = looks.look;
  const toggleMarks = () => looks.adjust({ marks: !marks });
  useShortcuts({ marks: toggleMarks });
  return (
    <div className="transport">
      <Playback player={player} />
      <div className="grow transport-status">{status}</div>
      {children}
      <Zooming camera={camera} />
      {hasVideo && <Adjustments {...looks} />}
      <IconButton icon={marks ? Eye : EyeOff} label={hint("marks")} aria-pressed={!marks} onClick={toggleMarks} />
    </div>
  );
}

/** A slider over the reel, with `children` as flags along it. */
export function Scrubber({ player, children }: { player: Player; children?: ReactNode }) {
  return (
    <div className="scrub">
      <input
        className="scrubber"
        type="range"
        aria-label="Frame"
        min={player.reel.first}
        max={player.reel.last}
        value={player.frame}
        onChange={(event) => player.seek(Number(event.target.value))}
      />
      <div className="flags">{children}</div>
    </div>
  );
}
