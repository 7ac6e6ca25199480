/** Many videos in one file, which a job makes. */
import { queryOptions, useQuery } from "@tanstack/react-query";
import { Download } from "lucide-react";
import { isActive, POLL_MS, refresh } from "../api/cache";
import { address, api, body } from "../api/client";
import { ofProject } from "../api/queries";
import { Select } from "../ui/Field";
import type { Values } from "../ui/form";
import { count, moment } from "../ui/format";
import { FormButton } from "../ui/FormDialog";
import { Notice } from "../ui/states";
import { JobNotice } from "../videos/Jobs";
import { MeasuringFields, measuringOf } from "../videos/MeasuringFields";

const ROUTE = "/api/v1/projects/{project_id}/bundles";
const TABLE = "statistics";
const ALWAYS_THERE = ["csv", "changes", "report", TABLE];

const bundlesQuery = (projectId: string) =>
  queryOptions({
    queryKey: ["videos", projectId, "bundles"],
    queryFn: () => body(api.GET(ROUTE, { params: ofProject(projectId) })),
    refetchInterval: ({ state }) => (isActive(state.data?.items[0]?.job) ? 700 : POLL_MS),
  });

interface Props {
  projectId: string;
  amount: number;
  /** Null for all of them. */
  ids: string[] | null;
}

export function ExportMany({ projectId, amount, ids }: Props) {
  const { data } = useQuery(bundlesQuery(projectId));
  const make = async (values: Values) => {
    const asked = { format: values("format") || "original", video_ids: ids, ...measuringOf(values) };
    await api.POST(ROUTE, { params: ofProject(projectId), body: asked });
    await refresh("videos", projectId, "bundles");
  };
  return (
    <FormButton label="Export" title={`Export ${count(amount, "video")}`} action="Make the file" onSubmit={make}>
      <Select
        label="Format"
        name="format"
        hint="A zip also has each video’s tracks as CSV, changes, quality report, answers and edits, and one table of statistics."
      >
        <optgroup label="A zip">
          {data?.formats
            .filter(({ format }) => !ALWAYS_THERE.includes(format))
            .map(({ format, label }) => (
              <option key={format} value={format}>
                {label}
              </option>
            ))}
        </optgroup>
        <optgroup label="One table">
          {data && <option value={TABLE}>Only the statistics, with intervals (CSV)</option>}
        </optgroup>
      </Select>
      <MeasuringFields />
    </FormButton>
  );
}

/** The newest one: how far it is, or its download. */
export function NewestBundle({ projectId }: { projectId: string }) {
  const newest = useQuery(bundlesQuery(projectId)).data?.items[0];
  if (!newest) return null;
  const { job, ready, videos, notes, format } = newest;
  if (job.status !== "succeeded") return <JobNotice job={job} lead />;
  if (!ready) return null;
  const link = (
    <a className="button" href={address(`/api/v1/projects/${projectId}/bundles/${job.id}/file`)} download>
      <Download /> Download the {format === TABLE ? "table" : "zip"}
    </a>
  );
  return (
    <Notice tone={notes.length ? "warn" : "plain"} action={link}>
      An export of {count(videos, "video")}, as of {moment(job.started_at ?? job.created_at)}.
      {notes.length === 1 && ` ${notes.join("")}`}
      {notes.length > 1 && (
        <details>
          <summary>{notes.length} warnings</summary>
          <ul>
            {notes.map((note) => (
              <li key={note}>{note}</li>
            ))}
          </ul>
        </details>
      )}
    </Notice>
  );
}
