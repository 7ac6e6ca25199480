/**
 * Answers and edits on their way to the server.
 *
 * Each is written to the browser's storage before it is sent and removed only once it is acknowledged, so neither a
 * reload nor a lost connection loses it. Its idempotency key is stored with it, so sending it twice records it once.
 */
import { isTransient } from "../api/errors";
import { newKey } from "../api/keys";
import type { components } from "../api/schema";
import type { Answer, Edited, Verdict } from "../api/types";

type Undone = components["schemas"]["Undone"];
export type Order = components["schemas"]["EditCreate"];

/** One video, or all of a project's. */
export interface Scope {
  kind: "video" | "project";
  id: string;
}

/** Something that a person does to a video, and that undo takes back. */
export type Act = { videoId: string } & (
  | { kind: "answer"; a: number; b: number; answer: Verdict; source: "question" | "review"; seconds?: number }
  | { kind: "edit"; order: Order; /** The frame on screen. */ near?: number }
  | { kind: "withdrawEdit"; editId: string }
  | { kind: "name"; name: string; detection?: number; track?: number }
  | { kind: "unname"; detection: number }
  | { kind: "change"; answerId: string; answer: Verdict }
  | { kind: "withdraw"; answerId: string }
);

/** Takes back the person's last act. Only the server knows which that is, since it may come from another tab. */
export interface Undo {
  kind: "undo";
  scope: Scope;
  /** The video that it is expected to change. */
  videoId?: string;
  /** The key of the last act that this tab knows of. */
  of?: string;
  /** Whether that act is the one meant, whatever the server has heard since. */
  certain?: boolean;
}

export type Change = Act | Undo;

export interface Letter {
  key: string;
  order: number;
  change: Change;
  /** Why the server will not take it. It is kept until the user has seen that. */
  refusal?: string;
}

export interface Receipt {
  answers: Answer[];
  jobIds: string[];
  /** Missing from the receipt of an undo that found nothing to take back. */
  undone?: Pick<Undone, "kind" | "restored" | "edit">;
  edit?: Edited;
  /** Why an edit or a name could not be made. */
  declined?: string;
}

export interface OutboxState {
  waiting: Letter[];
  refused: Letter[];
  /** Why the last attempt failed, while it is being retried. */
  trouble: string | null;
  /** False if storage is full or blocked, so that a reload would lose what is waiting. */
  durable: boolean;
}

type Shelf = Pick<Storage, "length" | "key" | "getItem" | "setItem" | "removeItem">;

const LONGEST_RETRY_MS = 5000;
const STORED = "unswap.outbox.v1.";

export class Outbox {
  state: OutboxState;
  private readonly prefix: string;
  private readonly watchers = new Set<() => void>();
  private readonly readers = new Set<(letter: Letter, receipt: Receipt) => void>();
  private readonly listeners = new Set<(letter: Letter) => void>();
  /** What this tab has posted and not undone, oldest first. */
  private acts: { key: string; videoId: string }[] = [];
  private running = false;
  private sending = false;
  private failures = 0;
  private timer: ReturnType<typeof setTimeout> | undefined;

  constructor(
    readonly userId: string,
    private readonly shelf: Shelf,
    private readonly deliver: (letter: Letter) => Promise<Receipt>,
  ) {
    // One entry per letter, so that two tabs never overwrite each other's.
    this.prefix = `${STORED}${userId}.`;
    const letters = this.stored();
    const refused = letters.filter((letter) => letter.refusal);
    this.state = { waiting: letters.filter((letter) => !letter.refusal), refused, trouble: null, durable: true };
  }

  subscribe = (watcher: () => void) => {
    this.watchers.add(watcher);
    return () => void this.watchers.delete(watcher);
  };

  onReceipt(reader: (letter: Letter, receipt: Receipt) => void) {
    this.readers.add(reader);
    return () => void this.readers.delete(reader);
  }

  onPost(listener: (letter: Letter) => void) {
    this.listeners.add(listener);
    return () => void this.listeners.delete(listener);
  }

  start() {
    this.running = true;
    void this.flush();
  }

  stop() {
    this.running = false;
    clearTimeout(this.timer);
  }

  post(change: Change): Letter {
    const order = Math.max(Date.now(), (this.state.waiting.at(-1)?.order ?? 0) + 1);
    const letter = { key: newKey(), order, change };
    this.store(letter);
    if (change.kind !== "undo") this.acts.push({ key: letter.key, videoId: change.videoId });
    this.update({ waiting: [...this.state.waiting, letter] });
    for (const listener of this.listeners) listener(letter);
    void this.flush();
    return letter;
  }

