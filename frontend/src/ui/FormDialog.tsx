import { useMutation } from "@tanstack/react-query";
import { type ReactNode, useState } from "react";
import { Button } from "./Button";
import { Dialog } from "./Dialog";
import { onValues, type Values } from "./form";
import { ErrorNotice } from "./states";

interface Props {
  title: string;
  /** The label of the button that does it. */
  action: string;
  danger?: boolean;
  wide?: boolean;
  onSubmit: (values: Values) => Promise<unknown>;
  children: ReactNode;
}

/** A form or a confirmation. It closes when `onSubmit` succeeds, and otherwise says why. */
export function FormDialog({
  title,
  action,
  danger,
  wide,
  onSubmit,
  onClose,
  children,
}: Props & { onClose: () => void }) {
  const submit = useMutation({ mutationFn: onSubmit, onSuccess: onClose });
  return (
    <Dialog title={title} wide={wide} onClose={onClose}>
      <form className="stack" onSubmit={onValues(submit.mutate)}>
        {children}
        <ErrorNotice error={submit.error} />
        <div className="row end">
          <Button onClick={onClose}>Cancel</Button>
          <Button type="submit" look={danger ? "danger" : "primary"} disabled={submit.isPending}>
            {action}
          </Button>
        </div>
      </form>
    </Dialog>
  );
}

/** A button that opens a `FormDialog`. */
export function FormButton({ label, quiet, ...dialog }: Props & { label: ReactNode; quiet?: boolean }) {
  const [open, setOpen] = useState(false);
  return (
    <>
      <Button
        look={quiet ? "quiet" : undefined}
        className={dialog.danger ? "danger" : ""}
        onClick={() => setOpen(true)}
      >
        {label}
      </Button>
      {open && <FormDialog {...dialog} onClose={() => setOpen(false)} />}
    </>
  );
}
