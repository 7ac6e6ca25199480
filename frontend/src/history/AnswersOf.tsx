import { keepPreviousData, useQuery } from "@tanstack/react-query";
import { useState } from "react";
import { AnswerCaption, AnswerControls } from "../answer/AnswerRow";
import { api, body } from "../api/client";
import { ofVideo } from "../api/queries";
import { Pager } from "../ui/Pager";
import { Pending } from "../ui/states";

const PAGE = 10;

/** The answers that one entry of the history gave. */
export function AnswersOf({ videoId, entryId, lead }: { videoId: string; entryId: string; lead: boolean }) {
  const [offset, setOffset] = useState(0);
  const query = { entry_id: entryId, offset, limit: PAGE };
  const answers = useQuery({
    queryKey: ["video", videoId, "answers", query],
    queryFn: () => body(api.GET("/api/v1/videos/{video_id}/answers", { params: { ...ofVideo(videoId), query } })),
    placeholderData: keepPreviousData,
  });
  if (!answers.data) return <Pending query={answers} />;
  return (
    <>
      <ul className="list answers-of">
        {answers.data.items.map((answer) => (
          <li key={answer.id} className="row">
            <AnswerCaption answer={answer} />
            <AnswerControls answer={answer} lead={lead} />
          </li>
        ))}
      </ul>
      <Pager offset={offset} size={PAGE} total={answers.data.total} onChange={setOffset} />
    </>
  );
}
