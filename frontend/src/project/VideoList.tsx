import { keepPreviousData, useQuery } from "@tanstack/react-query";
import { Clapperboard, Upload } from "lucide-react";
import { type ReactNode, useState } from "react";
import { Link } from "wouter";
import { cache, POLL_MS } from "../api/cache";
import { api, body } from "../api/client";
import { isBusy, ofProject, videoNamesQuery } from "../api/queries";
import type { Project } from "../api/types";
import { Button } from "../ui/Button";
import { count } from "../ui/format";
import { Pager } from "../ui/Pager";
import { Pending, State } from "../ui/states";
import { describeSeconds } from "../videos/trust";
import { ExportMany, NewestBundle } from "./Bundles";
import { DeleteMany, SettingsForMany } from "./ChangeMany";
import { VideoRow } from "./VideoRow";

const PAGE = 50;
const ORDERS = { attention: "Most in need first", name: "By name", newest: "Newest first" };
type Order = keyof typeof ORDERS;

function useTable(projectId: string, order: Order, offset: number) {
  return useQuery({
    queryKey: ["videos", projectId, "table", order, offset],
    queryFn() {
      const params = { ...ofProject(projectId), query: { order, offset, limit: PAGE } };
      return body(api.GET("/api/v1/projects/{project_id}/table", { params })).catch(async (error: unknown) => {
        await cache.invalidateQueries({ queryKey: ["projects"] }); // in case they have been removed from this one
        throw error;
      });
    },
    refetchInterval: ({ state }) => (state.data?.items.some(isBusy) ? 1500 : POLL_MS),
    placeholderData: keepPreviousData,
  });
}

/** `children` are more buttons for the heading. */
export function VideoList({ project, children }: { project: Project; children: ReactNode }) {
  const [offset, setOffset] = useState(0);
  const [order, setOrder] = useState<Order>("attention");
  const [picked, setPicked] = useState<string[]>([]);
  const videos = useTable(project.id, order, offset);
  const lead = project.role === "lead";
  const upload = lead && (
    <Link className="button primary" href={`/projects/${project.id}/upload`}>
      <Upload /> Upload
    </Link>
  );
  const { total, done = 0, seconds_left = 0, items = [] } = videos.data ?? {};
  const timeLeft = seconds_left ? ` · ${describeSeconds(seconds_left)} of answering left` : "";
  const pick = (ids: string[], wanted: boolean) =>
    setPicked([...picked.filter((id) => !ids.includes(id)), ...(wanted ? ids : [])]);
  const shown = items.map(({ id }) => id);
  const chosen = {
    amount: picked.length || (total ?? 0),
    ids: async () => (picked.length ? picked : (await cache.query(videoNamesQuery(project.id))).map(({ id }) => id)),
  };
  const afterDeleting = () => {
    setPicked([]);
    setOffset(0);
  };
  return (
    <div className="page">
      <div className="row">
        <h1 className="grow">Videos</h1>
        {children}
        {total !== 0 && upload}
      </div>
      {lead && !!total && <NewestBundle projectId={project.id} />}
      <div className="card scrolls">
        {!videos.data && <Pending query={videos} />}
        {total === 0 && (
          <State icon={Clapperboard} title="No videos yet" actions={upload}>
            {upload
              ? "Upload what your detector or tracker wrote. Unswap finds where identities may be swapped, and asks you about those places."
              : "They will appear here when a lead uploads them."}
          </State>
        )}
        {!!total && (
          <>
            <div className="row toolbar">
              <span className="grow number">
                {picked.length
                  ? `${count(picked.length, "video")} selected`
                  : `${done.toLocaleString("en")} of ${count(total, "video")} done${timeLeft}`}
              </span>
              {picked.length > 0 && (
                <Button look="quiet" onClick={() => setPicked([])}>
                  Select none
                </Button>
              )}
              <select aria-label="Order" value={order} onChange={(event) => setOrder(event.target.value as Order)}>
                {Object.entries(ORDERS).map(([key, label]) => (
                  <option key={key} value={key}>
                    {label}
                  </option>
                ))}
              </select>
              {lead && <SettingsForMany chosen={chosen} />}
              {lead && <ExportMany projectId={project.id} amount={chosen.amount} ids={picked.length ? picked : null} />}
              {picked.length > 0 && <DeleteMany chosen={chosen} onDone={afterDeleting} />}
            </div>
            <table className="videos">
              <thead>
                <tr>
                  {lead && (
                    <th className="pick">
                      <input
                        type="checkbox"
                        aria-label="Select this page"
                        checked={shown.every((id) => picked.includes(id))}
                        onChange={(event) => pick(shown, event.target.checked)}
                      />
                    </th>
                  )}
                  <th>Video</th>
                  <th>Status</th>
                  <th>Identities right (est.)</th>
                  <th>Answering left</th>
                  <th>Answers</th>
                  <th>
                    <span className="unseen">Actions</span>
                  </th>
                </tr>
              </thead>
              <tbody>
                {items.map((video) => (
                  <VideoRow key={video.id} video={video}>
                    {lead && (
                      <td className="pick">
                        <input
                          type="checkbox"
                          aria-label={`Select ${video.name}`}
                          checked={picked.includes(video.id)}
                          onChange={(event) => pick([video.id], event.target.checked)}
                        />
                      </td>
                    )}
                  </VideoRow>
                ))}
              </tbody>
            </table>
          </>
        )}
        <Pager offset={offset} size={PAGE} total={total ?? 0} onChange={setOffset} />
      </div>
    </div>
  );
}
