import { useQuery } from "@tanstack/react-query";
import { useState } from "react";
import { refresh } from "../api/cache";
import { api, body } from "../api/client";
import { needsOf, type OptionNeeded } from "../api/errors";
import { ofVideo } from "../api/queries";
import type { Video } from "../api/types";
import { Button } from "../ui/Button";
import { FormDialog } from "../ui/FormDialog";
import { Pending } from "../ui/states";
import type { ReadOptions } from "./options";
import { ReadingFields } from "./ReadingFields";

const ROUTE = "/api/v1/videos/{video_id}/reading";

function RereadDialog({ video, onClose }: { video: Video; onClose: () => void }) {
  const params = ofVideo(video.id);
  const inForce = useQuery({
    queryKey: ["video", video.id, "reading"],
    queryFn: () => body(api.GET(ROUTE, { params })),
    gcTime: 0,
  });
  const [edited, setEdited] = useState<ReadOptions>();
  const [needed, setNeeded] = useState<OptionNeeded[]>([]);
  const options = edited ?? inForce.data;
  const reread = async () => {
    if (!options) throw new Error("The options have not loaded yet.");
    await api.PUT(ROUTE, { params, body: options }).catch((error: unknown) => {
      setNeeded([...needed, ...needsOf(error)]);
      throw error;
    });
    await Promise.all([refresh("video", video.id), refresh("preview", video.id)]);
  };
  return (
    <FormDialog title="Read it differently" action="Read again" wide onSubmit={reread} onClose={onClose}>
      {options ? (
        <ReadingFields report={video.report} needed={needed} options={options} onChange={setEdited} />
      ) : (
        <Pending query={inForce} />
      )}
    </FormDialog>
  );
}

/** Reads a draft's file again, starting from the options that it was last read with. */
export function Reread({ video }: { video: Video }) {
  const [open, setOpen] = useState(false);
  return (
    <>
      <Button look="quiet" onClick={() => setOpen(true)}>
        Read it differently
      </Button>
      {open && <RereadDialog video={video} onClose={() => setOpen(false)} />}
    </>
  );
}
