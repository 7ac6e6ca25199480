/** The server's refusals in a form's words. The server names fields and options as a script would. */
import { ApiError } from "../api/errors";

const PHRASES: [RegExp, string][] = [
  [/^String should have at least 1 character$/, "cannot be blank"],
  [/^Input should be a valid integer.*/, "must be a whole number"],
  [/^Input should be greater than or equal to/, "must be at least"],
  [/^Input should be less than or equal to/, "must be at most"],
  [/^(Input|String) should/, "must"],
  [/^Field required$/, "is needed"],
];

/** `labelOf` gives the label of the form's control with a name, if it has one. */
export function reword(error: Error, labelOf: (name: string) => string | undefined): string {
  const quoted = (name: string) => `“${labelOf(name) ?? name.replaceAll("_", " ")}”`;
  const field = error instanceof ApiError ? error.field : undefined;
  if (field && error.message.startsWith(`${field}: `)) {
    const problem = error.message.slice(field.length + 2);
    return `${quoted(field)} ${PHRASES.reduce((text, [theirs, ours]) => text.replace(theirs, ours), problem)}.`;
  }
  return error.message
    .replace(/\. Set the option .*$/, ".")
    .replace(/\bthe option (\w+)/g, (whole, name: string) => (labelOf(name) ? quoted(name) : whole));
}
