import { useEffectEvent, useLayoutEffect } from "react";
import { type Action, matches } from "./table";

/** Whether the key is meant for the focused control, or for the other of the page and its dialog. */
function taken({ target, key }: KeyboardEvent, inDialog: boolean): boolean {
  if (inDialog !== (document.querySelector("dialog[open]") !== null)) return true;
  if (!(target instanceof Element)) return false;
  if (target.matches("input[type=range]")) return key.startsWith("Arrow") && !target.matches(".scrubber");
  if (target.matches("button, summary, input[type=checkbox]")) return key === " ";
  return target.matches("input, select, textarea");
}

export function useShortcuts(handlers: Partial<Record<Action, (() => void) | false>>, inDialog = false) {
  const onKey = useEffectEvent((event: KeyboardEvent) => {
    if (taken(event, inDialog)) return;
    const action = (Object.keys(handlers) as Action[]).find((name) => matches(name, event));
    const handler = action && handlers[action];
    if (!handler) return;
    event.preventDefault();
    handler();
  });
  // A layout effect, so that the keys work from the first paint.
  useLayoutEffect(() => {
    const listener = (event: KeyboardEvent) => onKey(event);
    addEventListener("keydown", listener);
    return () => removeEventListener("keydown", listener);
  }, []);
}
