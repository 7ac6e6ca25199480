import { jobEnd } from "../api/cache";
import { api, body } from "../api/client";
import { ofProject, ofVideo } from "../api/queries";
import type { Verdict } from "../api/types";
import { signedBy } from "../outbox/deliver";
import type { Letter, Outbox, Receipt, Scope } from "../outbox/outbox";
import type { QuestionMedia } from "./questionMedia";
import { Preloader } from "./Preloader";
import { advance, EMPTY, merge, pairKey, putBack, type Question, type Queue } from "./queue";
import { isInView, onSignsOfLife, Stopwatch } from "./Stopwatch";

export interface SessionState {
  question: Question | null;
  media: QuestionMedia | undefined;
  /** Whether it has been on screen long enough to be answered. */
  ready: boolean;
  /** Why there is no question, or no pictures for it. */
  error: Error | undefined;
  /** The server has nothing left to ask, and nothing on its way. */
  finished: boolean;
  /** How many questions other people are holding. */
  withOthers: number;
  /** The question that was answered last. */
  last: Question | undefined;
}

const QUEUE_LENGTH = 4;
/** Loaded questions that are kept, unless they are settled, while those of a new list load. */
const RESERVE = 3;
/** Clips are costly, so of a list that resampling will replace, only this question and the next get theirs. */
const CLIPS_WHILE_STALE = 2;
/** The usual limit of a double click. An answer that comes sooner was meant for the question before. */
const UNSEEN_MS = 500;
/** Well within a lease, so that the questions in hand are not given to someone else. */
const RENEW_MS = 30_000;
/** Someone who has walked away stops renewing, and their questions go to others. */
const IDLE_MS = 300_000;
const RETRY_MS = 2000;

function fetchQuestions({ kind, id }: Scope, author: string, current: Question | null, reserve: Question[]) {
  const named = ({ video_id, a, b }: Question) => ({ video_id, a, b });
  const wanted = { count: QUEUE_LENGTH, showing: current && named(current), loaded: reserve.map(named) };
  const request = { body: wanted, headers: signedBy(author), signal: AbortSignal.timeout(15_000) };
  return kind === "video"
    ? body(api.POST("/api/v1/videos/{video_id}/questions/next", { ...request, params: ofVideo(id) }))
    : body(api.POST("/api/v1/projects/{project_id}/questions/next", { ...request, params: ofProject(id) }));
}

/** One person answering questions. An answer moves on at once; the server is told, and asked for more, behind it. */
export class AnswerSession {
  state: SessionState = {
    question: null,
    media: undefined,
    ready: false,
    error: undefined,
    finished: false,
    withOthers: 0,
    last: undefined,
  };
  private queue: Queue = EMPTY;
  private finished = false;
  private stale = false;
  private withOthers = 0;
  private error: Error | undefined;
  private shownAt = 0;
  private readonly stopwatch = new Stopwatch();
  /** The time spent on each pair that was answered here, which a second look after an undo adds to. */
  private readonly spent = new Map<string, number>();
  /** Pairs answered here that the list now being fetched may still hold. */
  private answered = new Set<string>();
  private fetching = false;
  private fetchAgain = false;
  private open = false;
  private timer: ReturnType<typeof setTimeout> | undefined;
  private readonly watchers = new Set<() => void>();
  private readonly preloader = new Preloader(() => this.publish());
  /** The question of each answer given here, and of each undo that showed one again, by the letter's key. */
  private readonly asked = new Map<string, Question>();
  /** The question that undo brought back, which its author has seen already. */
  private returned: Question | undefined;
  private ready = false;
  private readyTimer: ReturnType<typeof setTimeout> | undefined;
  private last: Question | undefined;

  constructor(
    private readonly scope: Scope,
    private readonly outbox: Outbox,
  ) {}

  subscribe = (watcher: () => void) => {
    this.watchers.add(watcher);
    return () => void this.watchers.delete(watcher);
  };

