import { jobEnd } from "../api/cache";
import { api, body } from "../api/client";
import { ofProject, ofVideo } from "../api/queries";
import type { Question, Verdict } from "../api/types";
import type { Letter, Outbox } from "../outbox/outbox";
import type { Exhibit } from "./exhibit";
import { Preloader } from "./Preloader";
import { advance, EMPTY, merge, pairKey, putBack, type Queue } from "./queue";

/** Where the questions come from. */
export interface Scope {
  kind: "video" | "project";
  id: string;
}

interface Given {
  question: Question;
  letter: Letter;
}

export interface SittingState {
  question: Question | null;
  exhibit: Exhibit | undefined;
  /** Why there is no question, or no pictures for it. */
  error: Error | undefined;
  /** The server has nothing left to ask, and nothing on its way. */
  finished: boolean;
  /** How many questions other people are holding. */
  withOthers: number;
  /** The answers that undo can take back, oldest first. */
  given: Given[];
}

const QUEUE_LENGTH = 4;
/** Loaded questions that are kept, unless they are settled, while those of a new list load. */
const RESERVE = 3;
/** Clips are costly, so of a list that resampling will replace, only this question and the next get theirs. */
const CLIPS_WHILE_STALE = 2;
const UNDO_DEPTH = 100;
/** Well within a lease, so that the questions in hand are not given to someone else. */
const RENEW_MS = 30_000;
/** Someone who has walked away stops renewing, and their questions go to others. */
const IDLE_MS = 300_000;
const RETRY_MS = 2000;
const LONGEST_ANSWER_SECONDS = 3600;

function fetchQuestions({ kind, id }: Scope, current: Question | null, reserve: Question[]) {
  const named = ({ video_id, a, b }: Question) => ({ video_id, a, b });
  const wanted = { count: QUEUE_LENGTH, showing: current && named(current), loaded: reserve.map(named) };
  const request = { body: wanted, signal: AbortSignal.timeout(15_000) };
  return kind === "video"
    ? body(api.POST("/api/v1/videos/{video_id}/questions/next", { ...request, params: ofVideo(id) }))
    : body(api.POST("/api/v1/projects/{project_id}/questions/next", { ...request, params: ofProject(id) }));
}

/** One person answering questions. An answer moves on at once; the server is told, and asked for more, behind it. */
export class Sitting {
  state: SittingState;
  private queue: Queue = EMPTY;
  private given: Given[];
  private finished = false;
  private stale = false;
  private withOthers = 0;
  private error: Error | undefined;
  private shownAt = 0;
  /** Pairs answered here that the list now being fetched may still hold. */
  private answered = new Set<string>();
  private fetching = false;
  private fetchAgain = false;
  private open = false;
  private timer: ReturnType<typeof setTimeout> | undefined;
  private readonly watchers = new Set<() => void>();
  private readonly preloader = new Preloader(() => this.publish());
  private readonly undoKey: string;

  constructor(
    private readonly scope: Scope,
    private readonly outbox: Outbox,
  ) {
    this.undoKey = `unswap.undo.v1.${outbox.userId}.${scope.id}`;
    this.given = JSON.parse(sessionStorage.getItem(this.undoKey) ?? "[]") as Given[];
    this.state = {
      question: null,
      exhibit: undefined,
      error: undefined,
      finished: false,
      withOthers: 0,
      given: this.given,
    };
  }

  subscribe = (watcher: () => void) => {
    this.watchers.add(watcher);
    return () => void this.watchers.delete(watcher);
  };

  /** Returns the function that ends the sitting. */
  start(): () => void {
    this.open = true;
    const stopReading = this.outbox.onReceipt(this.refresh);
    addEventListener("online", this.refresh);
    this.refresh();
    return () => {
      this.open = false;
      stopReading();
      removeEventListener("online", this.refresh);
      clearTimeout(this.timer);
      this.preloader.clear();
    };
  }

