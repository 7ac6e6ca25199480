import { useState } from "react";
import { refresh } from "../api/cache";
import { api, body } from "../api/client";
import { newKey } from "../api/keys";
import type { Member } from "../api/types";
import { signedBy } from "../outbox/deliver";
import { LastChange } from "../outbox/LastChange";
import { useOutbox } from "../outbox/OutboxProvider";
import { Key } from "../shortcuts/Help";
import { useShortcuts } from "../shortcuts/useShortcuts";
import { Button } from "../ui/Button";
import { count } from "../ui/format";
import { FormDialog } from "../ui/FormDialog";
import { Notice } from "../ui/states";

/** A withdrawal of all of someone's answers, with the key by which it can be undone. */
export interface Withdrawal {
  key: string;
  name: string;
  answers: number;
}

interface Props {
  projectId: string;
  member: Member;
  onDone: (withdrawal: Withdrawal) => void;
}

/** The server withdraws the number of answers that the button names, or none. */
export function WithdrawAnswers({ projectId, member, onDone }: Props) {
  const { userId } = useOutbox();
  const [key, setKey] = useState<string>();
  const open = () => void refresh("members").then(() => setKey(newKey()));
  const withdraw = async (key: string) => {
    const params = { path: { project_id: projectId, user_id: member.id }, query: { expected: member.answers } };
    const request = { params, headers: { "Idempotency-Key": key, ...signedBy(userId) } };
    try {
      const { withdrawn } = await body(api.DELETE("/api/v1/projects/{project_id}/members/{user_id}/answers", request));
      onDone({ key, name: member.name, answers: withdrawn });
    } finally {
      await refresh();
    }
  };
  return (
    <>
      <Button look="quiet" className="danger" onClick={open}>
        Withdraw answers
      </Button>
      {key && (
        <FormDialog
          title={`Withdraw all answers by ${member.name}?`}
          action={`Withdraw ${count(member.answers, "answer")}`}
          danger
          onSubmit={() => withdraw(key)}
          onClose={() => setKey(undefined)}
        >
          <p>
            They stay in each video’s history but no longer count, and the tracks are worked out again without them.
          </p>
        </FormDialog>
      )}
    </>
  );
}

export function WithdrawnNotice({ projectId, withdrawal }: { projectId: string; withdrawal: Withdrawal }) {
  const outbox = useOutbox();
  const [undone, setUndone] = useState(false);
  const undo = () => {
    outbox.post({ kind: "undo", scope: { kind: "project", id: projectId }, of: withdrawal.key, certain: true });
    setUndone(true);
  };
  useShortcuts({ undo: !undone && undo });
  if (undone) return <LastChange />;
  const action = (
    <Button onClick={undo}>
      Undo <Key action="undo" />
    </Button>
  );
  return (
    <Notice tone="good" action={action}>
      Withdrew {count(withdrawal.answers, "answer")} by {withdrawal.name}.
    </Notice>
  );
}
