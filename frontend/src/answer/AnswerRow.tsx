import { Link } from "wouter";
import type { Answer, Verdict } from "../api/types";
import { useOutbox, useOutboxState } from "../outbox/OutboxProvider";
import { useMe } from "../people/session";
import { SHORTCUTS } from "../shortcuts/table";
import { Button } from "../ui/Button";
import { moment } from "../ui/format";
import { Badge } from "../ui/states";
import { PairThumbs } from "./PairThumbs";

const VERDICTS: Verdict[] = ["same", "different", "unsure", "a_not_object", "b_not_object"];

interface Props {
  answer: Answer;
  /** A lead may change anyone's answer. */
  lead: boolean;
  onEdit?: (answer: Answer) => void;
}

/** A stored answer, with the means to look at it again, change it or withdraw it. */
export function AnswerRow({ answer, lead, onEdit }: Props) {
  const outbox = useOutbox();
  const { waiting } = useOutboxState();
  const mine = useMe().id === answer.user.id;
  const target = { videoId: answer.video_id, answerId: answer.id };
  const sending = waiting.some(({ change }) => "answerId" in change && change.answerId === answer.id);
  const edit = (verdict?: Verdict) => {
    outbox.post(verdict ? { kind: "change", answer: verdict, ...target } : { kind: "withdraw", ...target });
    onEdit?.(answer);
  };
  const frames = `Frames ${answer.a_frame} and ${answer.b_frame}`;
  const picks = `${answer.a}@${answer.a_frame},${answer.b}@${answer.b_frame}`;
  return (
    <li className="row">
      <PairThumbs answer={answer} />
      <div className="grow">
        <Link href={`/videos/${answer.video_id}/review/${picks}`}>{frames}</Link>
        <div className="muted small clip-text">
          {answer.user.name} · {moment(answer.created_at)}
          {answer.source !== "question" && ` · from ${answer.source === "import" ? "a file" : "review"}`}
        </div>
      </div>
      {answer.withdrawn || !(mine || lead) ? (
        <>
          <span className="muted">{SHORTCUTS[answer.answer].label}</span>
          {answer.withdrawn && <Badge>Withdrawn</Badge>}
        </>
      ) : (
        <>
          {sending && <Badge tone="warn">Sending</Badge>}
          <select
            aria-label={`Answer for ${frames.toLowerCase()}`}
            value={answer.answer}
            disabled={sending}
            onChange={(event) => edit(event.target.value as Verdict)}
          >
            {VERDICTS.map((verdict) => (
              <option key={verdict} value={verdict}>
                {SHORTCUTS[verdict].label}
              </option>
            ))}
          </select>
          <Button disabled={sending} onClick={() => edit()}>
            Withdraw
          </Button>
        </>
      )}
    </li>
  );
}
