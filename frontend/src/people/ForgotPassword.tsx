import { useState } from "react";
import { Button } from "../ui/Button";
import { Dialog } from "../ui/Dialog";

/** The ways back into an account. Unswap sends no mail, so each goes through a person. */
export function ForgotPassword() {
  const [open, setOpen] = useState(false);
  return (
    <>
      <Button look="quiet" onClick={() => setOpen(true)}>
        Forgot password?
      </Button>
      {open && (
        <Dialog title="Forgot password?" onClose={() => setOpen(false)}>
          <p>
            Ask a lead of your project for a <strong>reset link</strong>. They make it beside your name on the People
            tab. If you are also in projects that they do not lead, ask the first lead.
          </p>
          <p>
            If you are the first lead, open the link that <code>unswap serve</code> printed, or use your token. Then
            choose “Forgot password?” under Account.
          </p>
          <p>
            Whoever runs the server can also set anyone’s, with <code>unswap reset-password USERNAME</code>.
          </p>
        </Dialog>
      )}
    </>
  );
}