  /** Does nothing unless a question can be seen: nobody can answer one that is still loading. */
  answer(verdict: Verdict) {
    const { question, exhibit } = this.state;
    if (!question || !exhibit) return;
    const { video_id: videoId, a, b } = question;
    const seconds = Math.min(Math.round(performance.now() - this.shownAt) / 1000, LONGEST_ANSWER_SECONDS);
    const letter = this.outbox.post({ kind: "answer", videoId, a, b, answer: verdict, source: "question", seconds });
    this.answered.add(pairKey(question));
    this.stale = true;
    this.remember([...this.given, { question, letter }]);
    this.skip();
  }

  /** Moves on without an answer. */
  skip() {
    this.finished = false;
    this.show(advance(this.queue, this.isLoaded));
  }

  undo() {
    const last = this.given.at(-1);
    if (!last) return;
    this.outbox.post({ kind: "retract", videoId: last.question.video_id, letter: last.letter });
    this.remember(this.given.slice(0, -1));
    this.show(putBack(this.queue, last.question));
  }

  /** Takes an answer out of undo's reach, once it has been changed or withdrawn some other way. */
  forget(pair: Parameters<typeof pairKey>[0]) {
    this.remember(this.given.filter(({ question }) => pairKey(question) !== pairKey(pair)));
    this.publish();
  }

  refresh = () => {
    this.fetchAgain = this.fetching;
    if (this.open && !this.fetching) void this.fetch();
  };

  private readonly isLoaded = (question: Question) => this.preloader.get(question).exhibit !== undefined;

  private async fetch() {
    this.fetching = true;
    clearTimeout(this.timer);
    const soon = await this.takeQuestions().catch((error: unknown) => {
      this.error = error as Error;
      this.publish();
      return true;
    });
    this.fetching = false;
    const idle = this.state.exhibit && performance.now() - this.shownAt > IDLE_MS;
    if (this.fetchAgain) this.refresh();
    else if (!idle) this.timer = setTimeout(this.refresh, soon ? RETRY_MS : RENEW_MS);
  }

  /** Returns whether newer questions are on their way. */
  private async takeQuestions(): Promise<boolean> {
    const unsent = this.outbox.state.waiting.flatMap(({ change }) =>
      change.kind === "answer" ? pairKey({ ...change, video_id: change.videoId }) : [],
    );
    this.answered = new Set(unsent);
    const reserve = this.queue.upcoming.filter(this.isLoaded).slice(0, RESERVE);
    const { items, stale, job_id, held_by_others } = await fetchQuestions(this.scope, this.queue.current, reserve);
    if (!this.open) return false;
    this.error = undefined;
    this.stale = stale || this.answered.size > 0;
    this.finished = !this.stale;
    this.withOthers = held_by_others;
    this.show(merge(this.queue, items, this.answered));
    if (stale && job_id)
      jobEnd(job_id).then(
        (job) => job.status === "succeeded" && this.refresh(),
        () => undefined,
      );
    return stale;
  }

  private show(queue: Queue) {
    this.queue = queue;
    const wanted = queue.current ? [queue.current, ...queue.upcoming] : [];
    this.preloader.want(wanted, this.stale ? CLIPS_WHILE_STALE : QUEUE_LENGTH + 1);
    this.publish();
  }

  private remember(given: Given[]) {
    this.given = given.slice(-UNDO_DEPTH);
    try {
      sessionStorage.setItem(this.undoKey, JSON.stringify(this.given));
    } catch {
      // Undo then lasts until the next reload, and the history still has every answer.
    }
  }

  private publish() {
    const question = this.queue.current;
    const { exhibit, error } = question ? this.preloader.get(question) : { exhibit: undefined, error: this.error };
    if (exhibit !== this.state.exhibit) this.shownAt = performance.now();
    this.state = {
      question,
      exhibit,
      error,
      finished: !question && this.finished,
      withOthers: this.withOthers,
      given: this.given,
    };
    for (const watcher of this.watchers) watcher();
  }
}
