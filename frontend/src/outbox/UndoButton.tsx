import { Undo2 } from "lucide-react";
import { cache } from "../api/cache";
import { videoQuery } from "../api/queries";
import { Key } from "../shortcuts/Help";
import { useShortcuts } from "../shortcuts/useShortcuts";
import { Button } from "../ui/Button";
import type { Scope } from "./outbox";
import { useOutbox } from "./OutboxProvider";

/** Returns the function that takes back this person's last act in `scope`, on whichever screen they did it. */
export function useUndo(scope: Scope): () => void {
  const outbox = useOutbox();
  const projectOf = (videoId: string) => cache.getQueryData(videoQuery(videoId).queryKey)?.project_id;
  return () => outbox.undo(scope, (videoId) => scope.id === (scope.kind === "video" ? videoId : projectOf(videoId)));
}

/** The button and its key. */
export function UndoButton({ scope, inDialog, className }: { scope: Scope; inDialog?: boolean; className?: string }) {
  const undo = useUndo(scope);
  useShortcuts({ undo }, inDialog);
  return (
    <Button look="quiet" className={className} onClick={undo}>
      <Undo2 /> Undo <Key action="undo" />
    </Button>
  );
}
