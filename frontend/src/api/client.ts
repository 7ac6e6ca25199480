/** Every request to the server goes through this module. */
import createClient from "openapi-fetch";
import { ApiError } from "./errors";
import type { paths } from "./schema";

/** The server refuses a write that comes with the cookie but without this, which another site cannot send. */
const HEADERS = { "X-Requested-With": "unswap" };

const ROOT = new URL(".", location.href).href.replace(/\/$/, "");

/** Fires "signedout" when the server no longer knows the caller. */
export const connection = new EventTarget();

function refusal(status: number, body: unknown): ApiError {
  if (status === 401) connection.dispatchEvent(new Event("signedout"));
  return new ApiError(status, body);
}

async function send(request: Request): Promise<Response> {
  const response = await fetch(request).catch((error: unknown) => {
    throw error instanceof DOMException && error.name === "AbortError" ? error : new ApiError(0);
  });
  if (response.ok) return response;
  throw refusal(response.status, await response.json().catch(() => null));
}

/** The typed routes. A failure throws `ApiError`. */
export const api = createClient<paths>({ baseUrl: ROOT, headers: HEADERS, fetch: send });

/** The body of a reply from `api`. */
export async function body<T>(reply: Promise<{ data?: T }>): Promise<T> {
  return (await reply).data as T;
}

export function address(path: string): string {
  return ROOT + path;
}

export function download(path: string, signal?: AbortSignal): Promise<Response> {
  return send(new Request(address(path), { signal }));
}

export interface Transfer {
  onProgress?: (fraction: number) => void;
  signal?: AbortSignal;
}

export type Fields = Record<string, string | File | undefined>;

/** Sends a form, leaving out empty fields. Uses XMLHttpRequest because `fetch` reports no upload progress. */
export function upload<T>(method: string, path: string, fields: Fields, transfer: Transfer = {}): Promise<T> {
  const form = new FormData();
  for (const [name, value] of Object.entries(fields)) if (value) form.append(name, value);
  return new Promise((resolve, reject) => {
    const request = new XMLHttpRequest();
    request.open(method, address(path));
    request.responseType = "json";
    for (const [name, value] of Object.entries(HEADERS)) request.setRequestHeader(name, value);

    request.upload.onprogress = (event) => transfer.onProgress?.(event.loaded / event.total);
    request.onload = () =>
      request.status < 300 ? resolve(request.response as T) : reject(refusal(request.status, request.response));
    request.onerror = () => reject(new ApiError(0));
    request.onabort = () => reject(new Error("The upload was cancelled."));
    transfer.signal?.addEventListener("abort", () => request.abort());
    request.send(form);
  });
}
