import { download } from "../api/client";
import { ApiError } from "../api/errors";
import type { Rect } from "./geometry";
import { type Jpeg, readPack } from "./pack";

export interface Pack {
  first: number;
  last: number;
  url: string;
}

const RETRY_AFTER_MS = 3000;

/** Frames of one region of a video, kept as JPEGs: decoded, a few seconds of them would take gigabytes. */
export class Film {
  // Not Blobs: making one is a call to another process, and most frames fetched ahead are never shown.
  private readonly frames = new Map<number, Jpeg>();
  private readonly loads = new Map<string, { pack: Pack; ended: Promise<void>; whole: boolean; abort: () => void }>();

  private readonly failures = new Map<string, { pack: Pack; error: Error }>();
  private readonly watchers = new Set<() => void>();

  constructor(readonly region: Rect) {}

  /** Why a pack has not come, until it does. */
  get error(): Error | null {
    return [...this.failures.values()][0]?.error ?? null;
  }

  /** `watcher` is called when `error` may have changed. */
  subscribe(watcher: () => void): () => void {
    this.watchers.add(watcher);
    return () => void this.watchers.delete(watcher);
  }

  private report(pack: Pack, error: Error | null) {
    if (error) this.failures.set(pack.url, { pack, error });
    else if (!this.failures.delete(pack.url)) return;
    for (const watcher of this.watchers) watcher();
  }

  /** Fetches a pack, once. It never rejects: after a failure, a later call tries again. */
  load(pack: Pack): Promise<void> {
    const known = this.loads.get(pack.url);
    if (known) return known.ended;
    const request = new AbortController();
    const ended = this.fetch(pack, request.signal).then(
      () => {
        load.whole = true;
        this.report(pack, null);
      },
      (error: unknown) => {
        if (request.signal.aborted) return;
        this.report(pack, error instanceof ApiError ? error : new Error("The video broke off."));
        setTimeout(() => this.loads.delete(pack.url), RETRY_AFTER_MS);
      },
    );
    const load = { pack, ended, whole: false, abort: () => request.abort() };
    this.loads.set(pack.url, load);
    return ended;
  }

  /** Fetches packs one after another, starting after `delay` ms. Returns a function that calls off those not begun. */
  loadInOrder(packs: Pack[], delay = 0): () => void {
    let wanted = true;
    const run = async () => {
      for (const pack of packs) if (wanted) await this.load(pack);
    };
    setTimeout(() => void run(), delay);
    return () => void (wanted = false);
  }

  private async fetch(pack: Pack, signal: AbortSignal) {
    const { body } = await download(pack.url, signal);
    if (body) await readPack(body, (frame, jpeg) => this.put(frame, jpeg));
  }

  put(frame: number, jpeg: Jpeg) {
    this.frames.set(frame, jpeg);
  }

  get(frame: number): Jpeg | undefined {
    return this.frames.get(frame);
  }

  isWhole(pack: Pack): boolean {
    return this.loads.get(pack.url)?.whole ?? false;
  }

  /** The last frame held at or before `frame`, looking back less than `reach`. */
  latest(frame: number, reach: number): number | null {
    if (this.frames.has(frame)) return frame;
    const near = [...this.frames.keys()].filter((held) => held < frame && held > frame - reach);
    return near.length ? Math.max(...near) : null;
  }

  /** Stops fetching, and keeps the frames that have come. */
  halt() {
    for (const [url, { whole, abort }] of this.loads) {
      if (whole) continue;
      abort();
      this.loads.delete(url);
    }
  }

  /** Forgets the packs that lie wholly outside the range, and stops fetching them. */
  keepOnly(first: number, last: number) {
    for (const { pack } of this.failures.values()) if (pack.last < first || pack.first > last) this.report(pack, null);
    for (const [url, { pack, abort }] of this.loads) {
      if (pack.last >= first && pack.first <= last) continue;
      abort();
      this.loads.delete(url);
      for (const frame of this.frames.keys()) if (frame >= pack.first && frame <= pack.last) this.frames.delete(frame);
    }
  }

  clear() {
    this.keepOnly(Infinity, -Infinity);
    this.frames.clear();
  }
}
