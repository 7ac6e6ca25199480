import { keepPreviousData, useMutation, useQuery } from "@tanstack/react-query";
import { useState } from "react";
import { refresh } from "../api/cache";
import { api } from "../api/client";
import { fetchSpots, footageOf, frameUrl } from "../api/pictures";
import { mediaQuery, ofVideo, timelineQuery } from "../api/queries";
import type { Media, Timeline, Video } from "../api/types";
import { extentOf } from "../review/extent";
import { drawGrid, drawKeypoints, drawMark, drawPicture, type Painter } from "../scene/draw";
import { MARK } from "../scene/palette";
import { Stage } from "../scene/Stage";
import { useCamera } from "../scene/useCamera";
import { fetchImage } from "../scene/usePicture";
import { Button } from "../ui/Button";
import { Field } from "../ui/Field";
import { changes, onValues, optionalNumber, type Values } from "../ui/form";
import { count, estimate } from "../ui/format";
import { ErrorNotice, Notice, Pending, Spinner } from "../ui/states";
import { Tabs } from "../ui/Tabs";
import { AttachVideo } from "./AttachVideo";

const WIDTH = 1280;

function Frames({ video, media, timeline }: { video: Video; media: Media; timeline: Timeline }) {
  const footage = footageOf(video.id, media);
  const frames = (media.preview_frames.length ? media.preview_frames : [timeline.first_frame]).map(String);
  const [chosen, choose] = useState<string>();
  const current = frames.find((frame) => frame === chosen) ?? frames[Math.floor(frames.length / 2)] ?? "";
  const shown = useQuery({
    queryKey: ["preview", video.id, current, media.version, video.report],
    queryFn: async ({ signal }) => {
      const frame = Number(current);
      const filmed = footage && frame >= footage.first && frame <= footage.last;
      const [spots, image] = await Promise.all([
        fetchSpots(video.id, { first: frame, last: frame }, signal),
        filmed ? fetchImage(frameUrl(footage, frame, WIDTH), signal) : null,
      ]);
      return { frame, spots, image, extent: footage?.extent };
    },
    placeholderData: keepPreviousData,
    gcTime: 0,
  });
  const camera = useCamera(footage?.extent ?? extentOf(timeline));
  const { frame, spots = [], image, extent } = shown.data ?? {};
  const picture: Painter = (pen, view) =>
    image && extent ? drawPicture(pen, view, image, extent) : drawGrid(pen, view);
  const marks: Painter = (pen, view) => {
    for (const spot of spots) {
      drawMark(pen, view, spot, { colour: MARK.A, size: timeline.object_size, width: 1.5 });
      drawKeypoints(pen, view, spot, MARK.B, timeline.skeleton);
    }
  };
  return (
    <>
      <Stage className="preview" label="Detections drawn on a frame" camera={camera} picture={picture} marks={marks}>
        <span className="osd number" data-testid="frame" aria-busy={shown.isFetching}>
          {frame === undefined ? <Spinner /> : `Frame ${frame} · ${count(spots.length, "detection")}`}
        </span>
      </Stage>
      <ErrorNotice error={shown.error} />
      <div className="row muted small">
        Frame <Tabs label="Frame to preview" tabs={frames} current={current} onChange={choose} />
      </div>
    </>
  );
}

function Alignment({ videoId, media }: { videoId: string; media: Media }) {
  const save = useMutation({
    mutationFn: (values: Values) => {
      // A guess that was not changed stays a guess, and so follows the scale.
      const z = changes(media, { ...media, z_scale: optionalNumber(values("z_scale")) });
      const body = { first_frame: Number(values("first_frame")), scale: Number(values("scale")), z_scale: z.z_scale };
      return api.PATCH("/api/v1/videos/{video_id}/media", { params: ofVideo(videoId), body });
    },
    onSuccess: () => refresh("video", videoId),
  });
  return (
    <form className="stack tight" onSubmit={onValues(save.mutate)}>
      <div className="fields alignment">
        <Field
          label="Number of the video’s first frame"
          name="first_frame"
          type="number"
          required
          defaultValue={media.first_frame ?? 0}
        />
        <Field
          label="Video pixels per unit"
          name="scale"
          type="number"
          min={0}
          step="any"
          required
          defaultValue={media.scale}
        />
        {media.z_scale !== null && (
          <Field
            label="Slices per unit of z"
            name="z_scale"
            type="number"
            min={0}
            step="any"
            required
            defaultValue={media.z_scale}
          />
        )}
        <Button type="submit" disabled={save.isPending}>
          Apply
        </Button>
      </div>
      <p className="muted small">
        If marks lead or trail moving objects, change the first frame. If they bunch towards the top left, raise the
        scale.
      </p>
      <ErrorNotice error={save.error} />
    </form>
  );
}

function describe({ status, name, width, height, frame_count, fps, channels, slices }: Media): string {
  if (status === "none") return "No video. Questions will show the detections as moving dots.";
  if (status !== "ready") return name ?? "";
  const planes = [channels > 1 && count(channels, "channel"), slices > 1 && count(slices, "slice")];
  return [
    name,
    `${width ?? 0}×${height ?? 0}`,
    count(frame_count ?? 0, "frame"),
    ...planes,
    fps && `${estimate(fps)} a second`,
  ]
    .filter(Boolean)
    .join(" · ");
}

/** The detections drawn on the video, which shows a wrong frame offset or scale at a glance. */
export function Preview({ video }: { video: Video }) {
  const media = useQuery(mediaQuery(video.id));
  const timeline = useQuery(timelineQuery(video.id));
  const lead = video.role === "lead";
  if (!media.data || !timeline.data) {
    return (
      <section className="card">
        <Pending query={media.data ? timeline : media} />
      </section>
    );
  }
  const { status, error, warnings } = media.data;
  return (
    <section className="card stack">
      <div className="row">
        <div className="grow">
          <h2>{status === "ready" ? "Do the marks sit on the objects?" : "Detections"}</h2>
          <p className="muted small">{describe(media.data)}</p>
        </div>
        {lead && <AttachVideo videoId={video.id} replace={status !== "none"} />}
      </div>
      {status === "indexing" && <Notice tone="info">Reading the video…</Notice>}
      {status === "failed" && <Notice tone="bad">The video could not be read: {error}</Notice>}
      {warnings.map((warning) => (
        <Notice key={warning} tone="warn">
          {warning}
        </Notice>
      ))}
      <Frames video={video} media={media.data} timeline={timeline.data} />
      {lead && status === "ready" && <Alignment videoId={video.id} media={media.data} />}
    </section>
  );
}
