import { keepPreviousData, useQuery } from "@tanstack/react-query";
import { useState } from "react";
import { api, body } from "../api/client";
import { footageOf } from "../api/pictures";
import { mediaQuery, ofVideo, timelineQuery } from "../api/queries";
import type { Video } from "../api/types";
import { UndoButton } from "../outbox/UndoButton";
import { Dialog } from "../ui/Dialog";
import { Pager } from "../ui/Pager";
import { Pending } from "../ui/states";
import { EntryRow } from "./EntryRow";

const PAGE = 10;

interface Props {
  video: Video;
  onClose: () => void;
  everyone?: boolean;
}

/** Everything that people have done to a video, newest first. */
export function History({ video, onClose, everyone = false }: Props) {
  const [{ mine, offset }, setFilter] = useState({ mine: !everyone, offset: 0 });
  const entries = useQuery({
    queryKey: ["video", video.id, "history", mine, offset],
    queryFn: () => {
      const params = { ...ofVideo(video.id), query: { mine, offset, limit: PAGE } };
      return body(api.GET("/api/v1/videos/{video_id}/history", { params }));
    },
    placeholderData: keepPreviousData,
  });
  const media = useQuery(mediaQuery(video.id)).data;
  const objectSize = useQuery(timelineQuery(video.id)).data?.object_size;
  const setting = media && objectSize !== undefined ? { footage: footageOf(video.id, media), objectSize } : undefined;
  return (
    <Dialog title="History" wide onClose={onClose}>
      <div className="row">
        <label className="row grow">
          <input type="checkbox" checked={mine} onChange={() => setFilter({ mine: !mine, offset: 0 })} />
          Only mine
        </label>
        <UndoButton scope={{ kind: "video", id: video.id }} inDialog />
      </div>
      {!entries.data && <Pending query={entries} />}
      {entries.data?.total === 0 && <p className="muted">No answers or edits yet.</p>}
      <ul className="list">
        {entries.data?.items.map((entry) => (
          <EntryRow key={entry.id} {...{ entry, video, setting }} />
        ))}
      </ul>
      <Pager
        offset={offset}
        size={PAGE}
        total={entries.data?.total ?? 0}
        onChange={(to) => setFilter({ mine, offset: to })}
      />
    </Dialog>
  );
}
