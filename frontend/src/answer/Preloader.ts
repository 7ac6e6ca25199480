import { afterPaint } from "../ui/afterPaint";
import { type QuestionMedia, loadQuestionMedia } from "./questionMedia";
import { pairKey, type Question } from "./queue";

interface Entry {
  loading: Promise<void>;
  media?: QuestionMedia;
  error?: Error;
}

/** Questions kept beyond those wanted, so that undo and a reordered queue show at once. */
const SPARE = 4;

/** Loads the pictures of the coming questions ahead of time, most urgent first. */
export class Preloader {
  private readonly entries = new Map<string, Entry>();
  private plan = 0;

  constructor(private readonly onChange: () => void) {}

  get(question: Question): Omit<Entry, "loading"> {
    return this.entries.get(pairKey(question)) ?? {};
  }

  /**
   * Replaces the plan. `questions` starts with the one on screen, and the first `clips` of them get their whole clips.
   * Those that failed are tried again.
   */
  want(questions: Question[], clips: number) {
    for (const key of questions.map(pairKey).reverse()) {
      const entry = this.entries.get(key);
      this.entries.delete(key);
      if (entry && !entry.error) this.entries.set(key, entry);
    }
    this.trim(questions.length + SPARE);
    this.abandonOthers(questions.slice(0, clips).map(pairKey));
    // Two lanes, so that a slow clip never holds up the next question's stills.
    this.plan++;
    void this.follow(this.plan, questions, false);
    void this.follow(this.plan, questions.slice(0, clips), true);
  }

  clear() {
    this.plan++;
    this.trim(0);
  }

  /** One question at a time, so that the server's effort goes to what will be seen first. */
  private async follow(plan: number, questions: Question[], withClips: boolean) {
    await afterPaint();
    for (const question of questions) {
      if (plan === this.plan) await this.load(question);
      const filmed = this.get(question).media?.filmed;
      if (plan === this.plan && withClips) await filmed?.film.load(filmed.pack);
    }
  }

  /** Stops the server decoding clips for questions that have been answered or have dropped out. */
  private abandonOthers(wanted: string[]) {
    for (const [key, { media }] of this.entries) {
      if (!wanted.includes(key)) media?.filmed?.film.halt();
    }
  }

  private load(question: Question): Promise<void> {
    const known = this.entries.get(pairKey(question));
    if (known) return known.loading;
    // The other kinds test the tracker or an answer that it has taken in, so its marks must not lead the eye.
    const entry: Entry = {
      loading: loadQuestionMedia(question, question.kind === "doubt")
        .then(
          (media) => void (entry.media = media),
          (error: unknown) => void (entry.error = error as Error),
        )
        .then(this.onChange),
    };
    this.entries.set(pairKey(question), entry);
    return entry.loading;
  }

  private trim(size: number) {
    for (const [key, { media }] of this.entries) {
      if (this.entries.size <= size) return;
      media?.filmed?.film.clear();
      this.entries.delete(key);
    }
  }
}
