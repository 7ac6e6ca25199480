import { useMutation } from "@tanstack/react-query";
import { useState } from "react";
import { api, body } from "../api/client";
import { Button } from "../ui/Button";
import { Field } from "../ui/Field";
import { onValues, type Values } from "../ui/form";
import { ErrorNotice } from "../ui/states";
import { ForgotPassword } from "./ForgotPassword";
import { Gate } from "./Gate";
import { setSession } from "./session";

export async function signIn(credentials: { token: string } | { username: string; password: string }) {
  setSession(await body(api.POST("/api/v1/session", { body: credentials })));
}

export function SignIn({ linkError }: { linkError: Error | null }) {
  const [byToken, setByToken] = useState(false);
  const submit = useMutation({
    mutationFn: (values: Values) =>
      signIn(
        byToken ? { token: values("token").trim() } : { username: values("username"), password: values("password") },
      ),
  });
  return (
    <Gate title="Sign in">
      <form className="stack" onSubmit={onValues(submit.mutate)}>
        {byToken ? (
          <Field key="token" label="Token" name="token" type="password" required autoFocus autoComplete="off" />
        ) : (
          <>
            <Field label="Username" name="username" required autoFocus autoComplete="username" />
            <Field label="Password" name="password" type="password" required autoComplete="current-password" />
          </>
        )}
        <ErrorNotice error={submit.isIdle ? linkError : submit.error} />
        <Button type="submit" look="primary" disabled={submit.isPending}>
          Sign in
        </Button>
      </form>
      <div className="row">
        <ForgotPassword />
        <span className="grow" />
        <Button look="quiet" onClick={() => setByToken(!byToken)}>
          {byToken ? "Use a password" : "Use a token"}
        </Button>
      </div>
      <p className="muted small">
        On your own machine, open the link that <code>unswap serve</code> printed. New to a lab? Ask a lead for an
        invitation.
      </p>
    </Gate>
  );
}
