import { useQuery } from "@tanstack/react-query";
import type { Clip } from "../api/types";
import type { Footage } from "../api/pictures";
import { galleryQuery, PortraitList } from "../videos/Gallery";

/** Below this share of stretches named rightly, the pictures may well be of the wrong individuals. */
const TOLD_APART = 0.8;
const PICTURES = 2;
const APART_SECONDS = 2;

/** Every individual, to compare A and B with. It is the same for any guess about them. */
export function Lineup({ footage: { videoId }, clip }: { footage: Footage; clip: Clip }) {
  const { data } = useQuery({ ...galleryQuery(videoId), staleTime: Infinity });
  if (!data?.items.length || (data.recognition ?? 0) < TOLD_APART) return null;
  // A picture from about A's or B's moment could be matched by its pose, which would give away their tracks.
  const isApart = ({ frame }: { frame: number }) =>
    [clip.a, clip.b].every((side) => Math.abs(frame - side.frame) > APART_SECONDS * clip.fps);
  const items = data.items.map((item) => ({ ...item, pictures: item.pictures.filter(isApart).slice(0, PICTURES) }));
  return (
    <aside className="lineup" aria-label="Individuals" tabIndex={0}>
      <PortraitList videoId={videoId} items={items} />
    </aside>
  );
}
