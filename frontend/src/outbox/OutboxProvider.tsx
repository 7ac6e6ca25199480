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

/** What an act changes before its job has run: the video itself, its answers, its history and its names. */
const CHANGED: unknown[] = [undefined, "answers", "history", "names"];

function run(outbox: Outbox): () => void {
  const listening = new AbortController();
  const warnIfUnsafe = (event: Event) => {
    if (outbox.state.waiting.length && !outbox.state.durable) event.preventDefault();
  };
  addEventListener("online", () => void outbox.flush(), listening);
  addEventListener("beforeunload", warnIfUnsafe, listening);
  const stopReading = outbox.onReceipt((_, { jobIds }) => {
    // An undo may reach any of a project's videos. Only what is on screen is fetched again.
    void cache.invalidateQueries({ queryKey: ["video"], predicate: ({ queryKey }) => CHANGED.includes(queryKey[2]) });
    void refresh("members");
    for (const jobId of jobIds) jobEnd(jobId).catch(() => refresh("video"));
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
  // An answer sets the server resampling, often on this machine's own cores, so the next question is drawn first.
  const send = async (letter: Letter) => {
    if (letter.change.kind !== "edit") await afterPaint();
    return deliver(letter, userId);
  };
  const [outbox] = useState(() => new Outbox(userId, localStorage, send));
  useEffect(() => run(outbox), [outbox]);
  return <Context value={outbox}>{children}</Context>;
}

function onStorage(watcher: () => void) {
  addEventListener("storage", watcher);
  return () => removeEventListener("storage", watcher);
}

function counted(letters: Letter[]): string {
  return count(letters.length, letters.some(({ change }) => /edit|name/i.test(change.kind)) ? "change" : "answer");
}

/** Says so when answers are not getting through. */
export function OutboxNotice() {
  const outbox = useOutbox();
  const { waiting, refused, trouble, durable } = useOutboxState();
  const ofOthers = useSyncExternalStore(onStorage, () => outbox.othersWaiting());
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
          {trouble} {counted(waiting)} waiting to be sent.{" "}
          {durable ? "Nothing is lost, even if you close this page." : "Keep this page open."}
        </Notice>
      )}
      {ofOthers > 0 && (
        <Notice tone="info">
          This browser holds {count(ofOthers, "answer")} by someone else, to be sent when they sign in here again.
        </Notice>
      )}
      {refused.length > 0 && (
        <Notice tone="bad" action={actions}>
          The server refused {counted(refused)}: {refused.at(-1)?.refusal}
        </Notice>
      )}
    </div>
  );
}
