/** What to say of an act: at once from its receipt, and then from what the tracks made of it. */
import { jobEnd } from "../api/cache";
import { api, body } from "../api/client";
import { ofVideo } from "../api/queries";
import type { Answer } from "../api/types";
import { SHORTCUTS } from "../shortcuts/table";
import { count } from "../ui/format";
import { describeRise } from "../videos/trust";
import { describeOverrides, DONE, editObject } from "./editWords";
import type { Change, Receipt } from "./outbox";

export interface Words {
  title: string;
  detail: string;
}

const UPDATING = "Saved. Updating the tracks…";

function describeUndo({ answers, undone }: Receipt): Words {
  if (!undone) return { title: "Nothing to undo", detail: "" };
  const { kind, restored, edit } = undone;
  const [answer] = answers;
  const say = (detail: string) => ({ title: "Undone", detail });
  if (kind === "name") return say("The names are as they were.");
  if (kind === "edit_withdrawal") return say("The withdrawn edit counts again.");
  if (edit) {
    const revived = restored ? ` Brought back ${count(restored, "answer")}.` : "";
    return say(`The last edit (${edit}) is taken back.${revived}`);
  }
  if (!answer) return say(`Brought back ${count(restored, "withdrawn answer")}.`);
  if (kind === "swap") return say(`The swap at frame ${answer.b_frame} no longer counts.`);
  if (kind === "import") return say(`Withdrew ${count(answers.length, "imported answer")}.`);
  if (restored) return say(`${kind === "change" ? "The" : "Your"} earlier answer counts again.`);
  return say(`The answer for frames ${answer.a_frame} and ${answer.b_frame} no longer counts.`);
}

const sentence = (text: string) => text.charAt(0).toUpperCase() + text.slice(1).replace(/(?<!\.)$/, ".");

function describeEdit({ edit }: Receipt): Words {
  if (!edit) return { title: "Saved", detail: "" };
  const title = edit.kind === "give" ? "Given" : DONE[edit.kind];
  return { title, detail: `${editObject(edit).replace(/^track /, "Track ")}. ${describeOverrides(edit)}`.trim() };
}

export function newsOf(change: Change, receipt: Receipt): Words {
  if (change.kind === "undo") return describeUndo(receipt);
  if (change.kind === "withdraw") return { title: "Withdrawn", detail: "The answer no longer counts." };
  if (receipt.declined) return { title: "Nothing changed", detail: sentence(receipt.declined) };
  if (change.kind === "withdrawEdit") return { title: "Withdrawn", detail: "The edit no longer counts." };
  if (change.kind === "name") return { title: "Named", detail: `This is ${change.name}.` };
  if (change.kind === "unname") return { title: "Name removed", detail: "" };
  if (change.kind === "edit") return describeEdit(receipt);
  // Worded so that it cannot be read as a hint about the question now on screen.
  return {
    title: `Last answer: ${SHORTCUTS[change.answer].label}`,
    detail: UPDATING,
  };
}

function describeEffect({ effect, answer }: Answer): string {
  if (!effect) return "Saved.";
  const { detections_changed: moved, first_frame: first, last_frame: last } = effect;
  const kin = effect.mothers_changed ? `Changed the mother of ${count(effect.mothers_changed, "track")}.` : "";
  if (!moved && kin) return kin;
  if (!moved) return answer === "unsure" ? "Saved." : "The tracks already agreed.";
  const frames = first === null || last === null || first === last ? "" : ` in frames ${first}–${last}`;
  return `Moved ${count(moved, "detection")}${frames} to another track. ${kin}`.trim();
}

function fetchAnswer({ video_id, id }: Answer): Promise<Answer> {
  const params = { path: { video_id, answer_id: id } };
  return body(api.GET("/api/v1/videos/{video_id}/answers/{answer_id}", { params }));
}

export function fetchContradictions(videoId: string) {
  return body(api.GET("/api/v1/videos/{video_id}/contradictions", { params: ofVideo(videoId) }));
}

/** What replaces the first words once the act's jobs have ended. */
export async function outcomeOf(change: Change, receipt: Receipt): Promise<Partial<Words>> {
  const stopped = (await Promise.all(receipt.jobIds.map(jobEnd))).find((job) => job.status !== "succeeded");
  const behind = change.kind === "edit" ? "doubts and questions" : "tracks";
  if (stopped) return { detail: `Saved, but the ${behind} were not updated: ${stopped.error ?? "it was cancelled."}` };
  if (change.kind !== "answer" && change.kind !== "change") return {};

  const [conflicts, ...given] = await Promise.all([
    fetchContradictions(change.videoId),
    ...receipt.answers.map(fetchAnswer),
  ]);
  const [first] = given;
  if (!first || first.withdrawn) return { detail: "The answer no longer counts." };
  const isGiven = ({ id }: Answer) => given.some((answer) => answer.id === id);
  const group = conflicts.items.find(({ answers }) => answers.some(isGiven));
  if (group) {
    const others = group.answers.filter((answer) => !isGiven(answer)).length;
    return { detail: `Saved, but it conflicts with ${others ? count(others, "other answer") : "the settings"}.` };
  }
  if (given.some(({ followed }) => followed === false)) return { detail: "Saved, but the tracks do not follow it." };
  const rise = first.effect && describeRise(first.effect.errors_before, first.effect.errors_after);
  return { detail: [describeEffect(first), rise].filter(Boolean).join(" ") };
}
