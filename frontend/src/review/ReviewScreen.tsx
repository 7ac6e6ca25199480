import { useQuery } from "@tanstack/react-query";
import { HistoryIcon, Spline, Undo2 } from "lucide-react";
import { useMemo, useState } from "react";
import { ConflictButton } from "../answer/Conflicts";
import { mediaQuery, timelineQuery } from "../api/queries";
import type { Media, Timeline, TimelineTrack, Video } from "../api/types";
import { History } from "../history/History";
import { LastChange } from "../outbox/LastChange";
import type { Act } from "../outbox/outbox";
import { useOutbox } from "../outbox/OutboxProvider";
import { useUndo } from "../outbox/UndoButton";
import { FIRST_ORBIT } from "../scene/orbit";
import { Planes } from "../scene/Planes";
import { Transport } from "../scene/Transport";
import { useBringIntoView, useCamera } from "../scene/useCamera";
import { useLook } from "../scene/useLook";
import { Help } from "../shortcuts/Help";
import { hint } from "../shortcuts/table";
import { useShortcuts } from "../shortcuts/useShortcuts";
import { IconButton } from "../ui/Button";
import { Pending } from "../ui/states";
import { Tabs } from "../ui/Tabs";
import { Changes } from "./Changes";
import { DivisionPanel } from "./DivisionPanel";
import { Dock } from "./Dock";
import { DoubtPanel } from "./DoubtPanel";
import { extentOf } from "./extent";
import { GoToButton } from "./GoToButton";
import { lineageOf, stepDivision } from "./lineage";
import { NameDialog } from "./NameDialog";
import { NameNotice } from "./NameNotice";
import { useNames } from "./names";
import { PickCard } from "./PickCard";
import { parsePicks, type Picked } from "./picks";
import { covers, type DoubtMark, doubtsOf, stepDoubt } from "./span";
import { ONWARD, stretchOf } from "./stretch";
import { TrackList } from "./TrackList";
import { TrackStage } from "./TrackStage";
import { useFootage } from "./useFootage";
import { useFreshTracks } from "./useFreshTracks";
import { usePicks } from "./usePicks";
import { useScene } from "./useScene";

const USUAL_FPS = 25;

type Tab = "Doubts" | "Divisions" | "Tracks" | "Your file";
const LINKED: Partial<Record<string, Tab>> = { changes: "Your file", divisions: "Divisions" };

function useDoubts(timeline: Timeline, frame: number) {
  const doubts = useMemo(() => doubtsOf(timeline.tracks), [timeline]);
  const [chosen, choose] = useState<DoubtMark>();
  // Found again by its place, because resampling replaces the list.
  const current = doubts.find(({ track, first }) => track === chosen?.track && first === chosen.first);
  const at = (frame: number, track?: number) => doubts.find((doubt) => doubt.track === track && covers(doubt, frame));
  const after = (by: 1 | -1) => stepDoubt(doubts, current && covers(current, frame) ? current : undefined, frame, by);
  return { doubts, current, choose, at, after };
}

interface Props {
  video: Video;
  media: Media;
  timeline: Timeline;
  /** From the address: `changes`, `divisions`, or detections to pick. */
  link?: string;
}

