import { QueryClient } from "@tanstack/react-query";
import { api, body } from "./client";
import { ApiError, isTransient } from "./errors";
import type { Job, Me } from "./types";

/** Keys that start with `["video", id]` are what an answer or a job may change. */
export const cache = new QueryClient({
  defaultOptions: {
    // "always": a server on this machine is reachable even when the browser thinks that it is offline.
    queries: {
      networkMode: "always",
      refetchOnReconnect: true,
      retry: (tries, error) => tries < 1 && isTransient(error),
    },
    mutations: { networkMode: "always" },
  },
});

/** How often an open page asks again for what other people and other tabs can change. */
export const POLL_MS = 5000;

for (const key of ["session", "projects", "members", "invitations", "tokens"]) {
  cache.setQueryDefaults([key], { refetchInterval: POLL_MS });
}

const PUBLIC: unknown[] = ["session", "link"];

/** Drops what the last person could see, unless `me` is that person. */
export function forgetUnless(me: Me | null) {
  const before = cache.getQueryData<Me | null>(["session"]);
  if (before?.id !== me?.id) cache.removeQueries({ predicate: ({ queryKey }) => !PUBLIC.includes(queryKey[0]) });
}

export function refresh(...queryKey: string[]): Promise<void> {
  return cache.invalidateQueries({ queryKey });
}

export function isActive(job: Job | null | undefined): boolean {
  return job?.status === "queued" || job?.status === "running";
}

export function pause(milliseconds: number): Promise<void> {
  return new Promise((resolve) => setTimeout(resolve, milliseconds));
}

const waits = new Map<string, Promise<Job>>();

async function waitFor(id: string): Promise<Job> {
  for (;;) {
    try {
      const job = await body(
        api.GET("/api/v1/jobs/{job_id}", { params: { path: { job_id: id }, query: { wait: 25 } } }),
      );
      if (isActive(job)) continue;
      void refresh("video", job.video_id);
      return job;
    } catch (error) {
      if (!isTransient(error) || (error instanceof ApiError && error.status === 401)) throw error;
      await pause(3000);
    }
  }
}

/** Resolves when the job ends, and refreshes its video. Callers share one request, as a browser has few connections. */
export function jobEnd(id: string): Promise<Job> {
  const wait = waits.get(id) ?? waitFor(id).finally(() => waits.delete(id));
  waits.set(id, wait);
  return wait;
}
