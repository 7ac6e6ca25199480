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
