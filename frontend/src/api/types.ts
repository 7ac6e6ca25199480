/** Short names for what the routes reply with. */
import type { MethodResponse } from "openapi-fetch";
import type { api } from "./client";

type Api = typeof api;

export type Answer = MethodResponse<Api, "get", "/api/v1/videos/{video_id}/answers/{answer_id}">;
export type Verdict = Answer["answer"] | "descendant";
export type Imported = MethodResponse<Api, "post", "/api/v1/videos/{video_id}/answers/import">;
export type Question = MethodResponse<Api, "get", "/api/v1/videos/{video_id}/questions">["items"][number];
export type Job = MethodResponse<Api, "get", "/api/v1/jobs/{job_id}">;
export type Video = MethodResponse<Api, "get", "/api/v1/videos/{video_id}">;
export type Result = NonNullable<Video["result"]>;
export type Statistic = MethodResponse<Api, "get", "/api/v1/videos/{video_id}/statistics">["items"][number];

export type Me = MethodResponse<Api, "get", "/api/v1/me">;
export type Project = MethodResponse<Api, "get", "/api/v1/projects/{project_id}">;
export type Role = Project["role"];
export type Member = MethodResponse<Api, "get", "/api/v1/projects/{project_id}/members">["items"][number];

export type Media = MethodResponse<Api, "get", "/api/v1/videos/{video_id}/media">;
export type Clip = MethodResponse<Api, "get", "/api/v1/videos/{video_id}/clip">;
export type DetectionColumns = MethodResponse<Api, "get", "/api/v1/videos/{video_id}/detections">;
export type Timeline = MethodResponse<Api, "get", "/api/v1/videos/{video_id}/timeline">;
export type TimelineTrack = Timeline["tracks"][number];
export type Trajectory = MethodResponse<Api, "get", "/api/v1/videos/{video_id}/trajectories">["items"][number];
export type Mode = MethodResponse<Api, "get", "/api/v1/videos/{video_id}/modes">["items"][number];
export type FileChange = MethodResponse<Api, "get", "/api/v1/videos/{video_id}/changes">["items"][number];
export type Doubt = MethodResponse<Api, "get", "/api/v1/videos/{video_id}/doubts">["items"][number];
export type Edited = MethodResponse<Api, "post", "/api/v1/videos/{video_id}/edits">;
export type Edit = MethodResponse<Api, "get", "/api/v1/videos/{video_id}/edits">["items"][number];
export type Entry = MethodResponse<Api, "get", "/api/v1/videos/{video_id}/history">["items"][number];
