/** How a detections file is read, where the file itself does not say. */

/** Values as typed, or as the server gave them. It parses them, takes "" for none, and says what is wrong. */
export type ReadOptions = Record<string, unknown>;

/** By role, a column's number from 1, or "" for none. */
export type Mapping = Record<string, string>;

export const OPTIONS: Record<string, { label: string; example?: string; choices?: string[] }> = {
  anchor: { label: "x and y are the box’s", choices: ["centre", "corner"] },
  decimal: { label: "Decimal mark", choices: ["point", "comma"] },
  identities: { label: "Identities in the file", choices: ["use", "trust", "ignore"] },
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
  seconds: "Time in seconds",
  x: "x",
  y: "y",
  z: "z",
  w: "Width",
  h: "Height",
  left: "Left edge",
  top: "Top edge",
  right: "Right edge",
  bottom: "Bottom edge",
  area: "Area",
  score: "Score",
  identity: "Identity",
  tag: "Tag",
  class: "Class",
  video: "Video",
};

/** Every role, as a table's columns were read. */
export function mappingOf(columns: { role: string | null }[]): Mapping {
  const numberOf = (role: string) => columns.findIndex((column) => column.role === role) + 1;
  return Object.fromEntries(Object.keys(ROLES).map((role) => [role, String(numberOf(role) || "")]));
}

/** An option's value as it would be typed. */
export function asText(name: string, value: unknown): string {
  if (Array.isArray(value)) return value.join(name === "image_size" ? "x" : ",");
  return typeof value === "string" || typeof value === "number" ? String(value) : "";
}

const VIDEO_SUFFIX = /\.(mp4|m4v|mov|avi|mkv|webm|mpe?g|mts|m2ts|ts|wmv|flv|ogv|h264|h265|hevc|mjpe?g|tiff?)$/i;

/** Only its name tells a stack of label images from the microscope's own. */
export const isMasksFile = ({ name }: { name: string }) => /(masks?|labels?|seg)\.(ome\.)?tiff?$/i.test(name);

export function isVideoFile(file: { name: string; type: string }): boolean {
  return file.type.startsWith("video/") || (VIDEO_SUFFIX.test(file.name) && !isMasksFile(file));
}
