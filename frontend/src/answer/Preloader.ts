import type { Question } from "../api/types";
import { type Exhibit, loadExhibit } from "./exhibit";
import { pairKey } from "./queue";

interface Entry {
  loading: Promise<void>;
  exhibit?: Exhibit;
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

  /** Replaces the plan. `questions` starts with the one on screen. Those that failed are tried again. */
  want(questions: Question[]) {
    for (const key of questions.map(pairKey).reverse()) {
      const entry = this.entries.get(key);
      this.entries.delete(key);
      if (entry && !entry.error) this.entries.set(key, entry);
    }
    this.trim(questions.length + SPARE);
    void this.follow(++this.plan, questions);
  }

  clear() {
    this.plan++;
    this.trim(0);
  }

  /** One request at a time, so that the server's effort goes to what will be seen first. */
  private async follow(plan: number, questions: Question[]) {
    const stills = (question: Question) => () => this.load(question);
    const clip = (question: Question) => () => {
      const filmed = this.get(question).exhibit?.filmed;
      return filmed?.film.load(filmed.pack);
    };
    const [soon, later] = [questions.slice(0, 2), questions.slice(2)];
    const steps = [...soon.flatMap((question) => [stills(question), clip(question)]), ...later.map(stills)];
    for (const step of [...steps, ...later.map(clip)]) {
      if (plan !== this.plan) return;
      await step();
    }
  }

  private load(question: Question): Promise<void> {
    const known = this.entries.get(pairKey(question));
    if (known) return known.loading;
    const entry: Entry = {
      loading: loadExhibit(question)
        .then(
          (exhibit) => void (entry.exhibit = exhibit),
          (error: unknown) => void (entry.error = error as Error),
        )
        .then(this.onChange),
    };
    this.entries.set(pairKey(question), entry);
    return entry.loading;
  }

  private trim(size: number) {
    for (const [key, { exhibit }] of this.entries) {
      if (this.entries.size <= size) return;
      exhibit?.filmed?.film.clear();
      this.entries.delete(key);
    }
  }
}
