import { CircleHelp } from "lucide-react";
import { type ReactNode, useState } from "react";
import { IconButton } from "../ui/Button";
import { Dialog } from "../ui/Dialog";
import { type Action, type Group, hint, keyCap, SHORTCUTS } from "./table";
import { useShortcuts } from "./useShortcuts";

export function Key({ action }: { action: Action }) {
  return <kbd>{keyCap(action)}</kbd>;
}

function Keys({ group }: { group: Group }) {
  const actions = (Object.keys(SHORTCUTS) as Action[]).filter((action) => SHORTCUTS[action].group === group);
  return (
    <section className="stack tight">
      <h3>{group}</h3>
      <ul>
        {actions.map((action) => (
          <li key={action} className="row">
            <span className="grow">{SHORTCUTS[action].label}</span>
            <Key action={action} />
          </li>
        ))}
      </ul>
    </section>
  );
}

/** A screen's help button, with its advice and keys. */
export function Help({ group, children }: { group: Group; children: ReactNode }) {
  const [open, setOpen] = useState(false);
  useShortcuts({ help: () => setOpen(true) });
  return (
    <>
      <IconButton icon={CircleHelp} label={hint("help")} onClick={() => setOpen(true)} />
      {open && (
        <Dialog title="Help" wide onClose={() => setOpen(false)}>
          {children}
          <div className="keys">
            <Keys group={group} />
            {group === "Review" && <Keys group="Edit" />}
            <Keys group="Player" />
          </div>
        </Dialog>
      )}
    </>
  );
}
