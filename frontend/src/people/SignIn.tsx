import { useMutation, useQuery } from "@tanstack/react-query";
import { type ReactNode, useState } from "react";
import { useLocation } from "wouter";
import { refresh } from "../api/cache";
import { api, body } from "../api/client";
import type { Me } from "../api/types";
import { Brand } from "../ui/Brand";
import { Button } from "../ui/Button";
import { Field } from "../ui/Field";
import { onValues, type Values } from "../ui/form";
import { ErrorNotice, Pending } from "../ui/states";
import { useTitle } from "../ui/useTitle";
import { setSession } from "./session";

function Gate({ title, children }: { title: string; children: ReactNode }) {
  useTitle(title);
  return (
    <main>
      <div className="card gate stack">
        <span className="brand">
          <Brand />
        </span>
        <h1>{title}</h1>
        {children}
      </div>
    </main>
  );
}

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
        <Button look="quiet" onClick={() => setByToken(!byToken)}>
          {byToken ? "Use a password" : "Use a token"}
        </Button>
      </form>
      <p className="muted small">
        On your own machine, open the link that <code>unswap serve</code> printed. In a lab, ask a lead for an
        invitation.
      </p>
    </Gate>
  );
}

export function Invitation({ code, me }: { code: string; me: Me | null }) {
  const [, navigate] = useLocation();
  const preview = useQuery({
    queryKey: ["invitation", code],
    queryFn: () => body(api.POST("/api/v1/invitations/preview", { body: { code } })),
    staleTime: Infinity,
  });
  const accept = useMutation({
    async mutationFn(values: Values) {
      const account = { username: values("username"), password: values("password"), name: values("name") || undefined };
      const joined = await body(api.POST("/api/v1/invitations/accept", { body: me ? { code } : { code, ...account } }));
      navigate("/", { replace: true });
      setSession(joined);
      await refresh("projects");
    },
  });
  if (!preview.data) {
    return (
      <Gate title="Invitation">
        {preview.error ? <ErrorNotice error={preview.error} /> : <Pending />}
        <a href="#/">Go to Unswap</a>
      </Gate>
    );
  }
  return (
    <Gate title={`Join ${preview.data.project}`}>
      <p className="muted">
        You are invited as {preview.data.role === "lead" ? "a lead" : "an annotator"}.{" "}
        {me ? `You are signed in as ${me.name}.` : "Choose a username and password, or give the ones you have."}
      </p>
      <form className="stack" onSubmit={onValues(accept.mutate)}>
        {!me && (
          <>
            <Field label="Your name" name="name" autoFocus autoComplete="name" />
            <Field label="Username" name="username" required autoComplete="username" />
            <Field label="Password" name="password" type="password" required autoComplete="new-password" />
          </>
        )}
        <ErrorNotice error={accept.error} />
        <Button type="submit" look="primary" disabled={accept.isPending}>
          Join
        </Button>
      </form>
    </Gate>
  );
}
