import { SearchX } from "lucide-react";
import { Link } from "wouter";
import { State } from "../ui/states";

export function Missing({ what }: { what: string }) {
  const home = (
    <Link className="button" href="/">
      All videos
    </Link>
  );
  return (
    <State icon={SearchX} title={`No such ${what}`} actions={home}>
      It may have been deleted, or belong to a project that you are not in.
    </State>
  );
}
