import { useMutation, useQuery } from "@tanstack/react-query";
import { useState } from "react";
import { useLocation } from "wouter";
import { cache } from "../api/cache";
import { api, body } from "../api/client";
import type { Me } from "../api/types";
import { Button } from "../ui/Button";
import { Field } from "../ui/Field";
import { onValues, type Values } from "../ui/form";
import { ErrorNotice } from "../ui/states";
import { Gate, UncheckedLink } from "./Gate";
import { setSession } from "./session";

export function Invitation({ code, me }: { code: string; me: Me | null }) {
  const [, navigate] = useLocation();
  const [asOther, setAsOther] = useState(false);
  const joiner = asOther ? null : me;
  const preview = useQuery({
    queryKey: ["link", code],
    queryFn: () => body(api.POST("/api/v1/invitations/preview", { body: { code } })),
    staleTime: Infinity,
    gcTime: 0,
  });
  const accept = useMutation({
    async mutationFn(values: Values) {
      const account = { username: values("username"), password: values("password"), name: values("name") || undefined };
      const reply = api.POST("/api/v1/invitations/accept", { body: joiner ? { code } : { code, ...account } });
      setSession(await body(reply));
      cache.removeQueries({ queryKey: ["projects"] });
      navigate(`/projects/${(await reply).response.headers.get("Unswap-Project") ?? ""}`, { replace: true });
    },
  });
  if (!preview.data) return <UncheckedLink title="Invitation" error={preview.error} />;
  return (
    <Gate title={`Join ${preview.data.project}`}>
      <p className="muted">
        You are invited as {preview.data.role === "lead" ? "a lead" : "an annotator"}.{" "}
        {joiner
          ? `You will join as ${joiner.name}${joiner.username ? ` (${joiner.username})` : ""}, who is signed in here.`
          : "Choose a username and password, or give the ones you have."}
      </p>
      <form className="stack" onSubmit={onValues(accept.mutate)}>
        {!joiner && (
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
        {joiner && (
          <Button look="quiet" onClick={() => setAsOther(true)}>
            Use another account
          </Button>
        )}
      </form>
    </Gate>
  );
}