  /** Returns the function that ends the session. */
  start(): () => void {
    this.open = true;
    const stopReading = this.outbox.onReceipt(this.onReceipt);
    const stopListening = this.outbox.onPost(this.onPost);
    const stopTiming = onSignsOfLife(this.timeSoFar);
    addEventListener("online", this.refresh);
    this.refresh();
    return () => {
      this.open = false;
      stopReading();
      stopListening();
      stopTiming();
      removeEventListener("online", this.refresh);
      clearTimeout(this.timer);
      this.preloader.clear();
    };
  }

  /** Does nothing unless a question has been seen: nobody can answer one that is loading, or has just come. */
  answer(verdict: Verdict) {
    const { question, media, ready } = this.state;
    if (!question || !media || !ready) return;
    const { video_id: videoId, a, b } = question;
    const seconds = Math.round(1000 * this.timeSoFar()) / 1000;
    this.spent.set(pairKey(question), seconds);
    const letter = this.outbox.post({ kind: "answer", videoId, a, b, answer: verdict, source: "question", seconds });
    this.answered.add(pairKey(question));
    this.stale = true;
    this.asked.set(letter.key, question);
    this.last = question;
    this.skip();
  }

  private readonly timeSoFar = () => this.stopwatch.note(performance.now() / 1000, isInView());

  /** Moves on without an answer. */
  skip() {
    this.finished = false;
    this.show(advance(this.queue, this.isLoaded));
  }

  /** An undo shows its question at once, without waiting to hear that the server took back the same act. */
  private readonly onPost = ({ key, change }: Letter) => {
    const question = change.kind === "undo" && change.of !== undefined && this.asked.get(change.of);
    if (!question) return;
    this.asked.set(key, question);
    this.bringBack(question);
  };

  private readonly onReceipt = ({ key, change }: Letter, { answers: [answer], undone }: Receipt) => {
    const guessed = change.kind === "undo" ? this.asked.get(key) : undefined;
    const question = undone?.kind === "answer" && answer?.source === "question" ? answer : undefined;
    if (!guessed || !question || pairKey(guessed) !== pairKey(question)) {
      if (guessed === this.queue.current) this.skip();
      if (question?.seconds) this.spent.set(pairKey(question), question.seconds);
      if (question && !this.outbox.state.waiting.length)
        this.bringBack({ ...question, kind: question.replaces ? "conflict" : undefined });
    }
    this.refresh();
  };

  private bringBack(question: Question) {
    this.returned = question;
    this.show(putBack(this.queue, question));
  }

  refresh = () => {
    this.fetchAgain = this.fetching;
    if (this.open && !this.fetching) void this.fetch();
  };

  private readonly isLoaded = (question: Question) => this.preloader.get(question).media !== undefined;

  private async fetch() {
    this.fetching = true;
    clearTimeout(this.timer);
    const soon = await this.takeQuestions().catch((error: unknown) => {
      this.error = error as Error;
      this.publish();
      return true;
    });
    this.fetching = false;
    const idle = this.state.media && performance.now() - this.shownAt > IDLE_MS;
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
    const listing = fetchQuestions(this.scope, this.outbox.userId, this.queue.current, reserve);
    const { items, stale, job_id, held_by_others } = await listing;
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

  private awaitReady(media: QuestionMedia | undefined) {
    this.shownAt = performance.now();
    clearTimeout(this.readyTimer);
    this.ready = this.queue.current === this.returned;
    const watching = media ? (media.clip.last_frame - media.clip.first_frame) / media.clip.fps : 0;
    const spent = this.ready && this.returned ? this.spent.get(pairKey(this.returned)) : 0;
    this.stopwatch.start(this.shownAt / 1000, isInView(), watching, spent);
    if (this.ready) return;
    this.readyTimer = setTimeout(() => {
      this.ready = true;
      this.publish();
    }, UNSEEN_MS);
  }

  private publish() {
    const question = this.queue.current;
    const { media, error } = question ? this.preloader.get(question) : { media: undefined, error: this.error };
    if (media !== this.state.media) this.awaitReady(media);
    const { ready, withOthers, last } = this;
    this.state = { question, media, ready, error, finished: !question && this.finished, withOthers, last };
    for (const watcher of this.watchers) watcher();
  }
}
