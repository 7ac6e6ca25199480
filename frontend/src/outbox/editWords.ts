/** Edits in words. Tracks go by the names or numbers that they had at the time. */
import type { Edit } from "../api/types";
import { count } from "../ui/format";

export const DONE: Record<Edit["kind"], string> = {
  swap: "Swapped",
  split: "Split",
  end: "Ended",
  join: "Joined",
  give: "Gave",
  remove: "Removed",
  restore: "Restored",
  lock: "Locked",
  parent: "Attached",
  orphan: "Detached",
};

/** What follows the word in `DONE`. */
export function editObject(edit: Edit): string {
  const { first_frame: first, last_frame: last } = edit;
  const [track = "", other = ""] = edit.tracks.map((number, index) => edit.names[index] ?? `track ${number}`);
  const frames = first === last ? `in frame ${first}` : `in frames ${first}–${last}`;
  const detections = count(edit.detections_changed, "detection");
  return {
    swap: `${track} and ${other} ${frames}`,
    split: `${track} at frame ${first}, where ${other} now starts`,
    end: `${track} at frame ${last}${other && `, with the rest as ${other}`}`,
    join: `${track} and ${other}`,
    give: `${track} to ${other} ${frames}`,
    remove: `${detections} from ${track} ${frames}`,
    restore: `${detections} to ${track} ${frames}`,
    lock: `${track} ${frames}`,
    parent: `${track} to ${other} as a daughter`,
    orphan: `${track} from its mother`,
  }[edit.kind];
}

export function describeOverrides({ overridden_answers: answers, overridden_edits: edits }: Edit): string {
  const lost = [answers.length && count(answers.length, "answer"), edits.length && count(edits.length, "earlier edit")];
  return lost.some(Boolean) ? `It overrides ${lost.filter(Boolean).join(" and ")}.` : "";
}
