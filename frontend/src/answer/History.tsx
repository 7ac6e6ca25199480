import { keepPreviousData, useQuery } from "@tanstack/react-query";
import { useState } from "react";
import { api, body } from "../api/client";
import { ofVideo } from "../api/queries";
import type { Video } from "../api/types";
import { UndoButton } from "../outbox/UndoButton";
import { Dialog } from "../ui/Dialog";
import { Pager } from "../ui/Pager";
import { Pending } from "../ui/states";
import { AnswerRow } from "./AnswerRow";

const PAGE = 10;

interface Props {
  video: Video;
  onClose: () => void;
  everyone?: boolean;
}

export function History({ video, onClose, everyone = false }: Props) {
  const [{ mine, offset }, setFilter] = useState({ mine: !everyone, offset: 0 });
  const answers = useQuery({
    queryKey: ["video", video.id, "answers", mine, offset],
    queryFn: () => {
      const params = { ...ofVideo(video.id), query: { mine, offset, limit: PAGE } };
      return body(api.GET("/api/v1/videos/{video_id}/answers", { params }));
    },
    placeholderData: keepPreviousData,
  });
  return (
    <Dialog title="History of answers" wide onClose={onClose}>
      <div className="row">
        <label className="row grow">
          <input type="checkbox" checked={mine} onChange={() => setFilter({ mine: !mine, offset: 0 })} />
          Only mine
        </label>
        <UndoButton scope={{ kind: "video", id: video.id }} inDialog />
      </div>
      {!answers.data && <Pending query={answers} />}
      {answers.data?.total === 0 && <p className="muted">No answers yet.</p>}
      <ul className="list">
        {answers.data?.items.map((answer) => (
          <AnswerRow key={answer.id} answer={answer} lead={video.role === "lead"} />
        ))}
      </ul>
      <Pager
        offset={offset}
        size={PAGE}
        total={answers.data?.total ?? 0}
        onChange={(to) => setFilter({ mine, offset: to })}
      />
    </Dialog>
  );
}
