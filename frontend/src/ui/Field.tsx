import { type ComponentProps, type ReactNode, useEffect, useId, useRef } from "react";

interface Labelled {
  label: string;
  hint?: string;
}

function Frame({ id, label, hint, children }: Labelled & { id: string; children: ReactNode }) {
  return (
    <div className="field">
      <label htmlFor={id}>{label}</label>
      {children}
      {hint && (
        <span id={`${id}-hint`} className="muted small">
          {hint}
        </span>
      )}
    </div>
  );
}

/** A control takes its default again whenever that changes, so that an open form follows the server. */
function useDefault<Control extends HTMLElement>(property: "value" | "checked", value: unknown) {
  const control = useRef<Control>(null);
  useEffect(() => {
    if (control.current && value !== undefined) Object.assign(control.current, { [property]: value });
  }, [property, value]);
  return control;
}

export function Field({ label, hint, ...input }: Labelled & ComponentProps<"input">) {
  const id = useId();
  const ref = useDefault<HTMLInputElement>("value", input.defaultValue);
  return (
    <Frame id={id} label={label} hint={hint}>
      <input ref={ref} id={id} aria-describedby={hint && `${id}-hint`} {...input} />
    </Frame>
  );
}

export function Select({ label, hint, ...select }: Labelled & ComponentProps<"select">) {
  const id = useId();
  const ref = useDefault<HTMLSelectElement>("value", select.defaultValue);
  return (
    <Frame id={id} label={label} hint={hint}>
      <select ref={ref} id={id} aria-describedby={hint && `${id}-hint`} {...select} />
    </Frame>
  );
}

export function Checkbox({ label, ...input }: { label: string } & ComponentProps<"input">) {
  const ref = useDefault<HTMLInputElement>("checked", input.defaultChecked);
  return (
    <label className="row">
      <input ref={ref} type="checkbox" {...input} />
      {label}
    </label>
  );
}
