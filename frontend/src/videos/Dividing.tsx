/** For a video whose objects look as if they divide, while divisions are off. */
import { useMutation } from "@tanstack/react-query";
import type { Video } from "../api/types";
import { Button } from "../ui/Button";
import { ErrorNotice, Notice } from "../ui/states";
import { trackWith } from "./SettingsForm";

const isMissed = ({ settings, result }: Video) => !settings.divisions && result?.seems_to_divide === true;

export function TurnOnDivisions({ video }: { video: Video }) {
  const turnOn = useMutation({ mutationFn: () => trackWith(video, { divisions: true }) });
  if (!isMissed(video) || video.role !== "lead") return null;
  return (
    <>
      <ErrorNotice error={turnOn.error} />
      <Button disabled={turnOn.isPending} onClick={() => turnOn.mutate()}>
        Turn on divisions
      </Button>
    </>
  );
}

export function SeemsToDivide({ video }: { video: Video }) {
  if (!isMissed(video)) return null;
  return (
    <Notice tone="warn" action={<TurnOnDivisions video={video} />}>
      <strong>The objects look as if they divide.</strong> No lineage is recorded until a lead turns divisions on.
    </Notice>
  );
}
