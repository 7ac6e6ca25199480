import { createContext, type ReactNode, use, useEffect, useState, useSyncExternalStore } from "react";
import { cache, jobEnd, refresh } from "../api/cache";
import { afterPaint } from "../ui/afterPaint";
import { Button } from "../ui/Button";
import { count } from "../ui/format";
import { Notice } from "../ui/states";
import { deliver } from "./deliver";
import { type Letter, Outbox, type OutboxState } from "./outbox";

const Context = createContext<Outbox | null>(null);

export function useOutbox(): Outbox {
  const outbox = use(Context);
  if (!outbox) throw new Error("useOutbox needs an OutboxProvider.");
  return outbox;
}

export function useOutboxState(): OutboxState {
  const outbox = useOutbox();
  return useSyncExternalStore(outbox.subscribe, () => outbox.state);
}

/** An answer sets the server resampling, often on this machine's own cores, so the next question is drawn first. */
const deliverAfterPaint = (letter: Letter) => afterPaint().then(() => deliver(letter));

function run(outbox: Outbox): () => void {
  const listening = new AbortController();
  const warnIfUnsafe = (event: Event) => {
    if (outbox.state.waiting.length && !outbox.state.durable) event.preventDefault();
  };
  addEventListener("online", () => void outbox.flush(), listening);
  addEventListener("beforeunload", warnIfUnsafe, listening);
  const stopReading = outbox.onReceipt(({ change }, { jobId }) => {
    void cache.invalidateQueries({ queryKey: ["video", change.videoId], exact: true });
    void refresh("video", change.videoId, "answers");
    if (jobId) jobEnd(jobId).catch(() => refresh("video", change.videoId));
  });
  outbox.start();
  return () => {
    outbox.stop();
    stopReading();
    listening.abort();
  };
}

/** Keeps the signed-in user's answers flowing to the server, whichever screen is open. */
export function OutboxProvider({ userId, children }: { userId: string; children: ReactNode }) {
  const [outbox] = useState(() => new Outbox(userId, localStorage, deliverAfterPaint));
  useEffect(() => run(outbox), [outbox]);
  return <Context value={outbox}>{children}</Context>;
}

/** Says so when answers are not getting through. */
export function OutboxNotice() {
  const outbox = useOutbox();
  const { waiting, refused, trouble, durable } = useOutboxState();
  const actions = (
    <>
      <Button onClick={() => outbox.retryRefused()}>Try again</Button>
      <Button onClick={() => outbox.discardRefused()}>Discard</Button>
    </>
  );
  return (
    <div className="banners" role="status">
      {trouble && (
        <Notice tone="warn">
          {trouble} {count(waiting.length, "answer")} waiting to be sent.{" "}
          {durable ? "Nothing is lost, even if you close this page." : "Keep this page open."}
        </Notice>
      )}
      {refused.length > 0 && (
        <Notice tone="bad" action={actions}>
          The server refused {count(refused.length, "answer")}: {refused.at(-1)?.refusal}
        </Notice>
      )}
    </div>
  );
}
