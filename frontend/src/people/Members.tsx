import { useMutation, useQuery } from "@tanstack/react-query";
import { useState } from "react";
import { refresh } from "../api/cache";
import { api } from "../api/client";
import { everyItem, ofProject } from "../api/queries";
import type { Member, Role } from "../api/types";
import { Choice } from "../ui/Choice";
import { duration, percent } from "../ui/format";
import { FormButton } from "../ui/FormDialog";
import { ErrorNotice, Pending } from "../ui/states";
import { ResetLink } from "./ResetLink";
import { useMe } from "./session";
import { type Withdrawal, WithdrawAnswers, WithdrawnNotice } from "./WithdrawAnswers";

const ROUTE = "/api/v1/projects/{project_id}/members/{user_id}";

const ROLES = [
  { value: "annotator", label: "Annotator" },
  { value: "lead", label: "Lead" },
] as const;

interface ActionsProps {
  projectId: string;
  member: Member;
  onWithdrawn: (withdrawal: Withdrawal) => void;
}

function Actions({ projectId, member, onWithdrawn }: ActionsProps) {
  const me = useMe();
  const params = { path: { project_id: projectId, user_id: member.id } };
  return (
    <div className="row end actions">
      {member.answers > 0 && <WithdrawAnswers projectId={projectId} member={member} onDone={onWithdrawn} />}
      <ResetLink member={member} />
      {member.role !== null && !member.owner && member.id !== me.id && (
        <FormButton
          label="Remove"
          title={`Remove ${member.name}?`}
          action="Remove from project"
          danger
          quiet
          onSubmit={() => api.DELETE(ROUTE, { params }).then(() => refresh())}
        >
          <p>They lose access to this project. Their answers still unless you withdraw them.</p>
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
  const [withdrawal, setWithdrawal] = useState<Withdrawal>();
  if (!members.data) return <Pending query={members} />;
  return (
    <section className="card stack scrolls" aria-label="Members">
      <ErrorNotice error={setRole.error} />
      {withdrawal && <WithdrawnNotice key={withdrawal.key} projectId={projectId} withdrawal={withdrawal} />}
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
              <td className="name">
                <div className="clip-text">{member.name}</div>
                {member.username && <div className="muted small clip-text">{member.username}</div>}
              </td>
              <td>
                {member.role === null || member.owner || member.id === me.id ? (
                  <span className="muted">{ROLES.find(({ value }) => value === member.role)?.label ?? "Removed"}</span>
                ) : (
                  <Choice
                    label={`Role of ${member.name}`}
                    value={member.role}
                    options={ROLES}
                    onSave={(role) => setRole.mutate({ id: member.id, role })}
                  />
                )}
              </td>
              <td className="number">{member.answers.toLocaleString("en")}</td>
              <td className="number">{member.median_seconds === null ? "–" : duration(member.median_seconds)}</td>
              <td className="number">
                {member.agreement === null ? "–" : `${percent(member.agreement)} of ${member.compared}`}
              </td>
              <td className="number">{member.reliability === null ? "–" : percent(member.reliability)}</td>
              <td>
                <Actions projectId={projectId} member={member} onWithdrawn={setWithdrawal} />
              </td>
            </tr>
          ))}
        </tbody>
      </table>
      {members.data.every((member) => member.agreement === null) && (
        <p className="muted small">
          Agreement and reliability appear once two people have answered the same question. For that to happen,
          “Questions asked twice” must be above 0.
        </p>
      )}
    </section>
  );
}
