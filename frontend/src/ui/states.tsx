import { CircleAlert, CircleCheck, Info, LoaderCircle, type LucideIcon, TriangleAlert } from "lucide-react";
import { type ReactNode, useState } from "react";
import { Button } from "./Button";
import { labelIn } from "./form";
import { reword } from "./wording";

export type Tone = "good" | "warn" | "bad" | "info" | "plain";

const ICONS = { good: CircleCheck, warn: TriangleAlert, bad: CircleAlert, info: Info, plain: Info };

export function Badge({ tone = "plain", children }: { tone?: Tone; children: ReactNode }) {
  return <span className={`badge tone-${tone}`}>{children}</span>;
}

export function Notice({ tone, action, children }: { tone: Tone; action?: ReactNode; children: ReactNode }) {
  const Icon = ICONS[tone];
  return (
    <div className={`notice tone-${tone}`} role={tone === "bad" ? "alert" : undefined}>
      <Icon />
      <div className="grow">{children}</div>
      {action}
    </div>
  );
}

/** Inside a form, it calls fields by their labels, provided that they are named as the API names them. */
export function ErrorNotice({ error, tone = "bad" }: { error: Error | null; tone?: Tone }) {
  const [text, setText] = useState<HTMLElement | null>(null);
  if (!error) return null;
  return (
    <Notice tone={tone}>
      <span ref={setText}>{reword(error, (name) => labelIn(text?.closest("form"), name))}</span>
    </Notice>
  );
}

export function Meter({ value, label }: { value: number; label: string }) {
  return (
    <div className="meter" role="progressbar" aria-label={label} aria-valuenow={Math.round(value * 100)}>
      <div style={{ width: `${value * 100}%` }} />
    </div>
  );
}

interface StateProps {
  icon: LucideIcon;
  title: string;
  actions?: ReactNode;
  children?: ReactNode;
}

/** What stands in for a screen's content when there is none. */
export function State({ icon: Icon, title, actions, children }: StateProps) {
  return (
    <div className="state">
      <Icon />
      <h2>{title}</h2>
      {typeof children === "string" ? <p className="muted">{children}</p> : children}
      {actions && <div className="row">{actions}</div>}
    </div>
  );
}

export function Spinner() {
  return <LoaderCircle className="spinner" />;
}

/** Stands in for data that has not arrived: a spinner, or the reason and a way to try again. */
export function Pending({ query }: { query?: { error: Error | null; refetch: () => unknown } }) {
  if (query?.error) {
    const retry = <Button onClick={() => query.refetch()}>Try again</Button>;
    return (
      <State icon={CircleAlert} title="This could not be loaded" actions={retry}>
        {query.error.message}
      </State>
    );
  }
  return (
    <div className="state muted" role="status">
      <span className="row">
        <Spinner /> Loading…
      </span>
    </div>
  );
}
