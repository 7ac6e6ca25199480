import type { SubmitEvent } from "react";

export type Values = (name: string) => string;

/** A submit handler that keeps the page where it is and hands over the form's text fields by name. */
export function onValues(handle: (values: Values) => void) {
  return (event: SubmitEvent<HTMLFormElement>) => {
    event.preventDefault();
    const form = new FormData(event.currentTarget);
    handle((name) => {
      const value = form.get(name);
      return typeof value === "string" ? value : "";
    });
  };
}

export function optionalNumber(text: string): number | null {
  return text.trim() ? Number(text) : null;
}

export function labelIn(form: HTMLFormElement | null | undefined, name: string): string | undefined {
  const control = form?.elements.namedItem(name);
  if (!(control instanceof HTMLInputElement || control instanceof HTMLSelectElement)) return undefined;
  return control.labels?.[0]?.textContent ?? control.ariaLabel ?? undefined;
}

/** What the person changed. Sending the rest too could undo what someone else saved a moment ago. */
export function changes<Held extends object>(held: NoInfer<Held>, entered: Held): Partial<Held> {
  const changed = Object.entries(entered).filter(([name, value]) => held[name as keyof Held] !== value);
  return Object.fromEntries(changed) as Partial<Held>;
}
