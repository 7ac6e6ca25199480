/** How a detections file is read, where the file itself does not say. */

/** Values as typed. The server parses them and says what is wrong. */
export type ReadOptions = Record<string, string | Record<string, string>>;

export const OPTIONS: Record<string, { label: string; example?: string; choices?: string[] }> = {
  anchor: { label: "x and y are the box’s", choices: ["centre", "corner"] },
  decimal: { label: "Decimal mark", choices: ["point", "comma"] },
  identities: { label: "Identities in the file", choices: ["use", "ignore"] },
  min_score: { label: "Lowest score to keep", example: "0.3" },
  classes: { label: "Classes to keep", example: "0,2" },
  image_size: { label: "Image size", example: "1920x1080" },
  encoding: { label: "Text encoding", example: "cp1252" },
  video: { label: "Which video in the file" },
  fps: { label: "Frames per second", example: "30" },
};

/** What a column of a table can hold. */
export const ROLES: Record<string, string> = {
  frame: "Frame",
  x: "x",
  y: "y",
  z: "z",
  w: "Width",
  h: "Height",
  left: "Left edge",
  top: "Top edge",
  right: "Right edge",
  bottom: "Bottom edge",
  score: "Score",
  identity: "Identity",
  class: "Class",
  video: "Video",
};

/** `record` with `name` set, or without it if the value is empty. */
export function withValue<Value extends string | object>(
  record: Record<string, Value>,
  name: string,
  value: NoInfer<Value>,
) {
  const entries = Object.entries({ ...record, [name]: value });
  return Object.fromEntries(entries.filter(([, held]) => Object.keys(held).length > 0));
}

const VIDEO_SUFFIX = /\.(mp4|m4v|mov|avi|mkv|webm|mpe?g|mts|m2ts|ts|wmv|flv|ogv|h264|h265|hevc|mjpe?g)$/i;

export function isVideoFile(file: { name: string; type: string }): boolean {
  return file.type.startsWith("video/") || VIDEO_SUFFIX.test(file.name);
}
