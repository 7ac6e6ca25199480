import { memo, useCallback, useEffect, useEffectEvent, useMemo, useRef, useState } from "react";
import { Canvas, useSize } from "../scene/Canvas";
import type { Pen } from "../scene/draw";
import { clamp } from "../scene/geometry";
import { useDrag, useWheel } from "../scene/pointer";
import { chance } from "../ui/format";
import { useTheme } from "../ui/theme";
import { type Branch, isDoubtful, layOut, type Lineage, zoomToFit } from "./lineage";
import type { Names } from "./names";
import { drawRuler, RULER } from "./ruler";
import { covers, frameAt, shareAt, type Span } from "./span";

/** In pixels. Rows that do not fit at the least pitch are scrolled to. */
const [LEAST_PITCH, MOST_PITCH] = [15, 26];
const LETTER_WIDTH = 7;

interface Handlers {
  onSeek: (frame: number, track?: number) => void;
  onDivision: (mother: number) => void;
}

interface Drawing {
  branches: Branch[];
  lineage: Lineage;
  span: Span;
  width: number;
  pitch: number;
  names: Names;
  focus: number[];
}

const Branches = memo(function Branches({ branches, lineage, span, width, pitch, names, focus }: Drawing) {
  const x = (frame: number) => clamp(shareAt(span, frame), -0.1, 1.1) * width;
  const y = (row: number) => (row + 0.7) * pitch;
  const lines = branches.map(({ track: { track, parent, first_frame, last_frame }, row }) => {
    const [born, left, right] = [lineage.of(parent)?.last_frame, x(first_frame - 0.5), x(last_frame + 0.5)];
    const [label, start] = [names.short(track), Math.max(left, 0) + 8];
    return (
      <g
        key={track}
        className={focus.includes(track) ? "branch focused" : "branch"}
        data-track={track}
        data-parent={parent}
      >
        <title>{`${names.full(track)}, frames ${first_frame}–${last_frame}${parent ? `, daughter of ${names.full(parent)}` : ""}`}</title>
        <rect x={left} y={y(row - 0.6)} width={Math.max(right - left, 4)} height={pitch} />
        {born !== undefined && <path className="kin" d={`M${x(born + 0.5)} ${y(row)}H${left}`} />}
        <path d={`M${left} ${y(row)}H${right}`} stroke={names.colour(track)} />
        {right - start > LETTER_WIDTH * label.length + 8 && (
          <text x={start} y={y(row) - 3}>
            {label}
          </text>
        )}
      </g>
    );
  });
  // After the lines, so that none covers a division or takes its click.
  const divisions = branches.map(({ track, row, forks }) => {
    if (track.p_divides === null) return null;
    const [at, doubtful] = [x(track.last_frame + 0.5), isDoubtful(track)];
    return (
      <g key={track.track} className={doubtful ? "division doubtful" : "division"} data-mother={track.track}>
        <title>{`${names.full(track.track)} divides after frame ${track.last_frame}: ${chance(track.p_divides)} sure`}</title>
        <path className="kin" d={`M${at} ${y(Math.min(row, ...forks))}V${y(Math.max(row, ...forks))}`} />
        <circle cx={at} cy={y(row)} r={8} className="reach" />
        {doubtful ? <path d={`M${at - 6} ${y(row)}l6 -6l6 6l-6 6z`} /> : <circle cx={at} cy={y(row)} r={2.5} />}
      </g>
    );
  });
  return [<g key="lines">{lines}</g>, <g key="divisions">{divisions}</g>];
});

interface Props extends Handlers {
  lineage: Lineage;
  span: Span;
  frame: number;
  names: Names;
  focus: number[];
  /** The mother whose division is in hand. */
  dividing: number | undefined;
  onZoom: (ratio: number, frame: number) => void;
}

/** Every family through time, with a diamond on each division that is in doubt. Only the rows in view are drawn. */
export function Tree({ lineage, span, frame, names, focus, dividing, onSeek, onDivision, onZoom }: Props) {
  const [rulerRef, rowsRef] = [useRef<HTMLDivElement>(null), useRef<HTMLDivElement>(null)];
  const size = useSize(rowsRef);
  const [scrolled, setScrolled] = useState(0);
  const { branches, rows } = useMemo(() => layOut(lineage, span), [lineage, span]);
  const pitch = clamp(size.h / (rows + 0.3), LEAST_PITCH, MOST_PITCH);
  const inView = useMemo(() => {
    const [top, bottom] = [scrolled / pitch - 2, (scrolled + size.h) / pitch + 1];
    return branches.filter(({ row, forks }) => Math.max(row, ...forks) >= top && Math.min(row, ...forks) <= bottom);
  }, [branches, scrolled, pitch, size]);

  const gather = useEffectEvent((track: number | undefined) => {
    const mother = lineage.of(track);
    if (mother) onZoom(zoomToFit(lineage, span, mother, size.h / LEAST_PITCH - 2), mother.last_frame);
  });
  useEffect(() => gather(dividing), [dividing]);
  const reveal = useEffectEvent((track: number | undefined) => {
    const { row = NaN, forks = [] } = branches.find((branch) => branch.track.track === track) ?? {};
    const wanted = track === dividing ? [row, ...forks] : [row];
    const isHidden = (each: number) => each * pitch < scrolled || (each + 1) * pitch > scrolled + size.h;
    if (wanted.some(isHidden)) rowsRef.current?.scrollTo({ top: (row + 0.5) * pitch - size.h / 2 });
  });
  const newest = focus.at(-1);
  const mother = lineage.of(newest)?.parent;
  useEffect(() => reveal(newest), [newest, mother, dividing, span, size.h]);

  const frameUnder = (x: number) => frameAt(span, x / size.w);
  const scrub = ({ x }: { x: number }) => onSeek(frameUnder(x));
  const drag = useDrag((_, at) => scrub(at), scrub);
  useWheel(rulerRef, (ratio, at) => onZoom(ratio, frameUnder(at.x)));
  const choose = (target: Element, x: number) => {
    const { mother, track } = target.closest<SVGElement>(".branch, .division")?.dataset ?? {};
    const { first_frame = -Infinity, last_frame = Infinity } = lineage.of(Number(track)) ?? {};
    if (mother) onDivision(Number(mother));
    else onSeek(clamp(frameUnder(x), first_frame, last_frame), track ? Number(track) : undefined);
  };

  const whole = useMemo(() => ({ w: size.w, h: size.h + RULER }), [size]);
  const paint = useCallback((pen: Pen) => drawRuler(pen, whole, span), [whole, span]);
  return (
    <div className="timeline tree">
      <Canvas key={useTheme()} size={whole} paint={paint} style={{ width: size.w }} />
      <div ref={rulerRef} className="ruler" style={{ height: RULER }} {...drag} />
      <div
        ref={rowsRef}
        className="rows"
        role="group"
        aria-label="Lineage tree"
        tabIndex={0}
        onScroll={({ currentTarget }) => setScrolled(currentTarget.scrollTop)}
        onMouseDown={(event) => event.preventDefault()}
      >
        <svg
          width={size.w}
          height={Math.max((rows + 0.3) * pitch, size.h)}
          onClick={({ target, currentTarget, clientX }) =>
            choose(target as Element, clientX - currentTarget.getBoundingClientRect().left)
          }
        >
          <Branches branches={inView} width={size.w} {...{ lineage, span, pitch, names, focus }} />
        </svg>
      </div>
      {covers(span, frame) && <div className="playhead" style={{ translate: shareAt(span, frame) * size.w }} />}
    </div>
  );
}
