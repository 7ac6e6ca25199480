import { keepPreviousData, useQuery } from "@tanstack/react-query";
import { useState } from "react";
import { api, body } from "../api/client";
import { ofVideo } from "../api/queries";
import type { Disagreement } from "../api/types";
import { type Spot, toSpot } from "../scene/spots";
import { chance, count } from "../ui/format";
import { Pager } from "../ui/Pager";
import { Pending } from "../ui/states";
import type { Names } from "./names";

const PAGE = 30;

interface Props {
  videoId: string;
  identityNames: string[];
  trackCount: number;
  names: Names;
  onShow: (spots: Spot[]) => void;
}

function describe(item: Disagreement, { identityNames, names }: Props): string {
  const [before, after] = [item.identity_before, item.identity_after].map(
    (identity) => identityNames[identity - 1] ?? identity,
  );
  const [from, to] = [names.full(item.before.track), names.full(item.after.track)];
  return item.kind === "split"
    ? `The file’s “${before ?? ""}” passes from ${from} to ${to}. ${chance(1 - item.p_same)} sure they differ.`
    : `The file’s “${before ?? ""}” and “${after ?? ""}” are both ${to}. ${chance(item.p_same)} sure.`;
}

/** Where the tracks depart from the identities that the uploaded file had. */
export function Disagreements(props: Props) {
  const { videoId, onShow } = props;
  const [offset, setOffset] = useState(0);
  const page = useQuery({
    queryKey: ["video", videoId, "disagreements", offset],
    queryFn: () => {
      const params = { ...ofVideo(videoId), query: { offset, limit: PAGE } };
      return body(api.GET("/api/v1/videos/{video_id}/disagreements", { params }));
    },
    placeholderData: keepPreviousData,
  });
  if (!page.data) return <Pending query={page} />;
  const { items, total } = page.data;
  return (
    <div className="stack tight">
      <p className="muted">
        Your file has {count(props.identityNames.length, "identity", "identities")}, and Unswap{" "}
        {count(props.trackCount, "track")}.{" "}
        {total ? `They part ways in ${count(total, "place")}.` : "No track passes from one identity to another."}
      </p>
      <ul aria-label="Disagreements">
        {items.map((item) => (
          <li key={`${item.kind} ${item.before.detection} ${item.after.detection}`}>
            <button
              type="button"
              className="entry"
              onClick={() => onShow([toSpot(item.before), toSpot(item.after)])}
              onMouseDown={(event) => event.preventDefault()}
            >
              <strong>Frame {item.frame}</strong>
              <span className="muted small">{describe(item, props)}</span>
            </button>
          </li>
        ))}
      </ul>
      <Pager offset={offset} size={PAGE} total={total} onChange={setOffset} />
    </div>
  );
}
