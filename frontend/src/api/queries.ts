/** Data that more than one screen reads. */
import { queryOptions } from "@tanstack/react-query";
import { forgetUnless, isActive, POLL_MS } from "./cache";
import { api, body } from "./client";
import type { Video } from "./types";

export const ofVideo = (id: string) => ({ path: { video_id: id } });
export const ofProject = (id: string) => ({ path: { project_id: id } });

/** Every item of a paged list. */
export async function everyItem<T>(
  page: (query: { limit: number; offset: number }) => Promise<{ data?: { items: T[]; total: number } }>,
): Promise<T[]> {
  const items: T[] = [];
  for (;;) {
    const next = await body(page({ limit: 500, offset: items.length }));
    items.push(...next.items);
    if (!next.items.length || items.length >= next.total) return items;
  }
}

export function isBusy(video: Video): boolean {
  const behind = video.result !== null && video.result.revision < video.revision;
  return isActive(video.job) || video.media?.status === "indexing" || behind;
}

export const sessionQuery = queryOptions({
  queryKey: ["session"],
  async queryFn({ signal }) {
    const { user } = await body(api.GET("/api/v1/session"));
    if (!signal.aborted) forgetUnless(user);
    return user;
  },
});

export const projectsQuery = queryOptions({
  queryKey: ["projects"],
  queryFn: () => everyItem((query) => api.GET("/api/v1/projects", { params: { query } })),
});

export const videoQuery = (id: string) =>
  queryOptions({
    queryKey: ["video", id],
    queryFn: () => body(api.GET("/api/v1/videos/{video_id}", { params: ofVideo(id) })),
    // The slow rate picks up other people's answers.
    refetchInterval: ({ state }) => (state.data && isBusy(state.data) ? 700 : POLL_MS),
  });

export const mediaQuery = (id: string) =>
  queryOptions({
    queryKey: ["video", id, "media"],
    queryFn: () => body(api.GET("/api/v1/videos/{video_id}/media", { params: ofVideo(id) })),
    refetchInterval: ({ state }) => (state.data?.status === "indexing" ? 700 : POLL_MS),
  });

export const timelineQuery = (id: string) =>
  queryOptions({
    queryKey: ["video", id, "timeline"],
    queryFn: () => body(api.GET("/api/v1/videos/{video_id}/timeline", { params: ofVideo(id) })),
  });

export const videoNamesQuery = (projectId: string) =>
  queryOptions({
    queryKey: ["videos", projectId, "names"],
    queryFn: async () =>
      (await body(api.GET("/api/v1/projects/{project_id}/videos", { params: ofProject(projectId) }))).items,
    gcTime: 0,
  });
