import { download } from "../api/client";

/** The file name in a Content-Disposition header, preferring the form that can hold any letter. */
export function attachmentName(header: string): string | undefined {
  const encoded = /filename\*=utf-8''([^;]+)/i.exec(header)?.[1];
  return encoded ? decodeURIComponent(encoded) : /filename="([^"]*)"/.exec(header)?.[1];
}

/** Fetched and not merely linked, so that a refusal is shown as a message and not saved as the file. */
export async function saveExport(videoId: string, options: Record<string, string | number>) {
  const query = new URLSearchParams(Object.entries(options).map(([name, value]) => [name, String(value)]));
  const response = await download(`/api/v1/videos/${videoId}/tracks?${query.toString()}`);
  const link = document.createElement("a");
  link.href = URL.createObjectURL(await response.blob());
  link.download = attachmentName(response.headers.get("Content-Disposition") ?? "") ?? "tracks";
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
}
