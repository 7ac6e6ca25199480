import { useMutation, useQuery } from "@tanstack/react-query";
import { useRef } from "react";
import { useLocation } from "wouter";
import { refresh } from "../api/cache";
import { address, api, body } from "../api/client";
import { everyItem } from "../api/queries";
import { Button } from "../ui/Button";
import { Field } from "../ui/Field";
import { onValues, type Values } from "../ui/form";
import { moment } from "../ui/format";
import { FormButton } from "../ui/FormDialog";
import { Secret } from "../ui/Secret";
import { Shell } from "../app/Shell";
import { ErrorNotice, Pending } from "../ui/states";
import { ForgotPassword } from "./ForgotPassword";
import { makeResetLink } from "./ResetLink";
import { setSession, useMe } from "./session";

/** The first lead has nobody to ask, and may set anyone's password. */
function ResetOwnPassword() {
  const [, navigate] = useLocation();
  const me = useMe();
  const link = useMutation({
    mutationFn: () => makeResetLink(me.id),
    onSuccess: ({ code }) => navigate(`/reset/${code}`),
  });
  return (
    <>
      <ErrorNotice error={link.error} />
      <Button look="quiet" disabled={link.isPending} onClick={() => link.mutate()}>
        Forgot password?
      </Button>
    </>
  );
}

function Profile() {
  const me = useMe();
  const form = useRef<HTMLFormElement>(null);
  const save = useMutation({
    mutationFn: (values: Values) => {
      const fields = ["name", "username", "password", "current_password"].filter(values);
      return body(api.PATCH("/api/v1/me", { body: Object.fromEntries(fields.map((name) => [name, values(name)])) }));
    },
    onSuccess: (saved) => {
      form.current?.querySelectorAll<HTMLInputElement>("[type=password]").forEach((input) => (input.value = ""));
      setSession(saved);
    },
  });
  return (
    <form ref={form} className="card stack" onSubmit={onValues(save.mutate)} onChange={() => save.reset()}>
      <h2>Profile</h2>
      {!me.has_password && <p className="muted">Set a username and password to sign in from another browser.</p>}
      <div className="fields">
        <Field label="Name" name="name" defaultValue={me.name} required />
        <Field label="Username" name="username" defaultValue={me.username ?? ""} autoComplete="username" />
      </div>
      <div className="fields">
        {me.has_password && (
          <Field label="Current password" name="current_password" type="password" autoComplete="current-password" />
        )}
        <Field label="New password" name="password" type="password" autoComplete="new-password" />
      </div>
      <ErrorNotice error={save.error} />
      <div className="row">
        <Button type="submit" disabled={save.isPending}>
          Save
        </Button>
        <span role="status" className="muted grow">
          {save.isSuccess && "Saved."}
        </span>
        {me.has_password && (me.owner ? <ResetOwnPassword /> : <ForgotPassword />)}
      </div>
    </form>
  );
}

function Tokens() {
  const tokens = useQuery({
    queryKey: ["tokens"],
    queryFn: () => everyItem((query) => api.GET("/api/v1/tokens", { params: { query } })),
  });
  const create = useMutation({
    mutationFn: (values: Values) => body(api.POST("/api/v1/tokens", { body: { name: values("name") } })),
    onSuccess: () => refresh("tokens"),
  });
  const revoke = async (id: string) => {
    await api.DELETE("/api/v1/tokens/{token_id}", { params: { path: { token_id: id } } });
    await refresh("tokens");
  };
  return (
    <section className="card stack">
      <h2>API tokens</h2>
      <p className="muted">
        A token lets a script do whatever you can. See the <a href={address("/docs")}>API’s reference</a>.
      </p>
      <form className="row" onSubmit={onValues(create.mutate)}>
        <input
          className="grow"
          name="name"
          aria-label="What the token is for"
          placeholder="What the token is for"
          required
        />
        <Button type="submit" disabled={create.isPending}>
          Create token
        </Button>
      </form>
      <ErrorNotice error={create.error} />
      {create.data && tokens.data?.some(({ id }) => id === create.data.id) && (
        <Secret label="New token" value={create.data.token}>
          Copy it now. It will not be shown again.
        </Secret>
      )}
      {!tokens.data && <Pending query={tokens} />}
      {tokens.data?.length === 0 && <p className="muted">You have no tokens.</p>}
      <ul className="list">
        {tokens.data?.map((token) => (
          <li key={token.id} className="row">
            <span className="grow clip-text">{token.name}</span>
            <span className="muted small">{moment(token.created_at)}</span>
            <FormButton
              label="Revoke"
              title={`Revoke “${token.name}”?`}
              action="Revoke token"
              danger
              quiet
              onSubmit={() => revoke(token.id)}
            >
              <p>Scripts that use it will stop working.</p>
            </FormButton>
          </li>
        ))}
      </ul>
    </section>
  );
}

export function AccountScreen() {
  const signOut = useMutation({ mutationFn: () => api.DELETE("/api/v1/session"), onSuccess: () => setSession(null) });
  return (
    <Shell title="Account">
      <div className="page narrow">
        <div className="row">
          <h1 className="grow">Account</h1>
          <Button onClick={() => signOut.mutate()}>Sign out</Button>
        </div>
        <ErrorNotice error={signOut.error} />
        <Profile />
        <Tokens />
      </div>
    </Shell>
  );
}
