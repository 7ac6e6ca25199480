import { useQuery } from "@tanstack/react-query";
import { address, api, body } from "../api/client";
import { fromCorners } from "../api/pictures";
import { ofVideo } from "../api/queries";
import type { Answer } from "../api/types";
import { Thumb } from "../scene/Thumb";
import { toSpot } from "../scene/spots";

/** The two detections of an answer, so that it can be recognised. Nothing without a video. */
export function PairThumbs({ answer: { video_id, a, b } }: { answer: Answer }) {
  const { data: clip } = useQuery({
    queryKey: ["clip", video_id, a, b],
    queryFn: ({ signal }) =>
      body(api.GET("/api/v1/videos/{video_id}/clip", { params: { ...ofVideo(video_id), query: { a, b } }, signal })),
  });
  return (clip ? [clip.a, clip.b] : []).map(
    (side) =>
      side.crop_url && (
        <span key={side.detection} className="thumb">
          <Thumb url={address(side.crop_url)} spot={toSpot(side)} region={fromCorners(side.region)} alt="" />
        </span>
      ),
  );
}
