import { queryOptions, useQuery } from "@tanstack/react-query";
import { useState } from "react";
import { api, body } from "../api/client";
import { ofVideo, timelineQuery } from "../api/queries";
import type { components } from "../api/schema";
import type { TimelineTrack, Video } from "../api/types";
import { useNames } from "../review/names";
import { TrackName } from "../review/TrackName";
import { Pager } from "../ui/Pager";

type Portraits = components["schemas"]["Portraits"];

const PAGE = 8;
const NO_TRACKS: TimelineTrack[] = [];

export const galleryQuery = (id: string) =>
  queryOptions({
    queryKey: ["video", id, "gallery"],
    queryFn: () => body(api.GET("/api/v1/videos/{video_id}/gallery", { params: ofVideo(id) })),
  });

/** Each track's name over its pictures. */
export function PortraitList({ videoId, items }: { videoId: string; items: Portraits[] }) {
  const { data: timeline } = useQuery(timelineQuery(videoId));
  const names = useNames(videoId, timeline?.tracks ?? NO_TRACKS);
  return (
    <ul className="portraits">
      {items.map(({ track, pictures }) => (
        <li key={track}>
          <TrackName track={track} names={names} />
          <div>
            {pictures.map(({ detection, url }) => (
              <img key={detection} src={url} alt={names.full(track)} loading="lazy" fetchPriority="low" />
            ))}
          </div>
        </li>
      ))}
    </ul>
  );
}

function verdict({ settings }: Video, recognition: number | null): string {
  if (recognition !== null) {
    const share = Math.min(99, Math.round(100 * recognition));
    return `Looks alone tell who is who in an estimated ${share}% of the stretches between crossings.`;
  }
  return settings.objects || settings.objects_by_class || settings.model || settings.schedule === "paper"
    ? "Unswap has not told them apart by their looks across the video."
    : "If you know the number of objects, set it, and Unswap will try to recognise each one across the video.";
}

/** Each individual's clearest pictures, and how well they can be told apart. */
export function Gallery({ video }: { video: Video }) {
  const { data } = useQuery(galleryQuery(video.id));
  const [wanted, setOffset] = useState(0);
  if (!data || (!data.items.length && data.recognition === null)) return null;
  const offset = wanted < data.items.length ? wanted : 0;
  return (
    <section className="card stack" aria-label="Individuals">
      <h2>Individuals</h2>
      <p className="muted">{verdict(video, data.recognition)}</p>
      <PortraitList videoId={video.id} items={data.items.slice(offset, offset + PAGE)} />
      <Pager offset={offset} size={PAGE} total={data.items.length} onChange={setOffset} />
    </section>
  );
}
