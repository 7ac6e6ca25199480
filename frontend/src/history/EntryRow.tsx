import { useState } from "react";
import { Link } from "wouter";
import { AnswerCaption, AnswerControls } from "../answer/AnswerRow";
import type { Edit, Entry, Video } from "../api/types";
import { describeOverrides, DONE, editObject } from "../outbox/editWords";
import { useOutbox, useOutboxState } from "../outbox/OutboxProvider";
import { useMe } from "../people/session";
import { CloseUp, type Setting } from "../scene/CloseUp";
import { Button } from "../ui/Button";
import { count, moment } from "../ui/format";
import { Badge } from "../ui/states";
import { AnswersOf } from "./AnswersOf";

interface Props {
  entry: Entry;
  video: Video;
  /** Missing while it loads. */
  setting: Setting | undefined;
}

function describe({ kind, edit, answers, name, names_removed: removed }: Entry): string {
  if (edit && kind === "edit_withdrawal") return `Withdrew the edit of ${editObject(edit)}`;
  if (edit) return `${DONE[edit.kind]} ${editObject(edit)}`;
  const others = removed.filter((old) => old !== name).join(", ");
  if (name !== null) return `Gave the name ${name}${others && ` in place of ${others}`}`;
  if (kind === "name") return `Removed the name ${others}`;
  if (kind === "swap") return `Swapped two tracks, by ${count(answers, "answer")}`;
  return `${kind === "import" ? "Imported" : "Withdrew"} ${count(answers, "answer")}`;
}

function Caption({ entry, video }: Props) {
  const picks = entry.detections.map(({ id, frame }) => `${id}@${frame}`).join();
  const overrides = entry.edit && entry.kind !== "edit_withdrawal" && describeOverrides(entry.edit);
  return (
    <div className="grow">
      {picks ? <Link href={`/videos/${video.id}/review/${picks}`}>{describe(entry)}</Link> : describe(entry)}
      <div className="muted small clip-text">
        {entry.user.name} · {moment(entry.created_at)}
        {overrides && ` · ${overrides}`}
      </div>
    </div>
  );
}

function EditControls({ edit, lead }: { edit: Edit; lead: boolean }) {
  const outbox = useOutbox();
  const sending = useOutboxState().waiting.some(({ change }) => "editId" in change && change.editId === edit.id);
  const mine = useMe().id === edit.user.id;
  if (edit.withdrawn) return <Badge>Withdrawn</Badge>;
  const withdraw = () => outbox.post({ kind: "withdrawEdit", videoId: edit.video_id, editId: edit.id });
  return (
    (mine || lead) && (
      <Button disabled={sending} onClick={({ detail }) => detail < 2 && withdraw()}>
        Withdraw
      </Button>
    )
  );
}

/** One line of the history. Answers that were given together open beneath it. */
export function EntryRow(props: Props) {
  const { entry, video, setting } = props;
  const [open, setOpen] = useState(false);
  const lead = video.role === "lead";
  const gives = ["answer", "change", "swap", "import", "edit"].includes(entry.kind);
  const [answer, edit] = gives ? [entry.answer, entry.edit] : [];
  return (
    <li className="stack tight">
      <div className="row history-entry">
        <div className="row close-ups">
          {entry.detections.map((spot) => (
            <span key={spot.id} className="thumb">
              {setting && <CloseUp spot={spot} {...setting} />}
            </span>
          ))}
        </div>
        {answer ? <AnswerCaption answer={answer} /> : <Caption {...props} />}
        {answer && <AnswerControls answer={answer} lead={lead} />}
        {!answer && entry.undone && <Badge>Undone</Badge>}
        {edit && !entry.undone && <EditControls edit={edit} lead={lead} />}
        {gives && entry.answers > 1 && (
          <Button aria-expanded={open} onClick={() => setOpen(!open)}>
            {open ? "Hide them" : "Show them"}
          </Button>
        )}
      </div>
      {open && <AnswersOf videoId={video.id} entryId={entry.id} lead={lead} />}
    </li>
  );
}
