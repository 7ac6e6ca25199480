import type { ReactNode } from "react";
import { Brand } from "../ui/Brand";
import { ErrorNotice, Pending } from "../ui/states";
import { useTitle } from "../ui/useTitle";

/** The frame of the screens that need nobody to be signed in. */
export function Gate({ title, children }: { title: string; children: ReactNode }) {
  useTitle(title);
  return (
    <main>
      <div className="card gate stack">
        <span className="brand">
          <Brand />
        </span>
        <h1>{title}</h1>
        {children}
      </div>
    </main>
  );
}

/** Stands in for a link's screen while the link is checked, or if it is no good. */
export function UncheckedLink({ title, error }: { title: string; error: Error | null }) {
  return (
    <Gate title={title}>
      {error ? <ErrorNotice error={error} /> : <Pending />}
      <a href="#/">Go to Unswap</a>
    </Gate>
  );
}
