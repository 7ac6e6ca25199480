import { useEffect, useRef, useState } from "react";
import { download } from "../api/client";
import { isTransient } from "../api/errors";
import type { Film } from "./Film";
import type { Rect } from "./geometry";
import type { Jpeg } from "./pack";

/** An image with the frame that it shows. Marks are drawn for this frame, so they can never run ahead of it. */
export interface Picture {
  frame: number;
  region: Rect;
  /** Null if the video has no such frame. */
  image: ImageBitmap | null;
}

/** How long a paused frame stays before it is fetched in full, so that stepping and scrubbing fetch little. */
const SHARPEN_AFTER_MS = 200;
const RETRY_AFTER_MS = 2000;

export async function fetchJpeg(url: string, signal?: AbortSignal): Promise<Jpeg> {
  return new Uint8Array(await (await download(url, signal)).arrayBuffer());
}

export function decode(jpeg: Jpeg): Promise<ImageBitmap> {
  return createImageBitmap(new Blob([jpeg], { type: "image/jpeg" }));
}

export async function fetchImage(url: string, signal?: AbortSignal): Promise<ImageBitmap> {
  return decode(await fetchJpeg(url, signal));
}

/**
 * The newest picture on the way to `frame`: from the film if it is there, and while paused from `stillUrl`.
 * `stillUrl` is null for a frame outside the video. `poster` is shown until there is another, and is never closed.
 */
export function usePicture(
  film: Film | null,
  frame: number,
  playing: boolean,
  stillUrl: string | null,
  poster: Picture | null = null,
): Picture | null {
  const [picture, setPicture] = useState<Picture | null>(null);
  const turns = useRef({ asked: 0, shown: 0 });

  useEffect(() => {
    if (!film) return;
    const request = new AbortController();
    let timer: ReturnType<typeof setTimeout> | undefined;
    const show = async (coming: Promise<ImageBitmap | null>) => {
      const turn = ++turns.current.asked;
      const image = await coming;
      if (turn < turns.current.shown) return image?.close();
      turns.current.shown = turn;
      setPicture({ frame, region: film.region, image });
    };
    const blank = () => show(Promise.resolve(null));
    const sharpen = (url: string) =>
      show(fetchImage(url, request.signal)).catch((error: unknown) => {
        if (request.signal.aborted) return;
        if (isTransient(error)) timer = setTimeout(() => void sharpen(url), RETRY_AFTER_MS);
        else void blank();
      });

    const jpeg = film.get(frame);
    const onPoster = !turns.current.asked && poster?.frame === frame && poster.region === film.region;
    if (jpeg && !onPoster) show(decode(jpeg)).catch(blank);
    if (!jpeg && !stillUrl) void blank();
    if (stillUrl && !playing) timer = setTimeout(() => void sharpen(stillUrl), jpeg ? SHARPEN_AFTER_MS : 20);
    return () => {
      clearTimeout(timer);
      request.abort();
    };
  }, [film, frame, playing, stillUrl, poster]);

  useEffect(() => () => picture?.image?.close(), [picture]);
  return film && (picture ?? poster);
}
