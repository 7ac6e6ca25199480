import { SearchX } from "lucide-react";
import { Link } from "wouter";
import { State } from "../ui/states";

export function Missing({ what }: { what: "video" | "project" }) {
  const home = (
    <Link className="button" href="/">
      All videos
    </Link>
  );
  return (
    <State icon={SearchX} title={`No such ${what}`} actions={home}>
      {`It has been deleted, or you are not in ${what === "video" ? "its project" : "it"}. A lead may have removed you.`}
    </State>
  );
}
