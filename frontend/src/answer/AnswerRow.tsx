import { useQuery } from "@tanstack/react-query";
import { Link } from "wouter";
import { videoQuery } from "../api/queries";
import type { Answer } from "../api/types";
import { useOutbox, useOutboxState } from "../outbox/OutboxProvider";
import { useMe } from "../people/session";
import { SHORTCUTS } from "../shortcuts/table";
import { Button } from "../ui/Button";
import { Choice } from "../ui/Choice";
import { moment } from "../ui/format";
import { Badge } from "../ui/states";
import { verdictOf, verdictsFor } from "./verdicts";

interface Props {
  answer: Answer;
  /** A lead may change anyone's answer. */
  lead: boolean;
}

const framesOf = (answer: Answer) => `Frames ${answer.a_frame} and ${answer.b_frame}`;

/** Who gave an answer and when, with a link to its frames in review. */
export function AnswerCaption({ answer }: { answer: Answer }) {
  const picks = `${answer.a}@${answer.a_frame},${answer.b}@${answer.b_frame}`;
  return (
    <div className="grow">
      <Link href={`/videos/${answer.video_id}/review/${picks}`}>{framesOf(answer)}</Link>
      <div className="muted small clip-text">
        {answer.user.name} · {moment(answer.created_at)}
        {answer.source !== "question" && ` · from ${answer.source === "import" ? "a file" : "review"}`}
      </div>
    </div>
  );
}

/** An answer's verdict, with the means to change or withdraw it for those who may. */
export function AnswerControls({ answer, lead }: Props) {
  const outbox = useOutbox();
  const { waiting } = useOutboxState();
  const mine = useMe().id === answer.user.id;
  // The screen around it keeps the video fresh.
  const { data: video } = useQuery({ ...videoQuery(answer.video_id), enabled: false });
  const target = { videoId: answer.video_id, answerId: answer.id };
  const sending = waiting.some(({ change }) => "answerId" in change && change.answerId === answer.id);
  if (answer.withdrawn || !(mine || lead)) {
    return (
      <>
        <span className="muted">{SHORTCUTS[verdictOf(answer)].label}</span>
        {answer.withdrawn && <Badge>Withdrawn</Badge>}
      </>
    );
  }
  return (
    <>
      {sending && <Badge tone="warn">Sending</Badge>}
      <Choice
        label={`Answer for ${framesOf(answer).toLowerCase()}`}
        value={verdictOf(answer)}
        options={verdictsFor(answer, video?.settings.divisions ?? false).map((value) => ({
          value,
          label: SHORTCUTS[value].label,
        }))}
        disabled={sending}
        onSave={(verdict) => outbox.post({ kind: "change", answer: verdict, ...target })}
      />
      {/* By the second click of a double click, another answer may have moved under the pointer. */}
      <Button disabled={sending} onClick={({ detail }) => detail < 2 && outbox.post({ kind: "withdraw", ...target })}>
        Withdraw
      </Button>
    </>
  );
}
