import { CircleAlert, CircleCheck, WifiOff } from "lucide-react";
import { Link } from "wouter";
import type { Scope } from "../outbox/outbox";
import { useOutboxState } from "../outbox/OutboxProvider";
import { Button } from "../ui/Button";
import { count } from "../ui/format";
import { Pending, Spinner, State } from "../ui/states";
import type { AnswerSession, SessionState } from "./AnswerSession";

/** Why no question is on screen. */
export function NoQuestion({ state, session, scope }: { state: SessionState; session: AnswerSession; scope: Scope }) {
  const { trouble } = useOutboxState();
  if (trouble)
    return (
      <State icon={WifiOff} title="Waiting for the server">
        You have answered every question that was loaded. More will come by themselves.
      </State>
    );
  if (state.error) {
    const actions = (
      <>
        <Button onClick={session.refresh}>Try again</Button>
        {state.question && <Button onClick={() => session.skip()}>Skip this question</Button>}
      </>
    );
    return (
      <State icon={CircleAlert} title="The next question could not be loaded" actions={actions}>
        {state.error.message}
      </State>
    );
  }
  if (state.question || (!state.last && !state.finished)) return <Pending />;
  if (!state.finished) {
    return (
      <p className="state muted">
        <Spinner /> Working out what to ask next…
      </p>
    );
  }
  const actions = scope.kind === "video" && (
    <>
      <Link className="button" href={`/videos/${scope.id}/review`}>
        Review the tracks
      </Link>
      <Link className="button primary" href={`/videos/${scope.id}`}>
        Export
      </Link>
    </>
  );
  return (
    <State icon={CircleCheck} title="Nothing left to ask" actions={actions}>
      {state.withOthers
        ? `Other people are holding the last ${count(state.withOthers, "question")}. Any that they leave will appear here.`
        : `No question is waiting in this ${scope.kind}.`}
    </State>
  );
}
