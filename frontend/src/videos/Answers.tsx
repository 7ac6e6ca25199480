import { useMutation } from "@tanstack/react-query";
import { useEffect, useRef, useState } from "react";
import { Conflicts } from "../answer/Conflicts";
import { refresh } from "../api/cache";
import { api, body } from "../api/client";
import { ofVideo } from "../api/queries";
import type { Video } from "../api/types";
import { History } from "../history/History";
import { signedBy } from "../outbox/deliver";
import { LastChange } from "../outbox/LastChange";
import { useOutbox } from "../outbox/OutboxProvider";
import { UndoButton } from "../outbox/UndoButton";
import { Button } from "../ui/Button";
import { count } from "../ui/format";
import { ErrorNotice, Notice } from "../ui/states";

export function Contradictions({ video }: { video: Video }) {
  return (
    <section className="card stack">
      <h2>Contradictions to settle</h2>
      <Conflicts video={video} />
    </section>
  );
}

function importAnswers(videoId: string, file: File, author: string) {
  const form = new FormData();
  form.append("answers", file);
  const request = { params: ofVideo(videoId), headers: signedBy(author), bodySerializer: () => form };
  return body(api.POST("/api/v1/videos/{video_id}/answers/import", { ...request, body: { answers: file.name } }));
}

/** A video's history, and importing answers from a file. */
export function AnswerTools({ video }: { video: Video }) {
  const [open, setOpen] = useState(false);
  const input = useRef<HTMLInputElement>(null);
  const outbox = useOutbox();
  const bring = useMutation({
    mutationFn: (answers: File) => importAnswers(video.id, answers, outbox.userId),
    onSuccess: () => refresh("video", video.id),
  });
  // What is said of an import stops being true once it is undone.
  useEffect(() => outbox.onPost(bring.reset), [outbox, bring.reset]);
  const choose = (element: HTMLInputElement) => {
    if (element.files?.[0]) bring.mutate(element.files[0]);
    element.value = "";
  };
  return (
    <>
      <div className="row">
        <h2 className="grow">Progress</h2>
        <UndoButton scope={{ kind: "video", id: video.id }} className="compact" />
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
      <LastChange />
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
