import { useMutation } from "@tanstack/react-query";
import { api, body } from "../api/client";
import type { Member } from "../api/types";
import { Button } from "../ui/Button";
import { Dialog } from "../ui/Dialog";
import { Secret } from "../ui/Secret";
import { ErrorNotice, Pending } from "../ui/states";
import { useMe } from "./session";

export function makeResetLink(userId: string) {
  return body(api.POST("/api/v1/users/{user_id}/reset-link", { params: { path: { user_id: userId } } }));
}

/** Makes a link with which a member chooses a new password. */
export function ResetLink({ member }: { member: Member }) {
  const me = useMe();
  const link = useMutation({ mutationFn: () => makeResetLink(member.id) });
  if (!member.resettable || member.id === me.id) return null;
  return (
    <>
      <Button look="quiet" onClick={() => link.mutate()}>
        Reset link
      </Button>
      {!link.isIdle && (
        <Dialog title={`Reset link for ${member.name}`} onClose={link.reset}>
          {link.isPending && <Pending />}
          <ErrorNotice error={link.error} />
          {link.data && (
            <Secret label="Link" value={link.data.url}>
              Send this to them alone: it lets them choose a new password. It works once, for a day, and replaces any
              earlier link.
            </Secret>
          )}
        </Dialog>
      )}
    </>
  );
}
