import { useMutation } from "@tanstack/react-query";
import type { Video } from "../api/types";
import { Button } from "../ui/Button";
import { ErrorNotice, Notice } from "../ui/states";
import { trackWith } from "./SettingsForm";

export function SeemsToDivide({ video }: { video: Video }) {
  const { objects, objects_by_class, divisions } = video.settings;
  const turnOn = useMutation({
    mutationFn: () => trackWith(video, { divisions: true, objects: null, objects_by_class: null }),
  });
  if (divisions || !video.result?.seems_to_divide) return null;
  const action = video.role === "lead" && (
    <Button disabled={turnOn.isPending} onClick={() => turnOn.mutate()}>
      Turn on divisions{(objects ?? objects_by_class) && ", and clear the number of objects"}
    </Button>
  );
  return (
    <>
      <Notice tone="warn" action={action}>
        <strong>These objects seem to divide.</strong> Divisions are off, so no lineage is recorded.
        {!action && " A lead can turn them on."}
      </Notice>
      <ErrorNotice error={turnOn.error} />
    </>
  );
}
