import { useMutation, useQuery } from "@tanstack/react-query";
import { useLocation } from "wouter";
import { api, body } from "../api/client";
import { Button } from "../ui/Button";
import { Field } from "../ui/Field";
import { onValues, type Values } from "../ui/form";
import { ErrorNotice } from "../ui/states";
import { Gate, UncheckedLink } from "./Gate";
import { setSession } from "./session";

/** Where a reset link leads. */
export function NewPassword({ code }: { code: string }) {
  const [, navigate] = useLocation();
  const account = useQuery({
    queryKey: ["link", code],
    queryFn: () => body(api.POST("/api/v1/reset-links/preview", { body: { code } })),
    staleTime: Infinity,
    gcTime: 0,
  });
  const save = useMutation({
    async mutationFn(values: Values) {
      setSession(await body(api.POST("/api/v1/reset-links/accept", { body: { code, password: values("password") } })));
      navigate("/", { replace: true });
    },
  });
  if (!account.data) return <UncheckedLink title="Reset link" error={account.error} />;
  return (
    <Gate title="Choose a new password">
      <p className="muted">This signs {account.data.name} out everywhere else, and ends the account’s API tokens.</p>
      <form className="stack" onSubmit={onValues(save.mutate)}>
        <Field label="Username" value={account.data.username} readOnly autoComplete="username" />
        <Field label="New password" name="password" type="password" required autoFocus autoComplete="new-password" />
        <ErrorNotice error={save.error} />
        <Button type="submit" look="primary" disabled={save.isPending}>
          Save and sign in
        </Button>
      </form>
    </Gate>
  );
}
