import { useMutation, useQuery } from "@tanstack/react-query";
import { useRef, useState } from "react";
import { AnswerRow } from "../answer/AnswerRow";
import { History } from "../answer/History";
import { refresh } from "../api/cache";
import { api, body, upload } from "../api/client";
import { ofVideo } from "../api/queries";
import type { Imported, Video } from "../api/types";
import { Button } from "../ui/Button";
import { count } from "../ui/format";
import { ErrorNotice, Notice, Pending } from "../ui/states";

export function Contradictions({ video }: { video: Video }) {
  const groups = useQuery({
    queryKey: ["video", video.id, "contradictions"],
    queryFn: () => body(api.GET("/api/v1/videos/{video_id}/contradictions", { params: ofVideo(video.id) })),
  });
  return (
    <section className="card stack">
      <h2>Contradictions to settle</h2>
      <p className="muted">The answers in each group cannot all be true. Change or withdraw the wrong one.</p>
      {!groups.data && <Pending query={groups} />}
      {groups.data?.items.map(({ answers }) => (
        <ul key={answers.map(({ id }) => id).join()} className="list group">
          {answers.map((answer) => (
            <AnswerRow key={answer.id} answer={answer} lead={video.role === "lead"} />
          ))}
        </ul>
      ))}
    </section>
  );
}

/** The history of a video's answers, and importing more from a file. */
export function AnswerTools({ video }: { video: Video }) {
  const [open, setOpen] = useState(false);
  const input = useRef<HTMLInputElement>(null);
  const bring = useMutation({
    mutationFn: (answers: File) => upload<Imported>("POST", `/api/v1/videos/${video.id}/answers/import`, { answers }),
    onSuccess: () => refresh("video", video.id),
  });
  const choose = (element: HTMLInputElement) => {
    if (element.files?.[0]) bring.mutate(element.files[0]);
    element.value = "";
  };
  return (
    <>
      <div className="row">
        <h2 className="grow">Uncertainty as answers come in</h2>
        <Button look="quiet" className="compact" onClick={() => setOpen(true)}>
          History
        </Button>
        {video.role === "lead" && (
          <Button look="quiet" className="compact" disabled={bring.isPending} onClick={() => input.current?.click()}>
            Import answers
          </Button>
        )}
        <input ref={input} type="file" hidden aria-label="Answers file" onChange={(event) => choose(event.target)} />
      </div>
      <ErrorNotice error={bring.error} />
      {bring.data && (
        <Notice tone="good">
          Imported {count(bring.data.imported, "answer")}.
          {bring.data.skipped > 0 && ` ${bring.data.skipped} were here already.`}
        </Notice>
      )}
      {open && <History video={video} everyone onClose={() => setOpen(false)} />}
    </>
  );
}
