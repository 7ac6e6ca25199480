import { X } from "lucide-react";
import { useState } from "react";
import type { TimelineTrack } from "../api/types";
import type { Act } from "../outbox/outbox";
import type { Setting } from "../scene/CloseUp";
import { Key } from "../shortcuts/Help";
import { type Action, hint, keyCap } from "../shortcuts/table";
import { useShortcuts } from "../shortcuts/useShortcuts";
import { Button, IconButton } from "../ui/Button";
import { type Fix, fixesFor, giving, kinOf } from "./fixes";
import { GiveDialog } from "./GiveDialog";
import type { Lineage } from "./lineage";
import { NameDialog } from "./NameDialog";
import type { Names } from "./names";
import { SisterDialog } from "./SisterDialog";
import { describeStretch, ONWARD, type Reach, stretchOf } from "./stretch";
import { TrackName } from "./TrackName";
import type { Picked } from "./picks";

type Choice = Fix | "give" | "name" | "parent";

interface Props extends Setting {
  videoId: string;
  picks: Picked[];
  frame: number;
  tracks: TimelineTrack[];
  lineage: Lineage | undefined;
  names: Names;
  reach: Reach;
  onReach: (reach: Reach) => void;
  onSeek: (frame: number) => void;
  onClear: () => void;
  onPost: (act: Act) => void;
}

/** Each button's word, and the rest of what it will do. */
function wording(
  { picks, frame, reach, names }: Props,
  splits: boolean,
  kin: ReturnType<typeof kinOf>,
): Record<Choice, [string, string]> {
  const stretch = describeStretch(stretchOf(reach, frame));
  const later = Math.max(...picks.map((pick) => pick.frame));
  return {
    swap: ["Swap", ` tracks ${stretch}`],
    join: ["Join", " the two tracks"],
    pickedSame: ["Same", " object"],
    pickedDifferent: ["Different", splits ? `: split at frame ${later}` : " objects"],
    pickedDescendant: ["Descendant", ": the later comes from the earlier, by one division or more"],
    parent: ["Daughter", kin ? `: attach ${names.full(kin.daughter.track)} to ${names.full(kin.mother.track)}` : ""],
    split: ["Split", `: a new track starts at frame ${frame}`],
    end: ["End", `: it is not seen after frame ${frame}`],
    lock: ["Lock", ` ${stretch}`],
    remove: ["Remove", ` ${stretch}`],
    restore: ["Restore", ` ${stretch}`],
    give: ["Give", ` it to another track${picks[0]?.track ? ` ${stretch}` : ""}`],
    name: ["Name", " this animal"],
    orphan: ["Detach", " it from its mother, who goes on as its sister"],
  };
}

function Reaches({ reach, frame, onReach, needed }: Props & { needed: boolean }) {
  const toggle = (to: Reach) => () => onReach(reach.kind === to.kind ? ONWARD : to);
  const [range, whole] = [toggle({ kind: "range", mark: frame }), toggle({ kind: "whole" })];
  useShortcuts({ range, wholeTrack: whole });
  const option = (kind: Reach["kind"], label: string, onClick: () => void, action?: Action) => (
    <Button look="quiet" aria-pressed={reach.kind === kind} title={action && hint(action)} onClick={onClick}>
      {label} {action && <Key action={action} />}
    </Button>
  );
  if (!needed && reach.kind === "onward") return null;
  return (
    <>
      <div className="tabs reaches" role="group" aria-label="Frames to edit">
        {option("onward", "From here", () => onReach(ONWARD))}
        {option("range", "Range", range, "range")}
        {option("whole", "All", whole, "wholeTrack")}
      </div>
      <p className="muted small number">
        Edits apply {describeStretch(stretchOf(reach, frame))}.
        {reach.kind === "range" && reach.mark === frame && " Move to widen it."}
      </p>
    </>
  );
}

/** The picked detections, and what can be done with them. */
export function PickCard(props: Props) {
  const { videoId, picks, frame, tracks, lineage, names, reach, onSeek, onClear, onPost } = props;
  const [dialog, setDialog] = useState<"give" | "name" | "sister">();
  const [a, b] = picks;
  const place = { videoId, frame, stretch: stretchOf(reach, frame), lineage };
  const kin = kinOf(picks, place);
  const fixes = fixesFor(picks, place);
  const choices: Partial<Record<Choice, () => void>> = Object.fromEntries(
    Object.entries(fixes).map(([fix, act]) => [fix, () => onPost(act)]),
  );
  if (a?.track !== undefined && !b) choices.give = () => setDialog("give");
  if (a?.track && !b) choices.name = () => setDialog("name");
  if (kin) choices.parent = () => (kin.needsSister ? setDialog("sister") : onPost(kin.attach()));
  useShortcuts({ ...choices, clearPicks: onClear });

  const words = Object.entries(wording(props, fixes.pickedDifferent?.kind === "edit", kin)) as [
    Choice,
    [string, string],
  ][];
  const close = () => setDialog(undefined);
  return (
    <section className="picks stack" aria-label="Picked detections">
      {!a && (
        <p className="muted small">
          Click a detection, or press {keyCap("pickNext")}, to edit its track. Pick two to swap or join.
        </p>
      )}
      {picks.map((pick, index) => (
        <div key={pick.id} className="row">
          <span className={`tag tag-${index ? "B" : "A"}`}>{index ? "B" : "A"}</span>
          <span className="grow clip-text">
            {pick.removedFrom
              ? `Removed from ${names.full(pick.removedFrom)}`
              : pick.track !== undefined && <TrackName track={pick.track} names={names} />}
          </span>
          <Button look="quiet" className="compact number" onClick={() => onSeek(pick.frame)}>
            Frame {pick.frame}
          </Button>
          {!index && <IconButton icon={X} className="icon compact" label={hint("clearPicks")} onClick={onClear} />}
        </div>
      ))}
      <Reaches {...props} needed={Boolean(fixes.swap ?? fixes.remove ?? fixes.restore)} />
      <div className={b ? "fixes of-two" : "fixes"}>
        {words.map(
          ([choice, [word, rest]]) =>
            choices[choice] && (
              <Button key={choice} className="compact" title={word + rest} onClick={choices[choice]}>
                <span>
                  {word}
                  <span className="unseen">{rest}</span>
                </span>{" "}
                <Key action={choice} />
              </Button>
            ),
        )}
      </div>
      {a && dialog === "give" && (
        <GiveDialog
          what={a.track ? `${names.full(a.track)} ${describeStretch(place.stretch)}` : "this detection"}
          tracks={tracks.filter(({ track }) => track !== a.track)}
          {...{ names, frame }}
          onChoose={(other) => onPost(giving(a, other, place))}
          onClose={close}
        />
      )}
      {kin && lineage && dialog === "sister" && (
        <SisterDialog
          {...props}
          {...kin}
          lineage={lineage}
          onChoose={(sister) => onPost(kin.attach(sister))}
          onClose={close}
        />
      )}
      {a?.track && dialog === "name" ? (
        <NameDialog {...{ videoId, names, onPost }} track={a.track} detection={a.id} onClose={close} />
      ) : null}
    </section>
  );
}