  /** `holds` says whether a video is in the scope. */
  undo(scope: Scope, holds: (videoId: string) => boolean) {
    const last = this.acts.findLast(({ videoId }) => holds(videoId));
    const [of, videoId] = [last?.key, scope.kind === "video" ? scope.id : last?.videoId];
    this.acts = this.acts.filter(({ key }) => key !== of);
    const certain = [...this.state.waiting, ...this.state.refused].some(({ key }) => key === of);
    this.post({ kind: "undo", scope, videoId, of, certain });
  }

  /** How many letters in this browser wait for someone else to sign in. */
  othersWaiting(): number {
    return this.names().filter((name) => name.startsWith(STORED) && !name.startsWith(this.prefix)).length;
  }

  retryRefused() {
    const again = this.state.refused.map((letter) => ({ ...letter, refusal: undefined }));
    this.update({ waiting: [...this.state.waiting, ...again], refused: [] });
    void this.flush();
  }

  discardRefused() {
    for (const letter of this.state.refused) this.shelf.removeItem(this.prefix + letter.key);
    this.update({ refused: [] });
  }

  /** Sends what is waiting, one at a time and in order. */
  async flush() {
    if (this.sending) return;
    this.sending = true;
    clearTimeout(this.timer);
    let letter;
    while (this.running && (letter = this.state.waiting[0]) && (await this.attempt(letter)));
    this.sending = false;
  }

  /** Whether the letter has left the queue. */
  private async attempt(letter: Letter): Promise<boolean> {
    let receipt;
    try {
      receipt = await this.deliver(letter);
    } catch (error) {
      return this.fail(letter, error);
    }
    this.failures = 0;
    this.shelf.removeItem(this.prefix + letter.key);
    this.update({ waiting: this.state.waiting.slice(1), trouble: null });
    for (const reader of this.readers) reader(letter, receipt);
    return true;
  }

  private fail(letter: Letter, error: unknown): boolean {
    const reason = error instanceof Error ? error.message : String(error);
    if (isTransient(error)) {
      this.timer = setTimeout(() => void this.flush(), Math.min(500 * 2 ** this.failures++, LONGEST_RETRY_MS));
      this.update({ trouble: reason });
      return false;
    }
    const refused = { ...letter, refusal: reason };
    this.store(refused);
    this.update({ waiting: this.state.waiting.slice(1), refused: [...this.state.refused, refused], trouble: null });
    return true;
  }

  private store(letter: Letter) {
    try {
      this.shelf.setItem(this.prefix + letter.key, JSON.stringify(letter));
    } catch {
      this.update({ durable: false });
    }
  }

  private names(): string[] {
    return Array.from({ length: this.shelf.length }, (_, index) => this.shelf.key(index) ?? "");
  }

  private stored(): Letter[] {
    return this.names()
      .filter((name) => name.startsWith(this.prefix))
      .flatMap((name) => parseLetter(this.shelf.getItem(name)))
      .sort((first, second) => first.order - second.order);
  }

  private update(change: Partial<OutboxState>) {
    this.state = { ...this.state, ...change };
    for (const watcher of this.watchers) watcher();
  }
}

/** An undo as the first release stored it. */
interface Retraction {
  kind: "retract";
  videoId: string;
  letter: Letter;
}

/** A swap as the first release stored it. */
interface Swap {
  kind: "swap";
  videoId: string;
  trackA: number;
  trackB: number;
  frame: number;
}

/** A damaged entry must not keep the others from being sent. */
function parseLetter(text: string | null): Letter[] {
  try {
    const letter = JSON.parse(text ?? "") as Omit<Letter, "change"> & { change?: Change | Retraction | Swap };
    const { key, change } = letter;
    if (!key || !change) return [];
    if (change.kind === "swap") {
      const order: Order = { kind: "swap", track: change.trackA, other: change.trackB, first_frame: change.frame };
      return [{ ...letter, change: { kind: "edit", videoId: change.videoId, order } }];
    }
    if (change.kind !== "retract") return [{ ...letter, change }];
    const scope: Scope = { kind: "video", id: change.videoId };
    return [{ ...letter, change: { kind: "undo", scope, videoId: scope.id, of: change.letter.key, certain: true } }];
  } catch {
    return [];
  }
}
