import { api, type Fields, type Transfer, upload } from "../api/client";
import { ApiError } from "../api/errors";
import { ofVideo } from "../api/queries";
import type { Video } from "../api/types";
import type { ReadOptions } from "./options";

export interface Files {
  detections?: File;
  media?: File;
}

/** Makes a draft. The detections go first, so that a file which needs an option does not cost the video's upload. */
export async function sendFiles(
  projectId: string,
  files: Files,
  options: ReadOptions,
  transfer: Transfer,
  more: Fields = {},
) {
  const { detections, media } = files;
  const fields = { ...more, project_id: projectId, start: "false", options: JSON.stringify(options), detections };
  const size = detections?.size ?? 0;
  const share = media ? size / (size + media.size) : 1;
  const part = (from: number, to: number): Transfer => ({
    signal: transfer.signal,
    onProgress: (fraction) => transfer.onProgress?.(from + fraction * (to - from)),
  });

  let video;
  try {
    video = await upload<Video>("POST", "/api/v1/videos", fields, part(0, share));
  } catch (error) {
    // The server can take the image size from the video, if it has both.
    if (!(media && error instanceof ApiError && error.needs?.option === "image_size")) throw error;
    return upload<Video>("POST", "/api/v1/videos", { ...fields, media }, transfer);
  }
  try {
    if (media) await upload("PUT", `/api/v1/videos/${video.id}/media`, { media }, part(share, 1));
  } catch (error) {
    await api.DELETE("/api/v1/videos/{video_id}", { params: ofVideo(video.id) }).catch(() => undefined);
    throw error;
  }
  return video;
}
