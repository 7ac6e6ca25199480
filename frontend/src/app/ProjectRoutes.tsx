import { useQuery } from "@tanstack/react-query";
import { FolderPlus, Lock, Users } from "lucide-react";
import { useEffect } from "react";
import { Redirect, Route, Switch, useLocation } from "wouter";
import { AnswerScreen } from "../answer/AnswerScreen";
import { refresh } from "../api/cache";
import { api, body } from "../api/client";
import { projectsQuery } from "../api/queries";
import type { Project } from "../api/types";
import { PeopleScreen } from "../people/PeopleScreen";
import { useMe } from "../people/session";
import { VideoList } from "../project/VideoList";
import { Field } from "../ui/Field";
import { FormButton } from "../ui/FormDialog";
import { Pending, State } from "../ui/states";
import { UploadScreen } from "../upload/UploadScreen";
import { Missing } from "./Missing";
import { NavLink, Shell } from "./Shell";

const LAST_PROJECT = "unswap.project";

function NewProject() {
  const [, navigate] = useLocation();
  const create = async (name: string) => {
    const { id } = await body(api.POST("/api/v1/projects", { body: { name } }));
    await refresh("projects");
    navigate(`/projects/${id}`);
  };
  const label = (
    <>
      <FolderPlus /> New project
    </>
  );
  return (
    <FormButton label={label} title="New project" action="Create" quiet onSubmit={(values) => create(values("name"))}>
      <Field label="Name" name="name" required hint="A project groups videos and the people who work on them." />
    </FormButton>
  );
}

/** Goes to the project that was open last. */
export function Home() {
  const projects = useQuery(projectsQuery);
  const lead = useMe().role === "lead";
  const project = projects.data?.find(({ id }) => id === localStorage.getItem(LAST_PROJECT)) ?? projects.data?.[0];
  if (project) return <Redirect to={`/projects/${project.id}`} replace />;
  return (
    <Shell title={undefined}>
      {projects.data ? (
        <State icon={Users} title="You are in no project" actions={lead && <NewProject />}>
          {lead ? "Create one to hold your videos." : "Ask a lead for an invitation."}
        </State>
      ) : (
        <Pending query={projects} />
      )}
    </Shell>
  );
}

function ProjectBar({ project, projects }: { project: Project; projects: Project[] }) {
  const [, navigate] = useLocation();
  const root = `/projects/${project.id}`;
  return (
    <>
      <span className="muted">/</span>
      {projects.length > 1 ? (
        <select
          className="crumb"
          aria-label="Project"
          value={project.id}
          onChange={(event) => navigate(`/projects/${event.target.value}`)}
        >
          {projects.map(({ id, name }) => (
            <option key={id} value={id}>
              {name}
            </option>
          ))}
        </select>
      ) : (
        <span className="crumb clip-text">{project.name}</span>
      )}
      <nav aria-label="Project">
        <NavLink href={root}>Videos</NavLink>
        <NavLink href={`${root}/answer`}>Answer</NavLink>
        {project.role === "lead" && <NavLink href={`${root}/people`}>People</NavLink>}
      </nav>
    </>
  );
}

function LeadsOnly() {
  return (
    <State icon={Lock} title="This page is for leads">
      You are an annotator in this project.
    </State>
  );
}

export function ProjectRoutes({ id }: { id: string }) {
  const projects = useQuery(projectsQuery);
  const lead = useMe().role === "lead";
  useEffect(() => localStorage.setItem(LAST_PROJECT, id), [id]);
  const project = projects.data?.find((one) => one.id === id);
  if (!projects.data || !project) {
    return <Shell title={undefined}>{projects.data ? <Missing what="project" /> : <Pending query={projects} />}</Shell>;
  }
  return (
    <Shell title={project.name} bar={<ProjectBar project={project} projects={projects.data} />}>
      <Switch>
        <Route path="/projects/:id/answer">
          <AnswerScreen scope={{ kind: "project", id }} />
        </Route>
        <Route path="/projects/:id/people">
          {project.role === "lead" ? <PeopleScreen project={project} /> : <LeadsOnly />}
        </Route>
        <Route path="/projects/:id/upload">
          {project.role === "lead" ? <UploadScreen key={id} projectId={id} /> : <LeadsOnly />}
        </Route>
        <Route>
          <VideoList key={id} project={project}>
            {lead && <NewProject />}
          </VideoList>
        </Route>
      </Switch>
    </Shell>
  );
}
