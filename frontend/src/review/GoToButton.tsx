import { LocateFixed } from "lucide-react";
import { useState } from "react";
import type { Player } from "../scene/usePlayer";
import { hint } from "../shortcuts/table";
import { useShortcuts } from "../shortcuts/useShortcuts";
import { IconButton } from "../ui/Button";
import { Field } from "../ui/Field";
import type { Values } from "../ui/form";
import { FormDialog } from "../ui/FormDialog";
import { parseMoment } from "./goTo";

/** `zero` is the frame at which the recording's clock starts. */
export function GoToButton({ player, zero, fps }: { player: Player; zero: number; fps: number | null }) {
  const [open, setOpen] = useState(false);
  const { first, last } = player.reel;
  useShortcuts({ goTo: () => setOpen(true) });
  const go = (values: Values) => {
    const frame = parseMoment(values("moment"), zero, fps);
    if (frame < first || frame > last)
      throw new Error(`That is frame ${frame}, but they run from ${first} to ${last}.`);
    player.seek(frame);
    return Promise.resolve();
  };
  return (
    <>
      <IconButton icon={LocateFixed} label={hint("goTo")} onClick={() => setOpen(true)} />
      {open && (
        <FormDialog title="Go to" action="Go" onSubmit={go} onClose={() => setOpen(false)}>
          <Field
            label={fps ? "Frame or time" : "Frame"}
            name="moment"
            autoComplete="off"
            hint={`A frame from ${first} to ${last}${fps ? ", or a time such as 0:48 or 48s" : ""}.`}
          />
        </FormDialog>
      )}
    </>
  );
}
