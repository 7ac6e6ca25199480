import { ChevronsUpDown, Minus, Plus } from "lucide-react";
import { useState } from "react";
import type { Timeline as TimelineData } from "../api/types";
import { IconButton } from "../ui/Button";
import { percent } from "../ui/format";
import { Badge } from "../ui/states";
import { Tabs } from "../ui/Tabs";
import type { Lineage } from "./lineage";
import type { Names } from "./names";
import { covers, follow, type Span, zoomSpan } from "./span";
import { Timeline } from "./Timeline";
import { TrackName } from "./TrackName";
import { Trajectories } from "./Trajectories";
import { Tree } from "./Tree";

const LEGENDS = {
  Lineage: "◆ marks a doubtful division. Click a cell or a division to see it.",
  Timeline: "◆ marks a doubt, and hatching what is locked. Scroll to zoom.",
  Trajectories: "Bands are ± 2 standard deviations.",
};
type Tab = keyof typeof LEGENDS;
const PLOTTED = 5;

interface Props {
  videoId: string;
  timeline: TimelineData;
  lineage: Lineage | undefined;
  /** The mother whose division is in hand. */
  dividing: number | undefined;
  frame: number;
  names: Names;
  focus: number[];
  marked: Span | undefined;
  /** The share of tracked detections that is locked. */
  locked: number;
  onSeek: (frame: number, track?: number) => void;
  onDivision: (mother: number) => void;
}

function longestIn({ tracks }: TimelineData, span: Span): number[] {
  return tracks
    .map(({ track, first_frame, last_frame }) => ({
      track,
      length: Math.min(last_frame, span.last) - Math.max(first_frame, span.first),
    }))
    .filter(({ length }) => length >= 0)
    .sort((a, b) => b.length - a.length)
    .slice(0, PLOTTED)
    .map(({ track }) => track);
}

/** The panel under the video: the lineage, the timeline or the trajectories, over one stretch of frames. */
export function Dock({
  videoId,
  timeline,
  lineage,
  dividing,
  frame,
  names,
  focus,
  marked,
  locked,
  onSeek,
  onDivision,
}: Props) {
  const all = { first: timeline.first_frame, last: timeline.last_frame };
  const tabs: Tab[] = lineage ? ["Lineage", "Timeline", "Trajectories"] : ["Timeline", "Trajectories"];
  const [wanted, setTab] = useState<Tab>("Lineage");
  const tab = tabs.includes(wanted) ? wanted : "Timeline";
  const [tall, setTall] = useState(false);
  const [span, setSpan] = useState<Span>(all);
  const [followed, setFollowed] = useState(frame);
  if (frame !== followed) {
    setFollowed(frame);
    if (!covers(span, frame)) setSpan(follow(span, all, frame));
  }
  const onZoom = (ratio: number, at: number) => setSpan((old) => zoomSpan(old, all, ratio, at));
  const plotted = tab !== "Trajectories" ? [] : focus.length ? focus : longestIn(timeline, span);
  const shared = { span, frame, names, onSeek, onZoom };
  return (
    <section className={tall && tab === "Lineage" ? "dock tall" : "dock"} aria-label="Tracks through time">
      <div className="row small">
        <Tabs label="View" tabs={tabs} current={tab} onChange={setTab} />
        <span className="row grow muted">
          {plotted.map((track) => (
            <TrackName key={track} track={track} names={names} />
          ))}
          <span className="clip-text">{LEGENDS[tab]} </span>
        </span>
        {locked > 0 && <Badge>{percent(locked)} locked</Badge>}
        <span className="muted number">
          Frames {span.first}–{span.last}
        </span>
        {tab === "Lineage" && (
          <IconButton icon={ChevronsUpDown} label="A taller tree" aria-pressed={tall} onClick={() => setTall(!tall)} />
        )}
        <IconButton icon={Minus} label="Show more frames" onClick={() => onZoom(1 / 2, frame)} />
        <IconButton icon={Plus} label="Show fewer frames" onClick={() => onZoom(2, frame)} />
      </div>
      {tab === "Lineage" && lineage && <Tree {...{ lineage, focus, dividing, onDivision }} {...shared} />}
      {tab === "Timeline" && <Timeline tracks={timeline.tracks} focus={focus} marked={marked} {...shared} />}
      {tab === "Trajectories" && (
        <Trajectories videoId={videoId} tracks={plotted} dimensions={timeline.dimensions} {...shared} />
      )}
    </section>
  );
}
