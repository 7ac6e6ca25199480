import { Link } from "wouter";
import type { Video } from "../api/types";
import { Notice } from "../ui/states";

/** Stops people from spending their time on tracks that are plainly wrong. */
export function Warnings({ video: { id, result, outdated, role } }: { video: Video }) {
  if (!result?.warnings.length || outdated) return null;
  const settings = role === "lead" && (
    <Link className="button" href={`/videos/${id}`}>
      Settings
    </Link>
  );
  return (
    <Notice tone={result.advice.tone} action={settings}>
      <strong>{result.advice.label}.</strong> {result.advice.text}
    </Notice>
  );
}
