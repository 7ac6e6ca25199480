import { useMutation, useQuery } from "@tanstack/react-query";
import { useRef } from "react";
import { useLocation } from "wouter";
import { refresh } from "../api/cache";
import { address, api, body } from "../api/client";
import { everyItem, ofProject } from "../api/queries";
import type { Project, Role } from "../api/types";
import { Button } from "../ui/Button";
import { Field, Select } from "../ui/Field";
import { changes, onValues, type Values } from "../ui/form";
import { moment } from "../ui/format";
import { FormButton } from "../ui/FormDialog";
import { Secret } from "../ui/Secret";
import { ErrorNotice } from "../ui/states";
import { Members } from "./Members";

const INVITATIONS = "/api/v1/projects/{project_id}/invitations";

function Invitations({ projectId }: { projectId: string }) {
  const params = ofProject(projectId);
  const open = useQuery({
    queryKey: ["invitations", projectId],
    queryFn: () => everyItem((query) => api.GET(INVITATIONS, { params: { ...params, query } })),
  });
  const onSuccess = () => refresh("invitations");
  const form = useRef<HTMLFormElement>(null);
  const invite = useMutation({
    mutationFn: (values: Values) =>
      body(
        api.POST(INVITATIONS, {
          params,
          body: { role: values("role") as Role, label: values("label").trim() || null },
        }),
      ),
    onSuccess: () => {
      form.current?.reset();
      return onSuccess();
    },
  });
  const revoke = useMutation({
    mutationFn: (id: string) =>
      api.DELETE(`${INVITATIONS}/{invitation_id}`, { params: { path: { project_id: projectId, invitation_id: id } } }),
    onSuccess,
  });
  return (
    <section className="card stack">
      <h2>Invite someone</h2>
      <form ref={form} className="stack" onSubmit={onValues(invite.mutate)}>
        <div className="fields">
          <Field label="Who it is for (optional)" name="label" />
          <Select label="Invite as" name="role">
            <option value="annotator">Annotator: answers and reviews</option>
            <option value="lead">Lead: also uploads and manages people</option>
          </Select>
        </div>
        <ErrorNotice error={invite.error ?? revoke.error ?? open.error} />
        <div className="row">
          <Button type="submit" look="primary" disabled={invite.isPending}>
            Create link
          </Button>
        </div>
      </form>
      {invite.data && open.data?.some(({ id }) => id === invite.data.id) && (
        <Secret label="Invitation link" value={new URL(invite.data.url, address("/")).href}>
          Send this to one person. It works once, and will not be shown again.
        </Secret>
      )}
      <ul className="list">
        {open.data?.map(({ id, role, label, expires_at }) => (
          <li key={id} className="row">
            <span className="grow muted">
              {label && <strong>{label}: </strong>}
              Open invitation for {role === "lead" ? "a lead" : "an annotator"}, until {moment(expires_at)}
            </span>
            <Button look="quiet" onClick={() => revoke.mutate(id)}>
              Revoke
            </Button>
          </li>
        ))}
      </ul>
    </section>
  );
}

function ProjectSettings({ project }: { project: Project }) {
  const [, navigate] = useLocation();
  const params = ofProject(project.id);
  const save = useMutation({
    mutationFn: (values: Values) =>
      api.PATCH("/api/v1/projects/{project_id}", {
        params,
        body: changes(project, { name: values("name"), repeat_share: Number(values("repeat_share")) / 100 }),
      }),
    onSuccess: () => refresh("projects"),
  });
  const remove = async () => {
    await api.DELETE("/api/v1/projects/{project_id}", { params });
    await refresh("projects");
    navigate("/");
  };
  return (
    <section className="card stack">
      <h2>Project</h2>
      <form id="project" className="stack" onSubmit={onValues(save.mutate)} onChange={() => save.reset()}>
        <Field label="Project name" name="name" defaultValue={project.name} required />
        <Field
          label="Questions asked twice (%)"
          name="repeat_share"
          type="number"
          min={0}
          max={100}
          required
          defaultValue={Math.round(project.repeat_share * 100)}
          hint="A second person answers these, which is how agreement is measured."
        />
        <ErrorNotice error={save.error} />
      </form>
      <div className="row">
        <Button type="submit" form="project" disabled={save.isPending}>
          Save
        </Button>
        <span role="status" className="muted grow">
          {save.isSuccess && "Saved."}
        </span>
        {project.videos === 0 && (
          <FormButton
            label="Delete project"
            title={`Delete “${project.name}”?`}
            action="Delete"
            danger
            quiet
            onSubmit={remove}
          >
            <p>It has no videos. Its people keep their accounts.</p>
          </FormButton>
        )}
      </div>
    </section>
  );
}

export function PeopleScreen({ project }: { project: Project }) {
  return (
    <div className="page">
      <h1>People</h1>
      <Members projectId={project.id} />
      <div className="columns">
        <Invitations projectId={project.id} />
        <ProjectSettings project={project} />
      </div>
    </div>
  );
}
