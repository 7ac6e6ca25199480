import { keepPreviousData, useQuery } from "@tanstack/react-query";
import { useState } from "react";
import { api, body } from "../api/client";
import { ofVideo } from "../api/queries";
import type { FileChange } from "../api/types";
import { type Spot, toSpot } from "../scene/spots";
import { count } from "../ui/format";
import { Pager } from "../ui/Pager";
import { Badge, Pending } from "../ui/states";

const PAGE = 30;
const CAUSES = { model: "By the model", answer: "By an answer", edit: "By an edit" };

const isStretch = ({ kind }: FileChange) => kind === "removal" || kind === "addition";

function framesOf(change: FileChange): string {
  const { first_frame: first, last_frame: last } = change;
  return isStretch(change) && first < last ? `Frames ${first}–${last}` : `Frame ${last}`;
}

/** Every way in which the tracks differ from the uploaded file's, and what made each. */
export function Changes({ videoId, onShow }: { videoId: string; onShow: (spots: Spot[]) => void }) {
  const [offset, setOffset] = useState(0);
  const page = useQuery({
    queryKey: ["video", videoId, "changes", offset],
    queryFn: () => {
      const params = { ...ofVideo(videoId), query: { offset, limit: PAGE } };
      return body(api.GET("/api/v1/videos/{video_id}/changes", { params }));
    },
    placeholderData: keepPreviousData,
  });
  if (!page.data) return <Pending query={page} />;
  const { items, total, revision } = page.data;
  if (revision === null) {
    return <p className="muted">An earlier release made these tracks. The list comes with the next answer or edit.</p>;
  }
  return (
    <div className="stack tight">
      <p className="muted">{total ? `${count(total, "change")} to your file.` : "The tracks are as in your file."}</p>
      <ul aria-label="Changes to your file">
        {items.map((item) => (
          <li key={`${item.kind} ${item.first.detection} ${item.last.detection}`}>
            <button
              type="button"
              className="entry"
              onClick={() => onShow((isStretch(item) ? [item.first] : [item.first, item.last]).map(toSpot))}
              onMouseDown={(event) => event.preventDefault()}
            >
              <span className="row">
                <strong className="grow">{framesOf(item)}</strong>
                <Badge>{CAUSES[item.cause]}</Badge>
              </span>
              <span className="muted small">{item.description}</span>
            </button>
          </li>
        ))}
      </ul>
      <Pager offset={offset} size={PAGE} total={total} onChange={setOffset} />
    </div>
  );
}
