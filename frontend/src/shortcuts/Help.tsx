import { CircleHelp } from "lucide-react";
import { type ReactNode, useState } from "react";
import type { Footage } from "../api/pictures";
import { IconButton } from "../ui/Button";
import { Dialog } from "../ui/Dialog";
import { type Action, type Feature, type Group, hint, keyCap, SHORTCUTS } from "./table";
import { useShortcuts } from "./useShortcuts";

export function Key({ action }: { action: Action }) {
  return <kbd>{keyCap(action)}</kbd>;
}

function Keys({ group, has }: { group: Group; has: Record<Feature, boolean> }) {
  const actions = (Object.keys(SHORTCUTS) as Action[]).filter((action) => {
    const { group: own, needs } = SHORTCUTS[action];
    return own === group && (!needs || has[needs]);
  });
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

interface Props {
  group: Group;
  divisions: boolean;
  footage: Footage | null | undefined;
  children: ReactNode;
}

/** A screen's help button, with its advice and keys. */
export function Help({ group, divisions, footage, children }: Props) {
  const has = { divisions, channels: (footage?.channels ?? 1) > 1, slices: (footage?.slices ?? 1) > 1 };
  const [open, setOpen] = useState(false);
  useShortcuts({ help: () => setOpen(true) });
  return (
    <>
      <IconButton icon={CircleHelp} label={hint("help")} onClick={() => setOpen(true)} />
      {open && (
        <Dialog title="Help" wide onClose={() => setOpen(false)}>
          {children}
          <div className="keys">
            <Keys group={group} has={has} />
            {group === "Review" && <Keys group="Edit" has={has} />}
            <Keys group="Player" has={has} />
          </div>
        </Dialog>
      )}
    </>
  );
}
