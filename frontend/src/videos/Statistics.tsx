import { keepPreviousData, useMutation, useQuery } from "@tanstack/react-query";
import { type ReactNode, useState } from "react";
import { api, body } from "../api/client";
import { ofVideo } from "../api/queries";
import type { Statistic, Video } from "../api/types";
import { Button } from "../ui/Button";
import { onValues } from "../ui/form";
import { Pager } from "../ui/Pager";
import { ErrorNotice, Notice, Spinner } from "../ui/states";
import { saveExport } from "./attachment";
import { type Measuring, MeasuringFields, measuringOf } from "./MeasuringFields";

const PAGE = 8;
/** With more detections it takes the server seconds, so it waits to be asked. */
const MEASURED_UNASKED = 100_000;
const OF_EACH = { distance: "Distance", speed: "Speed", time_seen: "Time seen" };

const figure = (value: number) =>
  value.toLocaleString("en", value < 100 ? { maximumSignificantDigits: 3 } : { maximumFractionDigits: 0 });

function Cell({ row }: { row: Statistic | undefined }) {
  if (!row) return <td>–</td>;
  const [low, high] = [figure(row.low), figure(row.high)];
  return (
    <td className="number">
      {figure(row.value)} {low !== high && <span className="muted small interval">{`${low}–${high}`}</span>}
    </td>
  );
}

function Paged<Item>({ head, items, cells }: { head: string[]; items: Item[]; cells: (item: Item) => ReactNode }) {
  const [wanted, setOffset] = useState(0);
  const offset = wanted < items.length ? wanted : 0;
  return (
    <div className="scrolls">
      <table>
        <thead>
          <tr>
            {head.map((title) => (
              <th key={title}>{title}</th>
            ))}
          </tr>
        </thead>
        <tbody>
          {items.slice(offset, offset + PAGE).map((item, index) => (
            <tr key={index}>{cells(item)}</tr>
          ))}
        </tbody>
      </table>
      <Pager offset={offset} size={PAGE} total={items.length} onChange={setOffset} />
    </div>
  );
}

function Tables({ rows }: { rows: Statistic[] }) {
  const of = (kind: string) => rows.filter(({ statistic }) => statistic === kind);
  const pairs = of("time_near").sort((first, second) => second.value - first.value);
  const [pair] = pairs;
  const kinds = Object.entries(OF_EACH).filter(([kind]) => of(kind).length);
  return (
    <>
      <Paged
        head={["Individual", ...kinds.map(([kind, label]) => `${label} (${of(kind)[0]?.unit ?? ""})`)]}
        items={of("distance")}
        cells={({ name, track }) => (
          <>
            <td className="name clip-text">{name}</td>
            {kinds.map(([kind]) => (
              <Cell key={kind} row={of(kind).find((row) => row.track === track)} />
            ))}
          </>
        )}
      />
      {pair && (
        <Paged
          head={["Pair", `Time within ${figure(pair.within ?? 0)} ${rows[0]?.unit ?? ""} (${pair.unit})`]}
          items={pairs}
          cells={(row) => (
            <>
              <td className="name clip-text">{`${row.name} and ${row.other_name ?? ""}`}</td>
              <Cell row={row} />
            </>
          )}
        />
      )}
    </>
  );
}

/** The built-in statistics, each with its interval over the draws. */
export function Statistics({ video }: { video: Video }) {
  const [measuring, setMeasuring] = useState<Measuring | null>(video.detections > MEASURED_UNASKED ? null : {});
  const found = useQuery({
    queryKey: ["statistics", video.id, video.result?.created_at, video.settings.fps, video.media?.status, measuring],
    queryFn: () => {
      const params = { ...ofVideo(video.id), query: { ...measuring, wait: 0 } };
      return body(api.GET("/api/v1/videos/{video_id}/statistics", { params }));
    },
    enabled: measuring !== null,
    placeholderData: keepPreviousData,
    refetchOnWindowFocus: false,
  });
  const saving = useMutation({ mutationFn: () => saveExport(video.id, { format: "statistics", ...measuring }) });
  return (
    <section className="card stack" aria-label="Statistics">
      <div className="row">
        <div className="grow">
          <h2>Statistics</h2>
          <p className="muted small">
            A range is the 95% interval over identities in doubt. It leaves out errors of position, and any swap that is
            not suspected.
          </p>
        </div>
        {found.isFetching && <Spinner />}
        <Button disabled={saving.isPending} onClick={() => saving.mutate()}>
          Save as CSV
        </Button>
      </div>
      {video.result?.advice.tone !== "good" && (
        <Notice tone="warn">Until it is fine to stop answering, these ranges may be too narrow.</Notice>
      )}
      {found.data && <Tables rows={found.data.items} />}
      <form className="stack" onSubmit={onValues((values) => setMeasuring(measuringOf(values)))}>
        <div className="row bottom">
          <MeasuringFields />
          <Button type="submit">Measure</Button>
        </div>
        <ErrorNotice error={found.error ?? saving.error} />
      </form>
    </section>
  );
}
