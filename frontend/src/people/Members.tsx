import { useMutation, useQuery } from "@tanstack/react-query";
import { refresh } from "../api/cache";
import { api } from "../api/client";
import { everyItem, ofProject } from "../api/queries";
import type { Member, Role } from "../api/types";
import { Field } from "../ui/Field";
import { count, duration, percent } from "../ui/format";
import { FormButton } from "../ui/FormDialog";
import { ErrorNotice, Pending } from "../ui/states";
import { useMe } from "./session";

const ROUTE = "/api/v1/projects/{project_id}/members/{user_id}";

function Actions({ projectId, member }: { projectId: string; member: Member }) {
  const me = useMe();
  const params = { path: { project_id: projectId, user_id: member.id } };
  const resetPassword = (password: string) =>
    api.PUT("/api/v1/users/{user_id}/password", { params: { path: { user_id: member.id } }, body: { password } });
  return (
    <div className="row end actions">
      {member.answers > 0 && (
        <FormButton
          label="Withdraw answers"
          title={`Withdraw all answers by ${member.name}?`}
          action={`Withdraw ${count(member.answers, "answer")}`}
          danger
          quiet
          onSubmit={() => api.DELETE(`${ROUTE}/answers`, { params }).then(() => refresh())}
        >
          <p>
            They stay in each video’s history but no longer count, and the tracks are worked out again without them.
          </p>
        </FormButton>
      )}
      {me.owner && member.id !== me.id && (
        <FormButton
          label="Reset password"
          title={`New password for ${member.name}`}
          action="Set password"
          quiet
          onSubmit={(values) => resetPassword(values("password"))}
        >
          <Field label="New password" name="password" type="password" required autoComplete="new-password" />
        </FormButton>
      )}
      {member.role !== null && member.id !== me.id && (
        <FormButton
          label="Remove"
          title={`Remove ${member.name}?`}
          action="Remove from project"
          danger
          quiet
          onSubmit={() => api.DELETE(ROUTE, { params }).then(() => refresh())}
        >
          <p>They lose access to this project. Their answers still count, unless you withdraw them.</p>
        </FormButton>
      )}
    </div>
  );
}

/** A project's people, with their pace and agreement. */
export function Members({ projectId }: { projectId: string }) {
  const me = useMe();
  const members = useQuery({
    queryKey: ["members", projectId],
    queryFn: () =>
      everyItem((query) =>
        api.GET("/api/v1/projects/{project_id}/members", { params: { ...ofProject(projectId), query } }),
      ),
  });
  const setRole = useMutation({
    mutationFn: ({ id, role }: { id: string; role: Role }) =>
      api.PATCH(ROUTE, { params: { path: { project_id: projectId, user_id: id } }, body: { role } }),
    onSuccess: () => refresh(),
  });
  if (!members.data) return <Pending query={members} />;
  return (
    <section className="card stack scrolls" aria-label="Members">
      <ErrorNotice error={setRole.error} />
      <table>
        <thead>
          <tr>
            <th>Name</th>
            <th>Role</th>
            <th>Answers</th>
            <th title="The median time to answer">Pace</th>
            <th title="With others, on questions that were asked twice">Agreement</th>
            <th title="The estimated share of right answers, used as their weight">Reliability</th>
            <th>
              <span className="unseen">Actions</span>
            </th>
          </tr>
        </thead>
        <tbody>
          {members.data.map((member) => (
            <tr key={member.id}>
              <td className="name clip-text">{member.name}</td>
              <td>
                {member.role === null ? (
                  <span className="muted">Removed</span>
                ) : (
                  <select
                    aria-label={`Role of ${member.name}`}
                    value={member.role}
                    disabled={member.id === me.id}
                    onChange={(event) => setRole.mutate({ id: member.id, role: event.target.value as Role })}
                  >
                    <option value="annotator">Annotator</option>
                    <option value="lead">Lead</option>
                  </select>
                )}
              </td>
              <td className="number">{member.answers.toLocaleString("en")}</td>
              <td className="number">{member.median_seconds === null ? "–" : duration(member.median_seconds)}</td>
              <td className="number">
                {member.agreement === null ? "–" : `${percent(member.agreement)} of ${member.compared}`}
              </td>
              <td className="number">{member.reliability === null ? "–" : percent(member.reliability)}</td>
              <td>
                <Actions projectId={projectId} member={member} />
              </td>
            </tr>
          ))}
        </tbody>
      </table>
    </section>
  );
}