function Review({ video, media, timeline, link }: Props) {
  const videoId = video.id;
  const linked = parsePicks(link);
  const { footage, ...depth } = useFootage(videoId, media);
  const fps = video.settings.fps ?? media.fps ?? video.report.fps ?? null;
  const reel = {
    first: timeline.first_frame,
    last: timeline.last_frame,
    fps: video.time_lapse_fps ?? fps ?? USUAL_FPS,
    loops: false,
    rests: [],
  };
  const scene = useScene(videoId, footage, reel, linked[0]?.frame ?? reel.first);
  const { player } = scene;

  const [side, setOrbit] = useState(FIRST_ORBIT);
  const orbit = timeline.dimensions === 3 && !footage ? side : null;
  const camera = useCamera(footage?.extent ?? extentOf(timeline), orbit ? setOrbit : undefined);
  const looks = useLook();
  const names = useNames(videoId, timeline.tracks);
  const picking = usePicks(videoId, linked, scene.spotsAt);
  const outbox = useOutbox();
  const undo = useUndo({ kind: "video", id: videoId });
  const doubting = useDoubts(timeline, player.frame);
  const { divisions } = video.settings;
  const lineage = useMemo(
    () => (divisions && timeline.dividing ? lineageOf(timeline.tracks) : undefined),
    [divisions, timeline],
  );
  const tabs = (
    ["Doubts", lineage && "Divisions", "Tracks", timeline.identity_names.length && "Your file"] as const
  ).filter((tab) => typeof tab === "string");
  const [wanted, setTab] = useState<Tab | undefined>(LINKED[link ?? ""]);
  const tab = tabs.find((each) => each === wanted) ?? "Doubts";
  const [dividing, setDividing] = useState<number>();
  const mother = lineage?.mothers.find(({ track }) => track === dividing);
  const [trails, setTrails] = useState(true);
  const [selected, setSelected] = useState<number>();
  const [reach, setReach] = useState(ONWARD);
  const [naming, setNaming] = useState<number>();
  const [showsHistory, showHistory] = useState(false);
  useFreshTracks(video);

  const inHand = tab === "Divisions" ? mother && { track: mother.track, first: mother.last_frame } : doubting.current;
  const inDoubt = inHand && scene.spotsAt(inHand.first).find(({ track }) => track === inHand.track);
  useBringIntoView(camera, orbit ? undefined : inDoubt);

  const select = (frame: number, track: number | undefined, doubt: DoubtMark | undefined) => {
    player.seek(frame);
    setSelected(track);
    doubting.choose(doubt);
    if (doubt) setTab("Doubts");
  };
  const showDivision = (track: number | undefined) => {
    const found = lineage?.of(track);
    if (!found) return;
    select(found.last_frame, track, undefined);
    setDividing(track);
    setTab("Divisions");
  };
  const stepToDoubt = (by: 1 | -1) => {
    const doubt = doubting.after(by);
    if (lineage && tab === "Divisions") showDivision(stepDivision(lineage, mother, player.frame, by)?.track);
    else if (doubt) select(doubt.first, doubt.track, doubt);
  };
  const visit = ({ first_frame: first, last_frame: last }: TimelineTrack, track: number | undefined) =>
    select(covers({ first, last }, player.frame) ? player.frame : first, track, undefined);
  const show = (spots: Picked[]) => {
    picking.replace(spots);
    player.seek(spots.at(-1)?.frame ?? player.frame);
  };
  const clear = () => {
    picking.replace([]);
    setSelected(undefined);
    setReach(ONWARD);
  };
  const post = (act: Act) => {
    outbox.post(act);
    doubting.choose(undefined);
    clear();
    // The cell moves to another family, and the tree follows it there.
    if (act.kind === "edit" && ["parent", "orphan"].includes(act.order.kind)) setSelected(act.order.track);
  };
  useShortcuts({
    nextDoubt: () => stepToDoubt(1),
    previousDoubt: () => stepToDoubt(-1),
    trails: () => setTrails(!trails),
    undoPicked: undo,
    reviewHistory: () => showHistory(true),
    pickNext: () => picking.cycle(scene.frame),
    keepPick: picking.keep,
  });

  const { picks } = picking;
  const [trackA, trackB] = picks.map((pick) => pick.track);
  const focus = useMemo(
    () => [...new Set([selected, trackA, trackB])].flatMap((track) => (track ? [track] : [])),
    [selected, trackA, trackB],
  );
  const focusZ = scene.spotsAt(scene.frame).find(({ track }) => track === focus[0])?.z;
  const { first, last } = stretchOf(reach, scene.frame);
  const setting = { footage, objectSize: timeline.object_size };
  return (
    <div className="reviewing">
      <h1 className="unseen">Review</h1>
      <div className="clip">
        <TrackStage
          {...{ scene, footage, timeline, lineage, camera, orbit, names, trails, focus, picks }}
          look={looks.look}
          fileIdentities={tab === "Your file"}
          onPick={(spot) => spot && picking.toggle(spot)}
        />
        <Transport player={player} camera={camera} looks={looks} hasVideo={footage !== null} status={<LastChange />}>
          {footage && (
            <Planes
              footage={footage}
              slab={footage.slab}
              onMove={(by) => depth.move(by, focusZ)}
              onReset={depth.showAll}
            />
          )}
          <IconButton icon={Undo2} label={hint("undoPicked")} onClick={undo} />
          <IconButton icon={HistoryIcon} label={hint("reviewHistory")} onClick={() => showHistory(true)} />
          <GoToButton player={player} zero={footage?.first ?? reel.first} fps={fps} />
          <IconButton icon={Spline} label={hint("trails")} aria-pressed={trails} onClick={() => setTrails(!trails)} />
        </Transport>
      </div>
      <aside className="card side" aria-label="Doubts and tracks">
        <div className="row">
          <Tabs label="Panel" tabs={tabs} current={tab} onChange={setTab} />
          <span className="grow" />
          <Help group="Review" divisions={lineage !== undefined} footage={footage}>
            <p className="advice">
              To fix a swap, stop on the first frame that is wrong, click the two detections and swap their tracks. Pick
              one detection for the other edits. An edit changes only the tracks and frames that it names, and can be
              undone.
            </p>
          </Help>
        </div>
        <ConflictButton video={video} />
        <NameNotice {...{ videoId, names }} onShow={show} onPost={post} />
        <div className="side-body">
          {tab === "Doubts" && (
            <DoubtPanel
              {...{ videoId, names, ...setting }}
              doubts={doubting.doubts}
              current={doubting.current}
              onStep={stepToDoubt}
              onShow={show}
              onPost={post}
            />
          )}
          {tab === "Divisions" && lineage && (
            <DivisionPanel
              {...{ videoId, names, lineage, ...setting }}
              mother={mother?.track}
              onStep={stepToDoubt}
              onShow={show}
              onPost={post}
            />
          )}
          {tab === "Tracks" && (
            <TrackList
              {...{ names, selected }}
              tracks={timeline.tracks}
              onSelect={(item) => visit(item, item.track === selected ? undefined : item.track)}
              onName={(item) => {
                visit(item, item.track);
                setNaming(item.track);
              }}
            />
          )}
          {tab === "Your file" && <Changes videoId={videoId} onShow={show} />}
        </div>
        <PickCard
          {...{ videoId, picks, names, reach, lineage, ...setting }}
          tracks={timeline.tracks}
          onReach={setReach}
          frame={scene.frame}
          onSeek={player.seek}
          onClear={clear}
          onPost={post}
        />
      </aside>
      <Dock
        {...{ videoId, timeline, lineage, dividing, names, focus }}
        frame={player.frame}
        marked={first === undefined || last === undefined ? undefined : { first, last }}
        locked={video.result?.outlook.locked ?? 0}
        onSeek={(frame, track) => select(frame, track, doubting.at(frame, track))}
        onDivision={showDivision}
      />
      {naming !== undefined && (
        <NameDialog
          {...{ videoId, names }}
          track={naming}
          detection={scene.spotsAt(scene.frame).find(({ track }) => track === naming)?.id}
          onPost={post}
          onClose={() => setNaming(undefined)}
        />
      )}
      {showsHistory && <History video={video} everyone onClose={() => showHistory(false)} />}
    </div>
  );
}

/** Watch the tracks, visit the doubts, and correct what is wrong. */
export function ReviewScreen({ video, picks }: { video: Video; picks?: string }) {
  const media = useQuery(mediaQuery(video.id));
  const timeline = useQuery(timelineQuery(video.id));
  if (!media.data) return <Pending query={media} />;
  if (!timeline.data) return <Pending query={timeline} />;
  return <Review key={picks} video={video} media={media.data} timeline={timeline.data} link={picks} />;
}
